/** The most that {@linkcode ChunkQueue.take} returns. A search costs as much as its chunk is long. */
export const CHUNK_SIZE = 64 * 1024;

/** Bytes that wait to be taken. */
export class ChunkQueue {
  /** The oldest chunks, with the very oldest last, and then the newer ones in order. */
  #front: Uint8Array[] = [];
  #back: Uint8Array[] = [];
  #size = 0;

  get size(): number {
    return this.#size;
  }

  push(chunk: Uint8Array): void {
    this.#back.push(chunk);
    this.#size += chunk.length;
  }

  putBack(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    this.#front.push(chunk);
    this.#size += chunk.length;
  }

  #peek(): Uint8Array | undefined {
    if (this.#front.length === 0) {
      [this.#front, this.#back] = [this.#back.reverse(), this.#front];
    }
    return this.#front.at(-1);
  }

  /** Returns the oldest bytes. A long chunk is cut, and short ones are joined. */
  take(): Uint8Array | undefined {
    const first = this.#peek();
    if (!first) return undefined;
    this.#front.pop();
    if (first.length > CHUNK_SIZE) {
      this.#front.push(first.subarray(CHUNK_SIZE));
      this.#size -= CHUNK_SIZE;
      return first.subarray(0, CHUNK_SIZE);
    }
    const parts = [first];
    let { length } = first;
    while (length + (this.#peek()?.length ?? Infinity) <= CHUNK_SIZE) {
      parts.push(this.#front.pop()!);
      length += parts.at(-1)!.length;
    }
    this.#size -= length;
    if (parts.length === 1) return first;
    const joined = new Uint8Array(length);
    let offset = 0;
    for (const part of parts) {
      joined.set(part, offset);
      offset += part.length;
    }
    return joined;
  }

  /** Drops the oldest bytes, so that at most `most` are left. */
  dropAllBut(most: number): void {
    while (this.#size > most) {
      const oldest = this.#peek()!;
      const excess = this.#size - most;
      this.#front.pop();
      this.#size -= oldest.length;
      this.putBack(oldest.subarray(excess));
    }
  }
}
