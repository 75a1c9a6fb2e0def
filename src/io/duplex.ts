import { read, WOULD_BLOCK, write } from "../../ffi/descriptors.ts";
import { failure, isHangup } from "../../ffi/errors.ts";
import { hasHungUp } from "../../ffi/poll.ts";
import { isGone } from "../../ffi/tty.ts";
import { invalid } from "../check.ts";
import { shouldYield, Waits } from "./waiting.ts";

const CHUNK_SIZE = 64 * 1024;

/** As much as a pipe holds. A pty holds less, and would stall a short program. */
const PTY_READ_AHEAD = 64 * 1024;

type Source = ReadableStreamDefaultController<Uint8Array>;

let scratch: Uint8Array | undefined;

/**
 * Web streams over a non-blocking descriptor. Reading ahead is bounded and a
 * write lasts until the kernel has it all, so both sides push back.
 */
export class Duplex {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Uint8Array>;
  readonly #fd: number;
  readonly #name: string;
  readonly #isPty: boolean;
  readonly #reads = new Waits();
  readonly #writes = new Waits();
  readonly #running = new Set<Promise<unknown>>();
  /** Unset once `readable` has ended, failed or been cancelled. */
  #source: Source | undefined;
  #sink: WritableStreamDefaultController | undefined;
  #writing = false;
  #closed = false;

  /** A pty's other side going away is the normal end; a line's is an error. */
  constructor(fd: number, kind: "pty" | "line", name: string) {
    this.#fd = fd;
    this.#name = name;
    this.#isPty = kind === "pty";
    let pulling: Promise<void> | undefined;
    this.readable = new ReadableStream<Uint8Array>({
      start: (controller) => void (this.#source = controller),
      pull: () => pulling = this.#track(this.#pull()),
      cancel: () => {
        this.#source = undefined;
        this.#reads.interrupt();
        if (this.#isPty) this.#track(this.#discard(pulling)).catch(() => {});
      },
    }, {
      highWaterMark: this.#isPty ? PTY_READ_AHEAD : 0,
      size: (chunk) => chunk.length,
    });
    this.writable = new WritableStream<Uint8Array>({
      start: (controller) => void (this.#sink = controller),
      write: (chunk, controller) =>
        this.#track(
          this.#write(chunk, (controller as { signal?: AbortSignal }).signal),
        ),
    });
  }

  /** Queued writes follow each other within one turn of the event loop. */
  get isWriting(): boolean {
    return this.#writing;
  }

  #track<T>(operation: Promise<T>): Promise<T> {
    this.#running.add(operation);
    return operation.finally(() => this.#running.delete(operation));
  }

  #failed(syscall: "read" | "write"): Error {
    const action = `${
      syscall === "read" ? "read from" : "write to"
    } ${this.#name}`;
    const reason = this.#closed
      ? "it is closed"
      : this.#isPty
      ? "the other side is gone"
      : "the device is gone";
    return failure(action, {
      syscall,
      fd: this.#fd,
      code: this.#closed ? "EBADF" : "EIO",
      reason,
    });
  }

  /** All that is there now, up to a chunk. Empty at the end. */
  #readAvailable(): Uint8Array | undefined {
    scratch ??= new Uint8Array(CHUNK_SIZE);
    let length = 0;
    let count = 0;
    try {
      // A terminal hands over about 4 KiB a call, however much it holds.
      while (
        length < CHUNK_SIZE &&
        (count = read(this.#fd, scratch.subarray(length))) > 0
      ) length += count;
      if (count === 0 && !this.#isPty && !isGone(this.#fd)) {
        count = WOULD_BLOCK;
      }
    } catch (error) {
      if (length === 0 && !isHangup(error)) throw error;
    }
    return length === 0 && count === WOULD_BLOCK
      ? undefined
      : scratch.slice(0, length);
  }

  async #pull(): Promise<void> {
    try {
      for (let mustWait = shouldYield(); this.#source; mustWait = true) {
        if (mustWait) await this.#reads.for(this.#fd, "read");
        const source: Source | undefined = this.#source;
        const chunk = source && this.#readAvailable();
        if (!chunk) continue;
        if (chunk.length > 0) return source.enqueue(chunk);
        if (!this.#isPty) throw this.#failed("read");
        source.close();
        this.#source = undefined;
      }
    } catch (error) {
      this.#source = undefined;
      throw error;
    }
  }

  /** With nobody reading, a child would block for good once the pty is full. */
  async #discard(pulling: Promise<void> | undefined): Promise<void> {
    await pulling;
    while (!this.#closed && this.#readAvailable()?.length !== 0) {
      await this.#reads.for(this.#fd, "read");
    }
  }

  #writeSome(chunk: Uint8Array): number {
    try {
      const count = this.#closed ? undefined : write(this.#fd, chunk);
      if (
        count !== undefined && (count !== WOULD_BLOCK || !hasHungUp(this.#fd))
      ) return count;
    } catch (error) {
      if (!isHangup(error)) throw error;
    }
    throw this.#failed("write");
  }

  async #write(
    chunk: Uint8Array,
    signal: AbortSignal | undefined,
  ): Promise<void> {
    if (!(chunk instanceof Uint8Array)) {
      throw invalid(TypeError, "chunk", chunk, "a Uint8Array");
    }
    const interrupt = (): void => this.#writes.interrupt();
    signal?.addEventListener("abort", interrupt);
    this.#writing = true;
    try {
      for (let mustWait = shouldYield(); chunk.length > 0;) {
        if (mustWait && !this.#closed) {
          await this.#writes.for(this.#fd, "write");
        }
        signal?.throwIfAborted();
        const count = this.#writeSome(chunk);
        if (count !== WOULD_BLOCK) chunk = chunk.subarray(count);
        mustWait = count === WOULD_BLOCK || shouldYield();
      }
    } finally {
      this.#writing = false;
      signal?.removeEventListener("abort", interrupt);
    }
  }

  /**
   * Ends `readable` after what has already arrived, and fails `writable`. The
   * descriptor is not touched again, and the result resolves once no other thread
   * holds it either.
   */
  async close(): Promise<void> {
    this.#closed = true;
    this.#reads.close();
    this.#writes.close();
    const source = this.#source;
    this.#source = undefined;
    try {
      const last = source && this.#readAvailable();
      if (last?.length) source?.enqueue(last);
      source?.close();
    } catch (error) {
      source?.error(error);
    }
    this.#sink?.error(this.#failed("write"));
    await Promise.allSettled(this.#running);
  }
}
