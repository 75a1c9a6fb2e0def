// Output that is kept while it is searched.

import { Scanner } from "../ansi/scanner.ts";

export function decode(bytes: Uint8Array, stream = false): string {
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes, {
    stream,
  });
}

/** The newest chunk, and up to `most` bytes before it. */
export class SearchBuffer {
  readonly #most: number;
  #buffer: Uint8Array = new Uint8Array(0);
  #start = 0;
  #end = 0;

  constructor(most: number) {
    this.#most = most;
  }

  get bytes(): Uint8Array {
    return this.#buffer.subarray(this.#start, this.#end);
  }

  add(chunk: Uint8Array): void {
    this.#start = Math.max(this.#start, this.#end - this.#most);
    // One chunk is searched where it is, so that many short matches copy nothing.
    if (this.#end === 0) {
      [this.#buffer, this.#end] = [chunk, chunk.length];
      return;
    }
    if (this.#end + chunk.length > this.#buffer.length) {
      const { bytes } = this;
      this.#buffer = new Uint8Array(2 * bytes.length + chunk.length);
      this.#buffer.set(bytes);
      [this.#start, this.#end] = [0, bytes.length];
    }
    this.#buffer.set(chunk, this.#end);
    this.#end += chunk.length;
  }
}

/** Leaves the control sequences out of a stream, and finds the way back into it. */
export class PlainText {
  readonly #scanner = new Scanner("output");
  readonly #most: number;
  /** Where in the stream each run of text starts and ends, in pairs. */
  readonly #runs: number[] = [];
  #total = 0;

  /** It remembers the last `most` runs of text, or more. */
  constructor(most: number) {
    this.#most = most;
  }

  /** The text in the next chunk. */
  of(chunk: Uint8Array): Uint8Array {
    const [runs, offset] = [this.#runs, this.#total];
    if (runs.length > 4 * this.#most) runs.splice(0, 2 * this.#most);
    const text = new Uint8Array(chunk.length);
    let size = 0;
    this.#total += chunk.length;
    this.#scanner.scan(chunk, {
      onText(from, to): void {
        runs.push(offset + from, offset + to);
        while (from < to) text[size++] = chunk[from++];
      },
    });
    return text.subarray(0, size);
  }

  /** How much of the stream follows the byte of text that has `count` more after it. */
  lengthAfter(count: number): number {
    const runs = this.#runs;
    for (let i = runs.length - 2; i >= 0; i -= 2) {
      const size = runs[i + 1] - runs[i];
      if (count < size) return this.#total - runs[i + 1] + count;
      count -= size;
    }
    return this.#total;
  }
}
