import type { Attributes } from "../../ffi/termios_struct.ts";
import { close, closingOnError, openTerminal } from "../../ffi/descriptors.ts";
import { closedFailure, unlessHungUp } from "../../ffi/errors.ts";
import { C } from "../../ffi/platform.ts";
import { drainOffThread, sleep, sleepSync } from "../../ffi/poll.ts";
import { setAttributes } from "../../ffi/termios_calls.ts";
import {
  getModemLines,
  queuedOutput,
  setBreak,
  setModemLine,
} from "../../ffi/tty.ts";
import { checkBoolean, checkCString, checkObject } from "../check.ts";
import { Duplex } from "../io/duplex.ts";
import { tcdrain, tcflush } from "../posix/line_control.ts";
import { setUp } from "../posix/verified.ts";
import { lineEdit, OPTION_OF, type SerialOptions } from "./framing.ts";

/** The modem lines that the other end drives. */
export interface SerialInputSignals {
  /** DCD. */
  dataCarrierDetect: boolean;
  /** CTS. */
  clearToSend: boolean;
  /** RI. */
  ringIndicator: boolean;
  /** DSR. */
  dataSetReady: boolean;
}

/** The lines that this end drives. One left out stays as it is. */
export interface SerialOutputSignals {
  /** DTR. */
  dataTerminalReady?: boolean;
  /** RTS. */
  requestToSend?: boolean;
  /** Holds the data line in the break condition. */
  break?: boolean;
}

/** An open serial line, in Web Serial's words. */
export interface SerialPort extends Disposable, AsyncDisposable {
  /** Its descriptor, which is non-blocking and close-on-exec. */
  readonly fd: number;
  /** What arrives. It fails if the device is unplugged, and ends on closing. */
  readonly readable: ReadableStream<Uint8Array>;
  /** What to send, text as UTF-8. A write resolves once the driver has the bytes. */
  readonly writable: WritableStream<Uint8Array | string>;
  /** Reads the modem lines. */
  getSignals(): Promise<SerialInputSignals>;
  /** Sets the modem lines and the break condition. */
  setSignals(signals: SerialOutputSignals): Promise<void>;
  /** Resolves once everything written so far has been sent. */
  drain(): Promise<void>;
  /**
   * Lets the driver send what it has, restores the settings and closes. Pending
   * writes fail, and stalled output is dropped. Safe to repeat. `await using`
   * does the same, and `using` does it blocking the thread.
   */
  close(): Promise<void>;
}

const QUEUE_CHECK_MILLISECONDS = 5;
const STALL_MILLISECONDS = 2000;

/** Some drivers report their queue only as each block of this size goes out. */
const BLOCK_BITS = 512 * 10;

class Port implements SerialPort {
  readonly fd: number;
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Uint8Array | string>;
  readonly #path: string;
  readonly #saved: Attributes;
  readonly #duplex: Duplex;
  readonly #stallLimit: number;
  #closing: Promise<void> | undefined;
  #closed = false;
  #inBreak = false;

  constructor(fd: number, path: string, saved: Attributes, baudRate: number) {
    this.fd = fd;
    this.#path = path;
    this.#saved = saved;
    this.#stallLimit = STALL_MILLISECONDS + 1000 * BLOCK_BITS / baudRate;
    this.#duplex = new Duplex(fd, "line", path);
    this.readable = this.#duplex.incoming.readable;
    this.writable = this.#duplex.writable;
  }

  /** The descriptor, unless its number may belong to another file by now. */
  #open(): number {
    if (!this.#closed) return this.fd;
    throw closedFailure(`use ${this.#path}`, "ioctl");
  }

