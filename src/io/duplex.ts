import { read, WOULD_BLOCK, write } from "../../ffi/descriptors.ts";
import { failure, isHangup } from "../../ffi/errors.ts";
import { hasHungUp } from "../../ffi/poll.ts";
import { invalid } from "../check.ts";
import { shouldYield, Waits } from "./waiting.ts";

const CHUNK_SIZE = 64 * 1024;

let scratch: Uint8Array | undefined;

export interface DuplexOptions {
  /** What the descriptor is, for messages. */
  name: string;
  /** Whether the other side going away is an error or the normal end. */
  hangup: "error" | "end";
  /** How many bytes to read before anyone asks for them. */
  readAhead: number;
}

/**
 * Web streams over a non-blocking descriptor. Reading ahead is bounded and a
 * write lasts until the kernel has it all, so both sides push back.
 */
export class Duplex {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Uint8Array>;
  readonly #fd: number;
  readonly #options: DuplexOptions;
  readonly #reads = new Waits();
  readonly #writes = new Waits();
  readonly #running = new Set<Promise<void>>();
  #cancelled = false;
  #closed = false;

  constructor(fd: number, options: DuplexOptions) {
    this.#fd = fd;
    this.#options = options;
    this.readable = new ReadableStream<Uint8Array>({
      pull: (controller) => this.#track(this.#pull(controller)),
      cancel: () => {
        this.#cancelled = true;
        this.#reads.close();
      },
    }, { highWaterMark: options.readAhead, size: (chunk) => chunk.length });
    this.writable = new WritableStream<Uint8Array>({
      write: (chunk, controller) =>
        this.#track(
          this.#write(chunk, (controller as { signal?: AbortSignal }).signal),
        ),
    });
  }

  #track(operation: Promise<void>): Promise<void> {
    this.#running.add(operation);
    return operation.finally(() => this.#running.delete(operation));
  }

  #gone(syscall: "read" | "write", reason: string): Error {
    const action = `${
      syscall === "read" ? "read from" : "write to"
    } ${this.#options.name}`;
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
    } catch (error) {
      if (length === 0 && !isHangup(error)) throw error;
    }
    return length === 0 && count === WOULD_BLOCK
      ? undefined
      : scratch.slice(0, length);
  }

  async #pull(
    controller: ReadableStreamDefaultController<Uint8Array>,
  ): Promise<void> {
    for (let mustWait = shouldYield(); !this.#closed; mustWait = true) {
      if (mustWait) await this.#reads.for(this.#fd, "read");
      if (this.#cancelled || this.#closed) break;
      const chunk = this.#readAvailable();
      if (!chunk) continue;
      if (chunk.length > 0) return controller.enqueue(chunk);
      if (this.#options.hangup === "error") {
        throw this.#gone("read", "the device is gone");
      }
      break;
    }
    if (!this.#cancelled) controller.close();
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
    try {
      for (let mustWait = shouldYield(); chunk.length > 0;) {
        if (mustWait && !this.#closed) {
          await this.#writes.for(this.#fd, "write");
        }
        signal?.throwIfAborted();
        if (this.#closed) throw this.#gone("write", "it is closed");
        const count = write(this.#fd, chunk);
        if (count !== WOULD_BLOCK) chunk = chunk.subarray(count);
        else if (hasHungUp(this.#fd)) {
          throw this.#gone("write", "the other side is gone");
        }
        mustWait = count === WOULD_BLOCK || shouldYield();
      }
    } finally {
      signal?.removeEventListener("abort", interrupt);
    }
  }

  /**
   * Ends `readable` and fails any write. The descriptor is not touched again, and
   * the result resolves once no other thread holds it either.
   */
  async close(): Promise<void> {
    this.#closed = true;
    this.#reads.close();
    this.#writes.close();
    await Promise.allSettled(this.#running);
  }
}
