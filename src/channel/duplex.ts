import {
  setNonblocking,
  WOULD_BLOCK,
  write,
} from "../../ffi/libc/descriptors.ts";
import { failure, ignoreHangup } from "../../ffi/libc/errors.ts";
import { hasHungUp } from "../../ffi/libc/poll.ts";
import { mayBlockWriter } from "../../ffi/libc/tty.ts";
import { now } from "../../ffi/runtime/mod.ts";
import { noteClosed } from "../sources/records/record.ts";
import { shouldYield, yieldTurn } from "../io/turns.ts";
import { Waits } from "../io/waiting.ts";
import { Incoming, type Peer } from "./incoming.ts";
import { type Limit, unlessAborted, withinLimit } from "./time_limit.ts";
import { type Sendable, Writable } from "./writable.ts";
import { type Place, WriteQueue } from "./write_queue.ts";

/** How long a write may be stalled before we look for the reason. */
const STALL_MILLISECONDS = 100;

/**
 * Both directions of a descriptor. A write lasts until the kernel has it all, so both
 * sides push back. A bare pty's descriptor is left alone until its first transfer.
 */
export class Duplex {
  readonly incoming: Incoming;
  /** A call that must come after the earlier writes, and before any later one, joins this. */
  readonly writeQueue: WriteQueue = new WriteQueue();
  /** How many bytes the kernel has taken so far. */
  writtenCount = 0;
  /** Whether a write is waiting for the kernel to take more. */
  isWriteBlocked = false;
  #writable: Writable | undefined;
  readonly #fd: number;
  readonly #name: string;
  readonly #kind: "child" | "bare pty" | "line";
  readonly #waits = new Waits();
  #isNonblocking: boolean;
  #isClosed = false;

  constructor(
    fd: number,
    kind: "child" | "bare pty" | "line",
    name: string,
    peer: Peer = {},
  ) {
    this.#fd = fd;
    this.#name = name;
    this.#kind = kind;
    this.#isNonblocking = kind !== "bare pty";
    this.incoming = new Incoming(
      fd,
      { ...peer, isChild: kind === "child", prepare: () => this.#prepare() },
      kind === "line" ? () => this.#failed("read") : undefined,
    );
  }

  /** As in Web Serial, a stream that has been closed, aborted or has failed gives way to a new one. */
  get writable(): WritableStream<Sendable> {
    if (!this.#writable || this.#writable.isOver) {
      this.#writable = new Writable(
        this.writeQueue,
        (bytes, place, signal) => this.#writeAt(place, { rest: bytes }, signal),
      );
      if (this.isClosed) this.#writable.fail(this.#failed("write"));
    }
    return this.#writable.stream;
  }

  /** Whether anything has been read or written through it. */
  get isInUse(): boolean {
    return this.#isNonblocking;
  }

  #prepare(): void {
    if (!this.#isNonblocking) setNonblocking(this.#fd);
    this.#isNonblocking = true;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  #failed(syscall: "read" | "write"): Error {
    const action = syscall === "read" ? "read from" : "write to";
    const reason = this.isClosed
      ? "it is closed"
      : this.#kind === "line"
      ? "the device is gone"
      : "the other side is gone";
    return failure(`${action} ${this.#name}`, {
      syscall,
      fd: this.#fd,
      code: this.isClosed ? "EBADF" : "EIO",
      reason,
    });
  }

  #writeSome(chunk: Uint8Array): number {
    if (this.isClosed) throw this.#failed("write");
    try {
      this.#prepare();
      const count = write(this.#fd, chunk);
      if (count !== WOULD_BLOCK || !hasHungUp(this.#fd)) return count;
    } catch (error) {
      ignoreHangup(error);
    }
    throw this.#failed("write");
  }

  /** Writes all of `bytes`, after any earlier write. At the limit, the rest of them is dropped. */
  write(bytes: Uint8Array, limit: Partial<Limit> = {}): Promise<void> {
    const { timeout = Infinity, signal } = limit;
    const progress = { rest: bytes };
    const describe = (): string =>
      `it has taken ${
        bytes.length - progress.rest.length
      } of ${bytes.length} bytes`;
    return withinLimit(
      { timeout, signal },
      `write to ${this.#name}`,
      describe,
      (signal) => this.#writeAt(this.writeQueue.join(), progress, signal),
    );
  }

  /** Runs `step` after the earlier writes, and before any later one. */
  async inTurn(step: () => Promise<void>): Promise<void> {
    const place = this.writeQueue.join();
    try {
      if (place.turn) await place.turn;
      await step();
    } finally {
      place.leave();
    }
  }

  async #writeAt(
    place: Place,
    progress: { rest: Uint8Array },
    signal: AbortSignal | undefined,
  ): Promise<void> {
    try {
      if (place.turn) await unlessAborted(place.turn, signal);
      while (progress.rest.length > 0) {
        signal?.throwIfAborted();
        let count = this.#writeSome(progress.rest);
        if (count === WOULD_BLOCK) {
          count = await this.#writeWhenThereIsRoom(progress.rest, signal);
        }
        progress.rest = progress.rest.subarray(count);
        this.writtenCount += count;
        if (progress.rest.length === 0) place.leave();
        if (shouldYield()) await yieldTurn();
      }
    } finally {
      place.leave();
    }
  }

  /**
   * The other side may take no more only because nobody reads what it writes, as with `cat`. So this
   * reads on meanwhile. Unless that side is a child, other code may be reading the descriptor, so it
   * does that only once the terminal is full.
   */
  async #writeWhenThereIsRoom(
    bytes: Uint8Array,
    signal: AbortSignal | undefined,
  ): Promise<number> {
    const { incoming } = this;
    const isChild = this.#kind === "child";
    const interrupt = (): void => this.#waits.interrupt();
    let stopReadingOn = isChild ? incoming.readOn() : undefined;
    signal?.addEventListener("abort", interrupt);
    this.isWriteBlocked = true;
    try {
      for (;;) {
        const hadChildEnded = incoming.hasWriterExited;
        const lookAt = now() + STALL_MILLISECONDS;
        await this.#waits.for(this.#fd, "write", lookAt);
        signal?.throwIfAborted();
        const count = this.#writeSome(bytes);
        if (count !== WOULD_BLOCK) return count;
        if (now() < lookAt) continue;
        // Another process still has the terminal open, but does not read it.
        if (hadChildEnded) throw this.#failed("write");
        if (!stopReadingOn && mayBlockWriter(this.#fd)) {
          stopReadingOn = incoming.readOn();
        }
      }
    } finally {
      this.isWriteBlocked = false;
      stopReadingOn?.();
      signal?.removeEventListener("abort", interrupt);
    }
  }

  /** Closes {@linkcode incoming} and fails `writable`. It resolves once the write queue is empty. */
  async close(): Promise<void> {
    this.#waits.close();
    const reading = this.incoming.close(this.#isNonblocking);
    this.#isClosed = true;
    this.#writable?.fail(this.#failed("write"));
    noteClosed(this.#fd);
    await Promise.all([reading, this.inTurn(async () => {})]);
  }
}
