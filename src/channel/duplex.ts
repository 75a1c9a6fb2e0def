import {
  setNonblocking,
  WOULD_BLOCK,
  write,
} from "../../ffi/libc/descriptors.ts";
import { failure, ignoreHangup } from "../../ffi/libc/errors.ts";
import { hasHungUp } from "../../ffi/libc/poll.ts";
import { checkData } from "../util/check.ts";
import { Incoming, type Peer } from "./incoming.ts";
import { shouldYield, yieldTurn } from "../io/turns.ts";
import { Waits } from "../io/waiting.ts";

/**
 * Both directions of a descriptor. A write lasts until the kernel has it all, so both
 * sides push back. A bare pty's descriptor is left alone until its first transfer.
 */
export class Duplex {
  readonly incoming: Incoming;
  readonly writable: WritableStream<Uint8Array | string>;
  readonly #fd: number;
  readonly #name: string;
  readonly #isPty: boolean;
  readonly #waits = new Waits();
  #isNonblocking: boolean;
  #sink: WritableStreamDefaultController | undefined;
  #lastWrite: Promise<unknown> | undefined;
  #writes = 0;
  #closed = false;

  constructor(
    fd: number,
    kind: "child" | "bare pty" | "line",
    name: string,
    observe?: Peer["observe"],
  ) {
    this.#fd = fd;
    this.#name = name;
    this.#isPty = kind !== "line";
    this.#isNonblocking = kind !== "bare pty";
    this.incoming = new Incoming(
      fd,
      { isChild: kind === "child", prepare: () => this.#prepare(), observe },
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

  #prepare(): void {
    if (!this.#isNonblocking) setNonblocking(this.#fd);
    this.#isNonblocking = true;
  }

  get isClosed(): boolean {
    return this.#closed;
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
      if (!this.#closed) this.#prepare();
      const count = this.#closed ? undefined : write(this.#fd, chunk);
      if (
        count !== undefined && (count !== WOULD_BLOCK || !hasHungUp(this.#fd))
      ) return count;
    } catch (error) {
      ignoreHangup(error);
    }
    throw this.#failed("write");
  }

  /** Writes all of `chunk`, after any earlier write. */
  write(chunk: Uint8Array, signal?: AbortSignal): Promise<void> {
    return this.inTurn(() => this.#writeNow(chunk, signal));
  }

  /** Runs `step` after the earlier writes, and before any later one. */
  inTurn(step: () => Promise<void>): Promise<void> {
    const run = async (): Promise<void> => {
      try {
        await step();
      } finally {
        this.#writes--;
      }
    };
    const writing = this.#writes++ > 0 ? this.#lastWrite!.then(run) : run();
    this.#lastWrite = Promise.allSettled([writing]);
    return writing;
  }

  async #writeNow(chunk: Uint8Array, signal?: AbortSignal): Promise<void> {
    const interrupt = (): void => this.#waits.interrupt();
    signal?.addEventListener("abort", interrupt);
    try {
      while (chunk.length > 0) {
        signal?.throwIfAborted();
        const count = this.#writeSome(chunk);
        if (count === WOULD_BLOCK) await this.#waits.for(this.#fd, "write");
        else chunk = chunk.subarray(count);
        if (shouldYield()) await yieldTurn();
      }
    } finally {
      signal?.removeEventListener("abort", interrupt);
    }
  }

  /** Closes {@linkcode incoming}, and fails `writable`. */
  async close(): Promise<void> {
    this.#waits.close();
    const reading = this.incoming.close(this.#isNonblocking);
    this.#closed = true;
    this.#sink?.error(this.#failed("write"));
    await Promise.all([reading, this.#lastWrite]);
  }
}
