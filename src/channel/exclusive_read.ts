import { INT_MAX } from "../util/check.ts";
import type { Incoming } from "./incoming.ts";
import { type Limit, startTimer } from "./time_limit.ts";

/** The sole use of what arrives, in place of `readable`, until {@linkcode close}. */
export class ExclusiveRead {
  /** Whether the time is up. */
  isLate = false;
  readonly #incoming: Incoming;
  readonly #signal: AbortSignal | undefined;
  readonly #stopTimer: () => void;
  /** Once the writer has exited or the time is up, how many bytes are still to be taken. */
  #left: number | undefined;
  #flushCount: number;

  constructor(incoming: Incoming, action: string, { timeout, signal }: Limit) {
    if (incoming.isReadExclusively || incoming.isLocked) {
      const rival = incoming.isReadExclusively
        ? "another expect, match, read, wait or interact"
        : "a reader of readable";
      throw new TypeError(`Cannot ${action}: ${rival} has the output`);
    }
    this.#incoming = incoming;
    this.#signal = signal;
    this.#flushCount = incoming.flushCount;
    this.#stopTimer = startTimer(timeout, () => {
      this.isLate = true;
      incoming.wake();
    });
    signal?.addEventListener("abort", this.#wake);
    incoming.isReadExclusively = true;
  }

  readonly #wake = (): void => this.#incoming.wake();

  /** Whether the input has been flushed since the last call. What was taken before is then void. */
  wasFlushed(): boolean {
    const before = this.#flushCount;
    this.#flushCount = this.#incoming.flushCount;
    return this.#flushCount !== before;
  }

  /**
   * The next chunk, or `undefined` once the time is up or nothing more will come. With
   * `untilExit`, an end of the output does not count while its writer runs. It throws if reading
   * has failed.
   */
  async next(
    untilExit = false,
    givesUp?: () => boolean,
  ): Promise<Uint8Array | undefined> {
    const incoming = this.#incoming;
    for (;;) {
      this.#signal?.throwIfAborted();
      if (
        this.#left === undefined && (incoming.hasWriterExited || this.isLate)
      ) {
        // What came in time may still be with the kernel. Another process may keep the terminal
        // open and go on writing, so no end need come.
        incoming.catchUp();
        this.#left = incoming.size;
      }
      const chunk = (this.#left ?? 1) > 0 ? incoming.take() : undefined;
      if (chunk) {
        if (this.#left !== undefined) this.#left -= chunk.length;
        return chunk;
      }
      if (incoming.error) throw incoming.error;
      if (this.#left !== undefined) return undefined;
      if (incoming.hasEnded && !untilExit) return undefined;
      if (givesUp?.()) return undefined;
      await incoming.arrival();
    }
  }

  /** {@linkcode next}, unless nothing arrives for `milliseconds`. */
  async nextWithin(
    milliseconds: number,
  ): Promise<Uint8Array | "silence" | undefined> {
    const incoming = this.#incoming;
    let isSilent = false;
    // A timer may fire up to a millisecond early.
    const timer = setTimeout(() => {
      isSilent = true;
      // The thread may have been busy while more arrived.
      incoming.readAtOnce();
      incoming.wake();
    }, Math.min(milliseconds + 1, INT_MAX));
    try {
      const chunk = await this.next(false, () => isSilent);
      return chunk ?? (isSilent ? "silence" : undefined);
    } finally {
      clearTimeout(timer);
    }
  }

  /** `unused` goes back, for whoever reads next. */
  close(unused?: Uint8Array): void {
    this.#stopTimer();
    this.#signal?.removeEventListener("abort", this.#wake);
    if (unused && !this.wasFlushed()) this.#incoming.putBack(unused);
    this.#incoming.isReadExclusively = false;
  }
}
