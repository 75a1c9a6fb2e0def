// The input that waits to be searched for replies, as the terminal sent it.

import { CSI, isString, SS3 } from "../ansi/scanner.ts";
import { InputQueue, type Pending } from "../keys/input_queue.ts";

const EMPTY: Uint8Array = new Uint8Array(0);

/** Undoes what a multiplexer does to replies. It holds back what it cannot judge yet. */
export type Repair = (
  bytes: Uint8Array,
) => [repaired: Uint8Array, held: Uint8Array];

export class ReplyQueue extends InputQueue {
  /** What was held back. It comes after the waiting bytes. */
  #held = EMPTY;

  override get pending(): Pending {
    const [pending, { length }] = [super.pending, this.#held];
    if (length > 2) return "sequence";
    return length > 0 && pending === "nothing" ? "escape" : pending;
  }

  get isLoneEscape(): boolean {
    return this.size + this.#held.length === 1;
  }

  /** Whether the waiting bytes and then `byte` start a sequence, and are hardly separate keys. */
  isContinuedBy(byte: number): boolean {
    const isKeyStart = (kind: number): boolean => kind === CSI || kind === SS3;
    if (this.isLoneEscape) return isKeyStart(byte) || isString(byte);
    return this.size === 2 && isKeyStart(this.bytes[this.start + 1]);
  }

  /** Adds the first `count` bytes of `chunk`, through `repair` if there is one. */
  addRepaired(
    chunk: Uint8Array,
    count: number,
    repair: Repair | undefined,
  ): void {
    if (!repair) {
      this.#release();
      return this.add(chunk, count);
    }
    const all = new Uint8Array(this.#held.length + count);
    all.set(this.#held);
    all.set(chunk.subarray(0, count), this.#held.length);
    const [repaired, held] = repair(all);
    this.add(repaired);
    this.#held = held;
  }

  override takeBytes(): Uint8Array {
    this.#release();
    return super.takeBytes();
  }

  #release(): void {
    this.add(this.#held);
    this.#held = EMPTY;
  }
}
