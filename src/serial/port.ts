// An open serial line.

import { close, duplicate } from "../../ffi/descriptors.ts";
import {
  closedFailure,
  failure,
  isHangup,
  unlessHungUp,
} from "../../ffi/errors.ts";
import {
  closeOffThread,
  drainOffThread,
  endBreak,
  getModemLines,
  setAttributesOffThread,
  setBreakOffThread,
  setModemLineOffThread,
} from "../../ffi/line.ts";
import { C } from "../../ffi/platform.ts";
import { sleep, sleepSync } from "../../ffi/poll.ts";
import { getAttributes, setAttributes } from "../../ffi/termios_calls.ts";
import { type Attributes, copy } from "../../ffi/termios_struct.ts";
import { isLineDown, queuedOutput } from "../../ffi/tty.ts";
import { checkBoolean, checkObject } from "../check.ts";
import { Duplex } from "../io/duplex.ts";
import { toEdit } from "../posix/convert.ts";
import { tcflush } from "../posix/line_control.ts";
import { mayBePartial } from "../posix/verified.ts";
import {
  changeLine,
  FRAMING_NAMES,
  framingEdit,
  type SerialFraming,
} from "./framing.ts";
import { unlock } from "./lock.ts";
import type { SerialInputSignals, SerialOutputSignals } from "./types.ts";

const QUEUE_CHECK_MILLISECONDS = 5;
const STALL_MILLISECONDS = 2000;

/** Some drivers report their queue only as each block of this size goes out. */
const BLOCK_BITS = 512 * 10;

const LINES = { dataTerminalReady: C.TIOCM_DTR, requestToSend: C.TIOCM_RTS };

/** Checks `signals`, which may also have `others`, and gives each modem line to set. */
export function linesIn(
  signals: SerialOutputSignals,
  ...others: string[]
): [number, boolean][] {
  checkObject("signals", signals, [...Object.keys(LINES), ...others]);
  for (const [name, value] of Object.entries(signals)) {
    if (value !== undefined) checkBoolean(name, value);
  }
  return (["dataTerminalReady", "requestToSend"] as const)
    .filter((name) => signals[name] !== undefined)
    .map((name) => [LINES[name], signals[name]!]);
}

function ignoreHangup(error: unknown): void {
  if (!isHangup(error)) throw error;
}

/** What closing has to undo. */
interface Undo {
  readonly saved: Attributes | undefined;
  readonly lock: boolean;
}

export class Port {
  readonly duplex: Duplex;
  readonly #fd: number;
  readonly #path: string;
  readonly #undo: Undo;
  #framing: SerialFraming;
  /** The end of the latest call for the modem lines, and for the break. Each kind keeps its order. */
  #lastOfLines: Promise<unknown> = Promise.resolve();
  #lastOfBreak: Promise<unknown> | undefined;
  #closing: Promise<void> | undefined;
  #isClosed = false;
  #inBreak = false;
  /** How many other threads wait for the hardware, and so keep the device open. */
  #drains = 0;

  constructor(fd: number, path: string, framing: SerialFraming, undo: Undo) {
    this.#fd = fd;
    this.#path = path;
    this.#framing = framing;
    this.#undo = undo;
    this.duplex = new Duplex(fd, "line", path);
  }

  /** The descriptor, unless its number may belong to another file by now. */
  #open(): number {
    if (!this.#isClosed) return this.#fd;
    throw closedFailure(`use ${this.#path}`, "ioctl");
  }

  /** Makes `call` with a descriptor that outlasts a close. */
  async #onDuplicate<T>(call: (fd: number) => Promise<T>): Promise<T> {
    const fd = duplicate(this.#open(), `use ${this.#path}`);
    try {
      return await call(fd);
    } finally {
      await closeOffThread(fd);
    }
  }

