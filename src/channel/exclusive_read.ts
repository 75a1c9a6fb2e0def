import { checkMilliseconds, checkSignal, INT_MAX } from "../util/check.ts";
import type { Incoming } from "./incoming.ts";

/** How long to wait. */
export interface WaitOptions {
  /** Milliseconds to wait. */
  timeout?: number;
  /** Ends the wait by throwing the signal's reason. */
  signal?: AbortSignal;
}

/** The error for a wait whose time is up. A loop that retries knows it by its `code`. */
export function timedOut(message: string): Error {
  return Object.assign(new Error(message), { code: "ETIMEDOUT" });
}

/** A pty holds less than this many chunks, so they are all that a child has left. */
const LAST_CHUNKS = 4;

/** The sole use of what arrives, in place of `readable`, until {@linkcode close}. */
export class ExclusiveRead {
  /** Whether the time is up. */
  isLate = false;
  readonly #incoming: Incoming;
  readonly #signal: AbortSignal | undefined;
  readonly #timer: ReturnType<typeof setTimeout> | undefined;
  /** Once the writer has exited, how many bytes are still to be taken. */
  #left: number | undefined;

  constructor(
    incoming: Incoming,
    action: string,
    { timeout = Infinity, signal }: WaitOptions,
  ) {
    checkMilliseconds("timeout", timeout);
    this.#signal = checkSignal(signal);
    if (incoming.isReadExclusively || incoming.isLocked) {
      const rival = incoming.isReadExclusively
        ? "another expect, match, wait or interact"
        : "a reader of readable";
      throw new TypeError(`Cannot ${action}: ${rival} has the output`);
    }
    this.#incoming = incoming;
    this.#timer = timeout > INT_MAX ? undefined : setTimeout(() => {
      this.isLate = true;
      incoming.wake();
    }, timeout);
    signal?.addEventListener("abort", this.#wake);
    incoming.isReadExclusively = true;
  }

  readonly #wake = (): void => this.#incoming.wake();

  /**
   * The next chunk, or `undefined` once the time is up or nothing more will come. With
   * `untilExit`, an end of the output does not count while its writer runs.
   */
  async next(untilExit = false): Promise<Uint8Array | undefined> {
    const incoming = this.#incoming;
    for (;;) {
      this.#signal?.throwIfAborted();
      if (incoming.hasWriterExited && this.#left === undefined) {
        // Another process may still have the terminal, so no end need come.
        for (let i = 0; i < LAST_CHUNKS && incoming.readAtOnce(); i++);
        this.#left = incoming.size;
      }
      if (this.#left !== undefined && this.#left <= 0) return undefined;
      const chunk = incoming.take();
      if (chunk && this.#left !== undefined) this.#left -= chunk.length;
      if (chunk || this.#left !== undefined) return chunk;
      if (this.isLate || incoming.hasEnded && !untilExit) return undefined;
      await incoming.arrival();
    }
  }

  /** `unused` goes back, for whoever reads next. */
  close(unused?: Uint8Array): void {
    clearTimeout(this.#timer);
    this.#signal?.removeEventListener("abort", this.#wake);
    if (unused) this.#incoming.putBack(unused);
    this.#incoming.isReadExclusively = false;
  }
}
