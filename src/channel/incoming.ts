import { read, WOULD_BLOCK } from "../../ffi/libc/descriptors.ts";
import { isHangup } from "../../ffi/libc/errors.ts";
import { isGone, spinUntilRefilled } from "../../ffi/libc/tty.ts";
import { shouldYield, yieldTurn } from "../io/turns.ts";
import { Waits } from "../io/waiting.ts";
import { CHUNK_SIZE, ChunkQueue } from "./chunk_queue.ts";

/** As much as a pipe holds. A pty holds less, and would stall a short program. */
const PTY_READ_AHEAD = 64 * 1024;

/** The most that is kept unread while reading must go on, as during a write. */
export const MOST_UNREAD = 16 * 1024 * 1024;

/** A terminal holds less than this many chunks. */
const LAST_CHUNKS = 4;

let scratch: Uint8Array | undefined;

/** A stream does not tell its source that a reader has let go of it. */
function onRelease(
  stream: ReadableStream<Uint8Array>,
  listener: () => void,
): void {
  const replace = (target: object, name: string, value: unknown): object =>
    Object.defineProperty(target, name, {
      value,
      writable: true,
      configurable: true,
    });
  const { getReader } = stream;
  replace(stream, "getReader", (...args: []) => {
    const reader = getReader.apply(stream, args as never);
    const { releaseLock } = reader;
    return replace(
      reader,
      "releaseLock",
      () => (releaseLock.call(reader), listener()),
    );
  });
}

/** What is at the other end of a descriptor. */
export interface Peer {
  /**
   * A child is read ahead, since it would block once its pty is full. Anything else is
   * read only while something waits for it.
   */
  readonly isChild?: boolean;
  /** Makes the descriptor non-blocking, if it is not yet. Called before each transfer. */
  readonly prepare?: () => void;
  /** Sees each chunk as it is read, whoever takes it. */
  readonly observe?: (chunk: Uint8Array) => void;
  /** `observe` must see everything, even if nobody takes it. The oldest is then dropped. */
  readonly isObservedToEnd?: boolean;
  /** Whether `observe` cannot keep up. Call `wake` when it can again. */
  readonly isBehind?: () => boolean;
  /** Sets `hasWriterExited` if the writer has ended, though no signal has said so yet. */
  readonly checkExit?: () => void;
}

/** What arrives on a descriptor. Reading ahead is bounded. */
export class Incoming {
  /** Whether the process that was writing has ended. */
  hasWriterExited = false;
  /** How many times {@linkcode clear} has been called. */
  flushCount = 0;
  readonly #fd: number;
  readonly #peer: Peer;
  readonly #gone: (() => Error) | undefined;
  readonly #waits = new Waits();
  readonly #queue = new ChunkQueue();
  #readOnCount = 0;
  #readable: ReadableStream<Uint8Array> | undefined;
  /** Set while there is a `readable` that has not ended, failed or been cancelled. */
  #source: ReadableStreamDefaultController<Uint8Array> | undefined;
  #end: { error?: unknown } | undefined;
  #isDiscarding = false;
  #isReadExclusively = false;
  #waiting: (() => void)[] = [];
  #pumping: Promise<void> | undefined;
  /** The pump's wait for the descriptor, while that lasts. */
  #polling: Promise<void> | undefined;

  /** A line's other end going away is the error `gone`; a pty's is the normal end. */
  constructor(fd: number, peer: Peer, gone?: () => Error) {
    this.#fd = fd;
    this.#peer = peer;
    this.#gone = gone;
    this.#startPump();
  }