  /** Makes `call` after the earlier ones. */
  #afterLines<T>(call: (fd: number) => Promise<T>): Promise<T> {
    const earlier = this.#lastOfLines;
    const result = this.#onDuplicate((fd) => earlier.then(() => call(fd)));
    this.#lastOfLines = Promise.allSettled([earlier, result]);
    return result;
  }

  #refuseIfClosing(): void {
    if (this.#closing) throw closedFailure(`use ${this.#path}`, "ioctl");
  }

  async getSignals(): Promise<SerialInputSignals> {
    const lines = await this.#afterLines(getModemLines);
    return {
      dataCarrierDetect: (lines & C.TIOCM_CD) !== 0,
      clearToSend: (lines & C.TIOCM_CTS) !== 0,
      ringIndicator: (lines & C.TIOCM_RI) !== 0,
      dataSetReady: (lines & C.TIOCM_DSR) !== 0,
    };
  }

  async setSignals(signals: SerialOutputSignals): Promise<void> {
    const lines = linesIn(signals, "break");
    const setting = this.#afterLines(async (fd) => {
      for (const [line, isOn] of lines) {
        await setModemLineOffThread(fd, line, isOn);
      }
    });
    const { break: isOn } = signals;
    if (isOn === undefined) return await setting;
    const earlier = Promise.all([this.#lastOfBreak, setting]);
    const setBreak = async (): Promise<void> => {
      await earlier;
      if (isOn) await this.#untilQueueEmpty(() => this.#refuseIfClosing());
      // Closing has ended the break already.
      else if (this.#isClosed) return;
      this.#inBreak ||= isOn;
      await this.#onDuplicate(async (fd) => {
        await setBreakOffThread(fd, isOn);
        // A blocking close may have tried to end the break before it began.
        if (isOn && this.#isClosed) await setBreakOffThread(fd, false);
      });
      this.#inBreak = isOn;
    };
    // A break comes after the earlier writes. Its end must not wait for later ones.
    const breaking = isOn ? this.duplex.inTurn(setBreak) : setBreak();
    this.#lastOfBreak = Promise.allSettled([breaking]);
    await Promise.all([earlier, breaking]);
  }

  /** A wait inside the kernel cannot be cancelled, and under flow control may never end. */
  async #untilQueueEmpty(check?: () => void): Promise<void> {
    while (queuedOutput(this.#open()) > 0) {
      check?.();
      await sleep(QUEUE_CHECK_MILLISECONDS);
    }
  }

  async drain(): Promise<void> {
    do {
      await sleep(QUEUE_CHECK_MILLISECONDS);
      await this.#untilQueueEmpty();
    } while (this.duplex.isWriting);
    await this.#drainHardware();
  }

  async #drainHardware(): Promise<void> {
    const fd = this.#open();
    this.#drains++;
    await drainOffThread(fd).finally(() => this.#drains--);
  }

  flush(): void {
    tcflush(this.#open(), C.TCIFLUSH);
    this.duplex.incoming.clear();
  }

  async update(changes: Partial<SerialFraming>): Promise<void> {
    checkObject("changes", changes, FRAMING_NAMES);
    const action = `update ${this.#path}`;
    const given = Object.fromEntries(
      Object.entries(changes).filter(([, value]) => value !== undefined),
    );
    framingEdit({ ...this.#framing, ...given }, action);
    this.#refuseIfClosing();
    const change = async (fd: number): Promise<void> => {
      this.#open();
      const framing = { ...this.#framing, ...given };
      for (
        const attributes of changeLine(fd, framingEdit(framing, action), action)
      ) {
        await setAttributesOffThread(fd, attributes, action).catch((error) => {
          if (!mayBePartial(error)) throw error;
        });
      }
      this.#framing = framing;
    };
    // A blocking close may have restored the settings in the middle of the change.
    const changeOrUndo = (fd: number): Promise<void> =>
      change(fd).finally(() => {
        const { saved } = this.#undo;
        return this.#isClosed && saved &&
          setAttributesOffThread(fd, saved, action);
      });
    // Flow control alone spoils no byte, and changing it may be what frees a stalled write.
    const waits = Object.keys(given).some((name) => name !== "flowControl");
    if (!waits) return await this.#afterLines(changeOrUndo);
    await this.duplex.inTurn(async () => {
      if (!await this.#finishSending() && !given.flowControl) {
        const reason = "its output has stalled";
        throw failure(action, {
          syscall: "tcdrain",
          fd: this.#open(),
          code: "ETIMEDOUT",
          reason,
        });
      }
      await this.#afterLines(changeOrUndo);
    });
  }

  get #stallLimit(): number {
    return STALL_MILLISECONDS + 1000 * BLOCK_BITS / this.#framing.baudRate;
  }

  /** Yields while the driver makes progress with its queue. Says whether that is empty. */
  *#sending(): Generator<void, boolean> {
    let least = Infinity;
    let progressAt = 0;
    while (!this.#isClosed) {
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
  async #finishSending(): Promise<boolean> {
    const sending = this.#sending();
    let step;
    while (!(step = sending.next()).done) await sleep(QUEUE_CHECK_MILLISECONDS);
    if (!step.value || this.#isClosed) return false;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const stall = new Promise<boolean>((resolve) =>
      timer = setTimeout(resolve, this.#stallLimit, false)
    );
    try {
      return await Promise.race([
        stall,
        this.#drainHardware().catch(ignoreHangup).then(() => true),
      ]);
    } finally {
      clearTimeout(timer);
    }
  }

  async #close(): Promise<void> {
    await Promise.all([
      this.duplex.close(),
      this.#lastOfLines,
      this.#lastOfBreak,
    ]);
    let isSent = false;
    try {
      isSent = await this.#finishSending();
    } finally {
      if (!this.#isClosed) await this.#release(isSent);
    }
  }

  async #release(isSent: boolean): Promise<void> {
    const [fd, { lock }, action] = [
      this.#fd,
      this.#undo,
      `restore ${this.#path}`,
    ];
    let { saved } = this.#undo;
    this.#isClosed = true;
    try {
      if (!isSent) tcflush(fd, C.TCOFLUSH);
      if (!isSent && this.#drains > 0) {
        // Bytes that flow control holds inside an adapter cannot be dropped, only let go.
        const free = getAttributes(fd, action);
        saved ??= copy(free);
        toEdit({ crtscts: false, ixon: false })(free);
        await setAttributesOffThread(fd, free, action);
      }
      if (this.#inBreak) await setBreakOffThread(fd, false);
      if (saved) await setAttributesOffThread(fd, saved, action);
    } catch (error) {
      ignoreHangup(error);
    } finally {
      if (lock) unlock(fd);
      await closeOffThread(fd);
    }
  }

  close(): Promise<void> {
    return this.#closing ??= this.#close();
  }

  closeSync(): void {
    const [fd, { saved, lock }] = [this.#fd, this.#undo];
    this.#closing ??= this.duplex.close();
    const sending = this.#sending();
    let step;
    while (!(step = sending.next()).done) sleepSync(QUEUE_CHECK_MILLISECONDS);
    if (this.#isClosed) return;
    this.#isClosed = true;
    const isHeld = this.#framing.flowControl === "hardware" &&
      isLineDown(fd, C.TIOCM_CTS);
    const isSent = step.value && !isHeld;
    try {
      unlessHungUp(() => {
        if (!isSent) tcflush(fd, C.TCOFLUSH);
        if (this.#inBreak) endBreak(fd);
        const when = isSent ? C.TCSADRAIN : C.TCSANOW;
        if (saved) setAttributes(fd, when, saved, `restore ${this.#path}`);
      });
    } finally {
      if (lock) unlock(fd);
      // A driver that cannot drop its output holds the close up for half a minute.
      if (isSent) close(fd);
      else closeOffThread(fd);
    }
  }
}
