// A serial line's descriptor: waiting for its output, and giving it back.

import { close, duplicate } from "../../ffi/libc/descriptors.ts";
import {
  closedFailure,
  ignoreHangup,
  unlessHungUp,
  withOriginalFd,
} from "../../ffi/libc/errors.ts";
import { endBreak } from "../../ffi/libc/line.ts";
import { C, platform } from "../../ffi/os/platform.ts";
import { sleep, sleepSync } from "../../ffi/libc/poll.ts";
import { getAttributes, setAttributes } from "../../ffi/libc/termios_calls.ts";
import { type Attributes, copy } from "../../ffi/os/termios_struct.ts";
import { isLineDown, queuedOutput } from "../../ffi/libc/tty.ts";
import { now } from "../../ffi/runtime/mod.ts";
import { Duplex } from "../channel/duplex.ts";
import { startTimer, unlessAborted } from "../channel/time_limit.ts";
import { toEdit } from "../settings/convert.ts";
import { tcflush } from "../posix/line_control.ts";
import {
  closeOffThread,
  drainOffThread,
  isDraining,
  setAttributesOffThread,
  setBreakOffThread,
} from "./driver.ts";
import type { SerialFraming } from "./framing.ts";
import { unlock } from "./lock.ts";

const QUEUE_CHECK_MILLISECONDS = 5;
const STALL_MILLISECONDS = 2000;

/** Some drivers report their queue only as each block of this size goes out. */
const BLOCK_BITS = 512 * 10;

/** What closing has to undo. */
interface Undo {
  readonly saved: Attributes | undefined;
  readonly lock: boolean;
}

export class Line {
  readonly duplex: Duplex;
  protected readonly path: string;
  protected readonly undo: Undo;
  protected framing: SerialFraming;
  protected isClosed = false;
  protected inBreak = false;
  readonly #fd: number;
  /** The descriptor that calls on other threads share, and how many use it. */
  #shared: { fd: number; userCount: number } | undefined;
  /** The end of a tcdrain on another thread. Under flow control that may never come. */
  #drain: Promise<unknown> | undefined;
  /** How many of the bytes written are known to have been sent. */
  #drainedCount = 0;

  constructor(fd: number, path: string, framing: SerialFraming, undo: Undo) {
    this.#fd = fd;
    this.path = path;
    this.framing = framing;
    this.undo = undo;
    this.duplex = new Duplex(fd, "line", path);
  }

  /** The descriptor, unless its number may belong to another file by now. */
  protected open(): number {
    if (!this.isClosed) return this.#fd;
    throw closedFailure(`use ${this.path}`, "ioctl");
  }

