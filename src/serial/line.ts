// A serial line's descriptor: waiting for its output, and giving it back.

import { close, duplicate } from "../../ffi/libc/descriptors.ts";
import {
  closedFailure,
  ignoreHangup,
  unlessHungUp,
} from "../../ffi/libc/errors.ts";
import {
  closeOffThread,
  drainOffThread,
  endBreak,
  setAttributesOffThread,
  setBreakOffThread,
} from "../../ffi/libc/line.ts";
import { C } from "../../ffi/os/platform.ts";
import { resolvesWithin, sleep, sleepSync } from "../../ffi/libc/poll.ts";
import { getAttributes, setAttributes } from "../../ffi/libc/termios_calls.ts";
import { type Attributes, copy } from "../../ffi/os/termios_struct.ts";
import { isLineDown, queuedOutput } from "../../ffi/libc/tty.ts";
import { Duplex } from "../channel/duplex.ts";
import { toEdit } from "../settings/convert.ts";
import { tcflush } from "../posix/line_control.ts";
import type { SerialFraming } from "./framing.ts";
import { unlock } from "./lock.ts";

export const QUEUE_CHECK_MILLISECONDS = 5;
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
  /** How many other threads wait for the hardware, and so keep the device open. */
  #drains = 0;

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
    const fd = duplicate(this.open(), `use ${this.path}`);
    try {
      return await call(fd);
    } finally {
      await closeOffThread(fd);
    }
  }

  /** A wait inside the kernel cannot be cancelled, and under flow control may never end. */
  protected async untilQueueEmpty(check?: () => void): Promise<void> {
    while (queuedOutput(this.open()) > 0) {
      check?.();
      await sleep(QUEUE_CHECK_MILLISECONDS);
    }
  }

  protected async drainHardware(): Promise<void> {
    this.#drains++;
    await this.onDuplicate(drainOffThread).finally(() => this.#drains--);
  }

  get #stallLimit(): number {
    return STALL_MILLISECONDS + 1000 * BLOCK_BITS / this.framing.baudRate;
  }

  /** Yields while the driver makes progress with its queue. Says whether that is empty. */
  *#sending(): Generator<void, boolean> {
    let least = Infinity;
    let progressAt = 0;
    while (!this.isClosed) {
      let queued = 0;
      unlessHungUp(() => queued = queuedOutput(this.#fd));
      if (queued === 0) return true;
      if (queued < least) [least, progressAt] = [queued, performance.now()];
      if (performance.now() - progressAt > this.#stallLimit) break;
      yield;
    }
    return false;
  }

  /** Waits until all has been sent or the line has stalled, and says which. */
  protected async finishSending(): Promise<boolean> {
    const sending = this.#sending();
    let step;
    while (!(step = sending.next()).done) await sleep(QUEUE_CHECK_MILLISECONDS);
    if (!step.value || this.isClosed) return false;
    return await resolvesWithin(
      this.drainHardware().catch(ignoreHangup),
      this.#stallLimit,
    );
  }

  /** Restores the line and closes it. Unless its output `isSent`, that is dropped. */
  protected async release(isSent: boolean): Promise<void> {
    const [fd, { lock }, action] = [
      this.#fd,
      this.undo,
      `restore ${this.path}`,
    ];
    let { saved } = this.undo;
    this.isClosed = true;
    try {
      if (!isSent) tcflush(fd, C.TCOFLUSH);
      if (!isSent && this.#drains > 0) {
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
    const sending = this.#sending();
    let step;
    while (!(step = sending.next()).done) sleepSync(QUEUE_CHECK_MILLISECONDS);
    if (this.isClosed) return;
    this.isClosed = true;
    const isHeld = this.framing.flowControl === "hardware" &&
      isLineDown(fd, C.TIOCM_CTS);
    const isSent = step.value && !isHeld;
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
