const EMPTY = new Uint8Array(0);
const SMALLEST = 256;
const LARGEST_KEPT = 256 * 1024;

/** Bytes that are added at `end` and consumed from `start`, in linear time. */
export class ByteQueue {
  protected bytes: Uint8Array = EMPTY;
  protected start = 0;
  protected end = 0;

  /** How many bytes are waiting. */
  get size(): number {
    return this.end - this.start;
  }

  /** Adds the first `count` bytes of `chunk`. */
  add(chunk: Uint8Array, count: number = chunk.length): void {
    if (this.end + count > this.bytes.length) this.#makeRoom(count);
    if (count === 1) this.bytes[this.end] = chunk[0];
    else {this.bytes.set(
        count === chunk.length ? chunk : chunk.subarray(0, count),
        this.end,
      );}
    this.end += count;
  }

  #makeRoom(count: number): void {
    const { size } = this;
    const grown = new Uint8Array(Math.max(2 * size + count, SMALLEST));
    grown.set(this.bytes.subarray(this.start, this.end));
    this.bytes = grown;
    this.start = 0;
    this.end = size;
  }

  protected drop(count: number): void {
    this.start += count;
    if (this.start < this.end) return;
    this.start = this.end = 0;
    if (this.bytes.length > LARGEST_KEPT) this.bytes = EMPTY;
  }
}