  /** Cancelling it discards a child's output from then on. Otherwise a new one reads on. */
  get readable(): ReadableStream<Uint8Array> {
    if (this.#readable) return this.#readable;
    let releases = 0;
    const stream: ReadableStream<Uint8Array> = new ReadableStream({
      start: (controller) => void (this.#source = controller),
      pull: async (controller) => {
        const releasesBefore = releases;
        while (
          this.#source === controller &&
          (this.#queue.size === 0 || this.#isReadExclusively)
        ) {
          await this.arrival();
          if (!stream.locked || releases !== releasesBefore) return;
        }
        if (this.#source === controller) controller.enqueue(this.take()!);
        this.#endIfEmpty();
      },
      cancel: () => {
        this.#source = undefined;
        if (this.#peer.isChild) this.#isDiscarding = true, this.clear();
        else this.#readable = undefined;
        this.wake();
      },
    }, { highWaterMark: 0 });
    // A read that was given up must not take a later chunk, nor keep the process alive.
    onRelease(stream, () => (releases++, this.wake()));
    this.#endIfEmpty();
    return this.#readable = stream;
  }

  /** Whether `readable` has a reader. */
  get isLocked(): boolean {
    return this.#readable?.locked ?? false;
  }

  /** How many bytes are waiting. */
  get size(): number {
    return this.#queue.size;
  }

  /** Whether nothing will be added to what is waiting. */
  get hasEnded(): boolean {
    return this.#end !== undefined || this.#isDiscarding;
  }

  /** Why it has ended, if by a failure. */
  get error(): unknown {
    return this.#end?.error;
  }

  /** Whether something other than `readable` is taking chunks, and may put some back. */
  get isReadExclusively(): boolean {
    return this.#isReadExclusively;
  }
  set isReadExclusively(value: boolean) {
    this.#isReadExclusively = value;
    this.#endIfEmpty();
    this.wake();
  }

  /** Drops what is waiting. */
  clear(): void {
    this.#queue.dropAllBut(0);
    this.flushCount++;
    this.#endIfEmpty();
    this.#startPump();
  }

  /** The oldest chunk that is waiting. */
  take(): Uint8Array | undefined {
    const chunk = this.#queue.take();
    this.#startPump();
    return chunk;
  }

  putBack(chunk: Uint8Array): void {
    this.#queue.putBack(chunk);
  }

  /** Reads up to {@linkcode MOST_UNREAD} though nobody takes it, until the result is called. */
  readOn(): () => void {
    this.#readOnCount++;
    this.#startPump();
    return () => {
      this.#readOnCount--;
      if (!this.#wantsMore) this.#waits.interrupt();
    };
  }

  /**
   * Resolves at the next chunk, at the end, or on {@linkcode wake}. If nothing else reads, the poll
   * has returned by then, since Deno's test runner reports one that is left.
   */
  async arrival(): Promise<void> {
    await new Promise<void>((resolve) => {
      this.#waiting.push(resolve);
      this.#startPump();
    });
    if (!this.#polling || this.#wantsMore) return;
    this.#waits.interrupt();
    // The pump reports a failure.
    await Promise.allSettled([this.#polling]);
  }

  wake(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
    // A wait for the descriptor would keep the process alive.
    if (!this.#wantsMore) this.#waits.interrupt();
    else this.#startPump();
  }

  get #isOnlyObserved(): boolean {
    return this.#peer.isObservedToEnd === true && !this.isLocked &&
      !this.#isReadExclusively;
  }

  get #wantsMore(): boolean {
    if (this.#end || this.#peer.isBehind?.()) return false;
    if (this.#isOnlyObserved) return true;
    if (this.#readOnCount > 0 && this.#queue.size < MOST_UNREAD) return true;
    return this.#peer.isChild
      ? this.#queue.size < PTY_READ_AHEAD
      : this.#waiting.length > 0;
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
      for (;;) {
        // It always awaits, so that no chunk is handed out during the call that started the pump.
        await (shouldYield() ? yieldTurn() : undefined);
        if (!this.#wantsMore) return;
        if (this.#read() || !this.#wantsMore) continue;
        await (this.#polling = this.#waits.for(this.#fd, "read"));
        this.#polling = undefined;
      }
    } catch (error) {
      this.#finish({ error });
    }
  }

  /** Takes what the kernel has, up to a chunk, and says whether there was any. */
  #read(isClosing = false): boolean {
    if (this.#end) return false;
    this.#peer.prepare?.();
    scratch ??= new Uint8Array(CHUNK_SIZE);
    let length = 0;
    let count = 0;
    try {
      // A terminal hands over about 4 KiB a call, however much it holds.
      while (
        length < CHUNK_SIZE &&
        (count = read(this.#fd, scratch.subarray(length))) > 0
      ) {
        length += count;
        spinUntilRefilled(this.#fd, count);
      }
      if (count === 0 && this.#gone && !isGone(this.#fd)) count = WOULD_BLOCK;
    } catch (error) {
      if (length === 0 && !isHangup(error)) throw error;
    }
    if (length === 0) {
      if (count !== WOULD_BLOCK) {
        this.#finish(isClosing ? {} : { error: this.#gone?.() });
      }
      return false;
    }
    const chunk = scratch.slice(0, length);
    if (!this.#isDiscarding) {
      this.#queue.push(chunk);
      if (this.#isOnlyObserved) this.#queue.dropAllBut(MOST_UNREAD);
      this.wake();
    }
    this.#peer.observe?.(chunk);
    return true;
  }

  /** Reads a chunk however much is waiting here already, and says whether there was one. */
  readAtOnce(): boolean {
    try {
      return this.#read();
    } catch (error) {
      this.#finish({ error });
      return false;
    }
  }

  /** Reads all that the kernel holds now, and learns whether the writer has ended. */
  catchUp(): void {
    if (!this.hasWriterExited) this.#peer.checkExit?.();
    for (let i = 0; i < LAST_CHUNKS && this.readAtOnce(); i++);
  }

  #finish(end: { error?: unknown }): void {
    this.#end ??= end;
    this.#endIfEmpty();
    this.wake();
  }

  #endIfEmpty(): void {
    if (!this.#end || this.#queue.size > 0 || this.#isReadExclusively) return;
    if (this.#end.error) this.#source?.error(this.#end.error);
    else this.#source?.close();
    this.#source = undefined;
  }

  /**
   * Ends after what has already arrived. The descriptor is not touched again, and
   * the result resolves once no other thread holds it either.
   */
  async close(readsRest: boolean): Promise<void> {
    this.#waits.close();
    try {
      if (readsRest && !this.hasEnded) this.#read(true);
      this.#finish({});
    } catch (error) {
      this.#finish({ error });
    }
    await this.#pumping;
  }
}