  // deno-lint-ignore require-await -- errors must reject, as in Web Serial
  async getSignals(): Promise<SerialInputSignals> {
    const lines = getModemLines(this.#open());
    return {
      dataCarrierDetect: (lines & C.TIOCM_CD) !== 0,
      clearToSend: (lines & C.TIOCM_CTS) !== 0,
      ringIndicator: (lines & C.TIOCM_RI) !== 0,
      dataSetReady: (lines & C.TIOCM_DSR) !== 0,
    };
  }

  // deno-lint-ignore require-await -- errors must reject, as in Web Serial
  async setSignals(signals: SerialOutputSignals): Promise<void> {
    checkObject("signals", signals, [
      "dataTerminalReady",
      "requestToSend",
      "break",
    ]);
    for (const [name, value] of Object.entries(signals)) {
      if (value !== undefined) checkBoolean(name, value);
    }
    const fd = this.#open();
    const { dataTerminalReady, requestToSend, break: inBreak } = signals;
    if (dataTerminalReady !== undefined) {
      setModemLine(fd, C.TIOCM_DTR, dataTerminalReady);
    }
    if (requestToSend !== undefined) {
      setModemLine(fd, C.TIOCM_RTS, requestToSend);
    }
    if (inBreak === undefined) return;
    setBreak(fd, inBreak);
    this.#inBreak = inBreak;
  }

  async drain(): Promise<void> {
    // tcdrain cannot be cancelled, and under flow control it may never return.
    // So it gets only the last few bytes, which are already in the hardware.
    do await sleep(QUEUE_CHECK_MILLISECONDS); while (
      queuedOutput(this.#open()) > 0 || this.#duplex.isWriting
    );
    // The other thread's errno is out of reach, so a failure is repeated here.
    if (!await drainOffThread(this.#open())) tcdrain(this.#open());
  }

  /** Yields while the driver is still making progress with its queue. */
  *#sending(): Generator<void> {
    let least = Infinity;
    let progressAt = 0;
    while (!this.#closed) {
      let queued = 0;
      unlessHungUp(() => queued = queuedOutput(this.fd));
      if (queued === 0) return;
      if (queued < least) [least, progressAt] = [queued, performance.now()];
      if (performance.now() - progressAt > this.#stallLimit) {
        return unlessHungUp(() => tcflush(this.fd, C.TCOFLUSH));
      }
      yield;
    }
  }

  #restoreAndClose(): void {
    if (this.#closed) return;
    this.#closed = true;
    try {
      unlessHungUp(() => {
        if (this.#inBreak) setBreak(this.fd, false);
        setAttributes(
          this.fd,
          C.TCSADRAIN,
          this.#saved,
          `restore ${this.#path}`,
        );
      });
    } finally {
      close(this.fd);
    }
  }

  async #close(): Promise<void> {
    await this.#duplex.close();
    try {
      for (const _ of this.#sending()) await sleep(QUEUE_CHECK_MILLISECONDS);
    } finally {
      this.#restoreAndClose();
    }
  }

  close(): Promise<void> {
    return this.#closing ??= this.#close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  [Symbol.dispose](): void {
    this.#closing ??= this.#duplex.close();
    try {
      for (const _ of this.#sending()) sleepSync(QUEUE_CHECK_MILLISECONDS);
    } finally {
      this.#restoreAndClose();
    }
  }
}

/**
 * Opens a serial line in raw mode, without waiting for a carrier and without
 * making it the controlling terminal. A setting that the driver refuses is an
 * error that names it.
 *
 * @example
 * ```ts
 * import { openSerial } from "@ttykit/termios/serial";
 *
 * await using port = openSerial("/dev/ttyUSB0", { baudRate: 250000 });
 * await port.writable.getWriter().write("M115\n");
 * ```
 */
export function openSerial(path: string, options: SerialOptions): SerialPort {
  checkCString("path", path);
  const edit = lineEdit(options);
  const fd = openTerminal(path, { nonblocking: true });
  const saved = closingOnError(
    [fd],
    () => setUp(fd, edit, `set up ${path}`, OPTION_OF),
  );
  return new Port(fd, path, saved, options.baudRate);
}
