import { read, WOULD_BLOCK } from "../../ffi/descriptors.ts";
import { isHangup } from "../../ffi/errors.ts";
import { isGone } from "../../ffi/tty.ts";
import { shouldYield, Waits } from "./waiting.ts";

const CHUNK_SIZE = 64 * 1024;

/** As much as a pipe holds. A pty holds less, and would stall a short program. */
const PTY_READ_AHEAD = 64 * 1024;

let scratch: Uint8Array | undefined;

/** What arrives on a non-blocking descriptor. Reading ahead is bounded. */
export class Incoming {
  readonly readable: ReadableStream<Uint8Array>;
  readonly #fd: number;
  readonly #gone: (() => Error) | undefined;
  readonly #waits = new Waits();
  #queue: Uint8Array[] = [];
  #size = 0;
  /** Unset once `readable` has ended, failed or been cancelled. */
  #source: ReadableStreamDefaultController<Uint8Array> | undefined;
  #end: { error?: unknown } | undefined;
  #isCancelled = false;
  #isLent = false;
  #waiting: (() => void)[] = [];
  #pumping: Promise<void> | undefined;

  /** A line's other end going away is the error `gone`; a pty's is the normal end. */
  constructor(fd: number, gone?: () => Error) {
    this.#fd = fd;
    this.#gone = gone;
    this.readable = new ReadableStream<Uint8Array>({
      start: (controller) => void (this.#source = controller),
      pull: async (controller) => {
        while (this.#source && (this.#size === 0 || this.#isLent)) {
          await this.arrival();
          if (!this.readable.locked) return;
        }
        if (this.#source) controller.enqueue(this.take()!);
        this.#endIfEmpty();
      },
      cancel: () => {
        this.#source = undefined;
        this.#isCancelled = true;
        this.#queue = [];
        this.#size = 0;
        this.wake();
        this.#waits.interrupt();
        this.#startPump();
      },
    }, { highWaterMark: 0 });
    this.#startPump();
  }

  /** Whether nothing will be added to what is waiting. */
  get hasEnded(): boolean {
    return this.#end !== undefined || this.#isCancelled;
  }

  /** Whether something other than `readable` is taking chunks, and may put some back. */
  get isLent(): boolean {
    return this.#isLent;
  }
  set isLent(value: boolean) {
    this.#isLent = value;
    this.#endIfEmpty();
    this.wake();
  }

  /** The oldest chunk that is waiting. */
  take(): Uint8Array | undefined {
    const chunk = this.#queue.shift();
    this.#size -= chunk?.length ?? 0;
    this.#startPump();
    return chunk;
  }

  putBack(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    this.#queue.unshift(chunk);
    this.#size += chunk.length;
  }

  /** Resolves at the next chunk, at the end, or on {@linkcode wake}. */
  arrival(): Promise<void> {
    return new Promise((resolve) => {
      this.#waiting.push(resolve);
      this.#startPump();
    });
  }

  wake(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }

  /** With nobody reading, a child would block for good once its pty is full. */
  get #wantsMore(): boolean {
    if (this.#end) return false;
    return this.#gone
      ? this.#waiting.length > 0
      : this.#size < PTY_READ_AHEAD || this.#isCancelled;
  }

  #startPump(): void {
    if (this.#pumping || !this.#wantsMore) return;
    this.#pumping = this.#pump().then(() => {
      this.#pumping = undefined;
      this.#startPump();
    });
  }

  async #pump(): Promise<void> {
    try {
      for (let mustWait = shouldYield(); this.#wantsMore;) {
        await (mustWait ? this.#waits.for(this.#fd, "read") : undefined);
        mustWait = !(this.#wantsMore && this.readNow()) || shouldYield();
      }
    } catch (error) {
      this.#finish({ error });
    }
  }

  /** Takes what the kernel has, up to a chunk, and says whether there was any. */
  readNow(isClosing = false): boolean {
    if (this.#end) return false;
    scratch ??= new Uint8Array(CHUNK_SIZE);
    let length = 0;
    let count = 0;
    try {
      // A terminal hands over about 4 KiB a call, however much it holds.
      while (
        length < CHUNK_SIZE &&
        (count = read(this.#fd, scratch.subarray(length))) > 0
      ) length += count;
      if (count === 0 && this.#gone && !isGone(this.#fd)) count = WOULD_BLOCK;
    } catch (error) {
      if (length === 0 && !isHangup(error)) throw error;
    }
    if (length === 0) {
      if (count !== WOULD_BLOCK) {
        this.#finish(isClosing ? {} : { error: this.#gone?.() });
      }
    } else if (!this.#isCancelled) {
      this.#queue.push(scratch.slice(0, length));
      this.#size += length;
      this.wake();
    }
    return length > 0;
  }

  /** Takes what the kernel has, however much is waiting here already. */
  readBeyondLimit(): void {
    try {
      this.readNow();
    } catch (error) {
      this.#finish({ error });
    }
  }

  #finish(end: { error?: unknown }): void {
    this.#end ??= end;
    this.#endIfEmpty();
    this.wake();
  }

  #endIfEmpty(): void {
    if (!this.#end || this.#size > 0 || this.#isLent) return;
    if (this.#end.error) this.#source?.error(this.#end.error);
    else this.#source?.close();
    this.#source = undefined;
  }

  /**
   * Ends after what has already arrived. The descriptor is not touched again, and
   * the result resolves once no other thread holds it either.
   */
  async close(): Promise<void> {
    this.#waits.close();
    try {
      if (!this.hasEnded) this.readNow(true);
      this.#finish({});
    } catch (error) {
      this.#finish({ error });
    }
    await this.#pumping;
  }
}