  /** Makes `call` with a descriptor that outlasts a close. */
  protected async onDuplicate<T>(call: (fd: number) => Promise<T>): Promise<T> {
    const own = this.open();
    const shared = this.#shared ??= {
      fd: duplicate(own, `use ${this.path}`),
      userCount: 0,
    };
    shared.userCount++;
    try {
      return await call(shared.fd);
    } catch (error) {
      throw withOriginalFd(error, shared.fd, own);
    } finally {
      if (--shared.userCount === 0) {
        this.#shared = undefined;
        // Only the last close of a device can sleep.
        if (this.isClosed) await closeOffThread(shared.fd);
        else close(shared.fd);
      }
    }
  }

  /** If so, any ioctl would block until the drain on another thread has returned. */
  protected get isDriverLocked(): boolean {
    return platform.drainBlocksIoctls === true && this.#shared !== undefined &&
      isDraining(this.#shared.fd);
  }

  get #isHeldByFlowControl(): boolean {
    return this.framing.flowControl === "hardware" &&
      isLineDown(this.#fd, C.TIOCM_CTS);
  }

  /** How many bytes the driver has yet to send. It is at least 1 while a tcdrain must not start. */
  #unsentCount(): number {
    const fd = this.open();
    if (this.isDriverLocked) return 1;
    const count = queuedOutput(fd);
    const wouldLock = platform.drainBlocksIoctls && this.#mayHaveOutput &&
      this.#isHeldByFlowControl;
    return wouldLock ? Math.max(count, 1) : count;
  }

  get #mayHaveOutput(): boolean {
    return this.duplex.writtenCount > this.#drainedCount;
  }

  /** A wait inside the kernel cannot be cancelled, and under flow control may never end. */
  protected async untilQueueEmpty(check?: () => void): Promise<void> {
    while (this.#unsentCount() > 0) {
      check?.();
      await sleep(QUEUE_CHECK_MILLISECONDS);
    }
  }

  /** Waits for the bytes that have left the queue, but are still in the hardware. */
  protected async drainHardware(
    signal: AbortSignal | undefined,
  ): Promise<void> {
    // One that has been given up may have started before the latest bytes were written.
    while (this.#drain) {
      signal?.throwIfAborted();
      await sleep(QUEUE_CHECK_MILLISECONDS);
    }
    const { writtenCount } = this.duplex;
    const done = this.onDuplicate((fd) => drainOffThread(fd, signal));
    this.#drain = Promise.allSettled([done]).then(() =>
      this.#drain = undefined
    );
    await unlessAborted(this.#drain, signal);
    await done;
    this.#drainedCount = writtenCount;
  }

  get #stallLimit(): number {
    return STALL_MILLISECONDS + 1000 * BLOCK_BITS / this.framing.baudRate;
  }

  /** Yields while output makes progress, until `isDone`. It returns false at a stall or a close. */
  *#sending(
    isDone: (unsentCount: number) => boolean,
  ): Generator<void, boolean> {
    let mostSent = -Infinity;
    let progressAt = 0;
    while (!this.isClosed) {
      let unsent = 0;
      unlessHungUp(() => unsent = this.#unsentCount());
      if (isDone(unsent)) return true;
      const sent = this.duplex.writtenCount - unsent;
      const isIdle = unsent === 0 && !this.duplex.isWriteBlocked &&
        !this.#drain;
      if (sent > mostSent || isIdle) progressAt = now();
      mostSent = Math.max(mostSent, sent);
      if (now() - progressAt > this.#stallLimit) break;
      yield;
    }
    return false;
  }

  /** Waits until `isDone`, or until the line has stalled, and says which. */
  protected async whileSending(
    isDone: (unsentCount: number) => boolean,
  ): Promise<boolean> {
    const sending = this.#sending(isDone);
    for (;;) {
      const step = sending.next();
      if (step.done) return step.value;
      await sleep(QUEUE_CHECK_MILLISECONDS);
    }
  }

  /** Waits until all has been sent or the line has stalled, and says which. */
  protected async finishSending(): Promise<boolean> {
    const isEmpty = await this.whileSending((unsent) => unsent === 0);
    if (!isEmpty || this.isClosed) return false;
    const stall = new AbortController();
    const stopTimer = startTimer(this.#stallLimit, () => stall.abort());
    try {
      await this.drainHardware(stall.signal);
    } catch (error) {
      if (!stall.signal.aborted) ignoreHangup(error);
    } finally {
      stopTimer();
    }
    return !stall.signal.aborted;
  }

  /** Closes at once, and leaves the restoring until the driver takes calls again. */
  #releaseAfterDrain(): void {
    this.isClosed = true;
    this.#drain!.then(() => this.release(false));
  }

  /** Restores the line and closes it. Unless its output `isSent`, that is dropped. */
  protected async release(isSent: boolean): Promise<void> {
    if (this.isDriverLocked) return this.#releaseAfterDrain();
    const [fd, { lock }, action] = [
      this.#fd,
      this.undo,
      `restore ${this.path}`,
    ];
    let { saved } = this.undo;
    this.isClosed = true;
    try {
      if (!isSent) tcflush(fd, C.TCOFLUSH);
      if (!isSent && this.#drain) {
        // Bytes that flow control holds inside an adapter cannot be dropped, only let go.
        const free = getAttributes(fd, action);
        saved ??= copy(free);
        toEdit({ crtscts: false, ixon: false })(free);
        await setAttributesOffThread(fd, free, action);
      }
      if (this.inBreak) await setBreakOffThread(fd, false);
      if (saved) await setAttributesOffThread(fd, saved, action);
    } catch (error) {
      ignoreHangup(error);
    } finally {
      if (lock) unlock(fd);
      await closeOffThread(fd);
    }
  }

  /** Waits for the output, and then does what {@linkcode release} does, blocking the thread. */
  protected releaseSync(): void {
    const [fd, { saved, lock }] = [this.#fd, this.undo];
    const sending = this.#sending((unsent) => unsent === 0);
    let step;
    while (!(step = sending.next()).done) sleepSync(QUEUE_CHECK_MILLISECONDS);
    if (this.isClosed) return;
    if (this.isDriverLocked) return this.#releaseAfterDrain();
    this.isClosed = true;
    const isSent = step.value && !this.#isHeldByFlowControl;
    try {
      unlessHungUp(() => {
        if (!isSent) tcflush(fd, C.TCOFLUSH);
        if (this.inBreak) endBreak(fd);
        const when = isSent ? C.TCSADRAIN : C.TCSANOW;
        if (saved) setAttributes(fd, when, saved, `restore ${this.path}`);
      });
    } finally {
      if (lock) unlock(fd);
      // A driver that cannot drop its output holds the close up for half a minute.
      if (isSent) close(fd);
      else closeOffThread(fd);
    }
  }
}
