import { WOULD_BLOCK, write } from "../../ffi/descriptors.ts";
import { failure, isHangup } from "../../ffi/errors.ts";
import { hasHungUp } from "../../ffi/poll.ts";
import { checkData } from "../check.ts";
import { Incoming } from "./incoming.ts";
import { shouldYield, Waits } from "./waiting.ts";

/**
 * Web streams over a non-blocking descriptor. A write lasts until the kernel has
 * it all, so both sides push back.
 */
export class Duplex {
  readonly incoming: Incoming;
  readonly writable: WritableStream<Uint8Array | string>;
  readonly #fd: number;
  readonly #name: string;
  readonly #isPty: boolean;
  readonly #waits = new Waits();
  #sink: WritableStreamDefaultController | undefined;
  #lastWrite: Promise<unknown> | undefined;
  #writes = 0;
  #closed = false;

  constructor(fd: number, kind: "pty" | "line", name: string) {
    this.#fd = fd;
    this.#name = name;
    this.#isPty = kind === "pty";
    this.incoming = new Incoming(
      fd,
      this.#isPty ? undefined : () => this.#failed("read"),
    );
    this.writable = new WritableStream({
      start: (controller) => void (this.#sink = controller),
      write: (chunk, controller) =>
        this.write(
          checkData("chunk", chunk),
          (controller as { signal?: AbortSignal }).signal,
        ),
    });
  }

  /** Queued writes follow each other within one turn of the event loop. */
  get isWriting(): boolean {
    return this.#writes > 0;
  }

  #failed(syscall: "read" | "write"): Error {
    const action = syscall === "read" ? "read from" : "write to";
    const reason = this.#closed
      ? "it is closed"
      : this.#isPty
      ? "the other side is gone"
      : "the device is gone";
    return failure(`${action} ${this.#name}`, {
      syscall,
      fd: this.#fd,
      code: this.#closed ? "EBADF" : "EIO",
      reason,
    });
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

  /** Writes all of `chunk`, after any earlier write. */
  write(chunk: Uint8Array, signal?: AbortSignal): Promise<void> {
    const start = (): Promise<void> => this.#writeNow(chunk, signal);
    const writing = this.#writes++ > 0 ? this.#lastWrite!.then(start) : start();
    this.#lastWrite = Promise.allSettled([writing]);
    return writing;
  }

  async #writeNow(chunk: Uint8Array, signal?: AbortSignal): Promise<void> {
    const interrupt = (): void => this.#waits.interrupt();
    signal?.addEventListener("abort", interrupt);
    try {
      for (let mustWait = shouldYield(); chunk.length > 0;) {
        if (mustWait && !this.#closed) await this.#waits.for(this.#fd, "write");
        signal?.throwIfAborted();
        const count = this.#writeSome(chunk);
        if (count !== WOULD_BLOCK) chunk = chunk.subarray(count);
        mustWait = count === WOULD_BLOCK || shouldYield();
      }
    } finally {
      this.#writes--;
      signal?.removeEventListener("abort", interrupt);
    }
  }

  /** Closes {@linkcode incoming}, and fails `writable`. */
  async close(): Promise<void> {
    this.#waits.close();
    const reading = this.incoming.close();
    this.#closed = true;
    this.#sink?.error(this.#failed("write"));
    await Promise.all([reading, this.#lastWrite]);
  }
}
