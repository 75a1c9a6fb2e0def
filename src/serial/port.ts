// What can be done with an open serial line, and in which order.

import { closedFailure, failure } from "../../ffi/libc/errors.ts";
import { C } from "../../ffi/os/platform.ts";
import {
  checkOptionalLimit,
  unlessAborted,
  type WaitOptions,
  withinLimit,
} from "../channel/time_limit.ts";
import type { Place } from "../channel/write_queue.ts";
import { InputRecord } from "../sources/records/record.ts";
import { checkBoolean, checkObject } from "../util/check.ts";
import { tcflush } from "../posix/line_control.ts";
import { mayBePartial } from "../settings/verified.ts";
import {
  getModemLines,
  setAttributesOffThread,
  setBreakOffThread,
  setModemLineOffThread,
} from "./driver.ts";
import {
  changeLine,
  FRAMING_NAMES,
  framingEdit,
  type SerialFraming,
} from "./framing.ts";
import { Line } from "./line.ts";
import type { SerialInputSignals, SerialOutputSignals } from "./types.ts";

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

export class Port extends Line {
  /** The end of the latest call for the modem lines, and for the break. Each kind keeps its order. */
  #lastOfLines: Promise<unknown> = Promise.resolve();
  #lastOfBreak: Promise<unknown> | undefined;
  #closing: Promise<void> | undefined;
  /** The places that drains hold in the write queue. A close must not wait for those. */
  readonly #drainPlaces = new Set<Place>();

  /** Makes `call` after the earlier ones. */
  #afterLines<T>(call: (fd: number) => Promise<T>): Promise<T> {
    const earlier = this.#lastOfLines;
    const result = this.onDuplicate((fd) => earlier.then(() => call(fd)));
    this.#lastOfLines = Promise.allSettled([earlier, result]);
    return result;
  }

  #refuseIfClosing(): void {
    if (this.#closing) throw closedFailure(`use ${this.path}`, "ioctl");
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
      if (isOn) await this.untilQueueEmpty(() => this.#refuseIfClosing());
      // Closing has ended the break already.
      else if (this.isClosed) return;
      await this.onDuplicate(async (fd) => {
        await setBreakOffThread(fd, isOn);
        // A blocking close may have tried to end the break before it began.
        if (isOn && this.isClosed) await setBreakOffThread(fd, false);
      });
      this.inBreak = isOn;
    };
    // A break comes after the earlier writes. Its end must not wait for later ones.
    const breaking = isOn ? this.duplex.inTurn(setBreak) : setBreak();
    this.#lastOfBreak = Promise.allSettled([breaking]);
    await Promise.all([earlier, breaking]);
  }

  async #drainInTurn(signal: AbortSignal | undefined): Promise<void> {
    this.open();
    const place = this.duplex.writeQueue.join();
    this.#drainPlaces.add(place);
    if (this.duplex.isClosed) place.leave();
    try {
      if (place.turn) await unlessAborted(place.turn, signal);
      await this.untilQueueEmpty(() => signal?.throwIfAborted());
      await this.drainHardware(signal);
    } finally {
      this.#drainPlaces.delete(place);
      place.leave();
    }
  }

  async drain(options: WaitOptions): Promise<void> {
    await withinLimit(
      checkOptionalLimit(options),
      `drain ${this.path}`,
      () => "not all has been sent",
      (signal) => this.#drainInTurn(signal),
    );
  }

  flush(): void {
    const fd = this.open();
    const { incoming } = this.duplex;
    if (this.isDriverLocked) {
      // A read is no ioctl, so it works while the driver is locked.
      incoming.catchUp();
      for (const record of InputRecord.given(fd)) record.noteFlushed();
    } else {
      tcflush(fd, C.TCIFLUSH);
    }
    incoming.clear();
  }

  #stalled(action: string): Error {
    return failure(action, {
      syscall: "tcdrain",
      fd: this.open(),
      code: "ETIMEDOUT",
      reason: "its output has stalled",
    });
  }

  /** Waits until the writes before `place` have been sent or have stalled, and says which. */
  async #sendUpTo({ turn }: Place): Promise<boolean> {
    let isFirst = turn === undefined;
    turn?.then(() => isFirst = true);
    return await this.whileSending(() => isFirst) && await this.finishSending();
  }

  async update(changes: Partial<SerialFraming>): Promise<void> {
    checkObject("changes", changes, FRAMING_NAMES);
    const action = `update ${this.path}`;
    const given = Object.fromEntries(
      Object.entries(changes).filter(([, value]) => value !== undefined),
    );
    framingEdit({ ...this.framing, ...given }, action);
    this.#refuseIfClosing();
    const change = async (fd: number): Promise<void> => {
      this.open();
      const framing = { ...this.framing, ...given };
      for (
        const attributes of changeLine(fd, framingEdit(framing, action), action)
      ) {
        await setAttributesOffThread(fd, attributes, action).catch((error) => {
          if (!mayBePartial(error)) throw error;
        });
      }
      this.framing = framing;
    };
    // A blocking close may have restored the settings in the middle of the change.
    const changeOrUndo = (fd: number): Promise<void> =>
      change(fd).finally(() => {
        const { saved } = this.undo;
        return this.isClosed && saved &&
          setAttributesOffThread(fd, saved, action);
      });
    // Flow control alone spoils no byte, and changing it may be what frees a stalled write.
    const waits = Object.keys(given).some((name) => name !== "flowControl");
    const place = waits ? this.duplex.writeQueue.join() : undefined;
    try {
      const isSent = !place || await this.#sendUpTo(place);
      if (!isSent && !given.flowControl) throw this.#stalled(action);
      const isFree = !this.isDriverLocked ||
        await this.whileSending(() => !this.isDriverLocked);
      if (!isFree) throw this.#stalled(action);
      await this.#afterLines(changeOrUndo);
    } finally {
      place?.leave();
    }
  }

  #closeDuplex(): Promise<void> {
    for (const place of this.#drainPlaces) place.leave();
    return this.duplex.close();
  }

  async #close(): Promise<void> {
    await Promise.all([
      this.#closeDuplex(),
      this.#lastOfLines,
      this.#lastOfBreak,
    ]);
    let isSent = false;
    try {
      isSent = await this.finishSending();
    } finally {
      if (!this.isClosed) await this.release(isSent);
    }
  }

  close(): Promise<void> {
    return this.#closing ??= this.#close();
  }

  closeSync(): void {
    this.#closing ??= this.#closeDuplex();
    this.releaseSync();
  }
}
