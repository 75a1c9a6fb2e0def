import type { Channel } from "../channel/channel.ts";
import type { WaitOptions } from "../channel/time_limit.ts";
import type { SerialFraming } from "./framing.ts";

/** The state of the modem lines that the other end controls. */
export interface SerialInputSignals {
  /** Whether the Data Carrier Detect (DCD) line is asserted. */
  dataCarrierDetect: boolean;
  /** Whether the Clear To Send (CTS) line is asserted. */
  clearToSend: boolean;
  /** Whether the Ring Indicator (RI) line is asserted. */
  ringIndicator: boolean;
  /** Whether the Data Set Ready (DSR) line is asserted. */
  dataSetReady: boolean;
}

/** The signals that this end controls. A signal that you omit keeps its current state. */
export interface SerialOutputSignals {
  /** Whether to assert the Data Terminal Ready (DTR) line. */
  dataTerminalReady?: boolean;
  /** Whether to assert the Request To Send (RTS) line. */
  requestToSend?: boolean;
  /**
   * Whether to hold the data line in the break condition. A break starts after the earlier writes
   * have been sent. It lasts until you set this to `false` or close the port.
   */
  break?: boolean;
}

/** Options for {@linkcode openSerial}. */
export interface SerialOptions extends SerialFraming {
  /**
   * Whether to lock the port against other programs. If another program has already locked it,
   * `openSerial` throws with the code `EBUSY`.
   *
   * The lock uses both `flock`, which cooperating programs check, and `TIOCEXCL`, which makes any
   * later open fail except one by root.
   *
   * @default {false}
   */
  lock?: boolean;
  /**
   * Whether closing the port lowers DTR and RTS. By default, the port keeps its current setting. A
   * value that you pass stays in effect after the close, even if `restore` is `true`.
   *
   * Pass `false` for a board that resets each time the port is opened, such as an Arduino.
   */
  hupcl?: boolean;
  /**
   * Whether closing the port restores the settings that it had before it was opened.
   *
   * @default {true}
   */
  restore?: boolean;
  /**
   * The state to set on DTR and RTS as soon as the port is open. Linux asserts both lines at every
   * open, so this option can shorten that pulse but cannot prevent it.
   */
  signals?: Omit<SerialOutputSignals, "break">;
}

/**
 * An open serial port, as {@linkcode openSerial} returns it. The names of its streams and signals
 * follow the Web Serial API.
 *
 * The `readable` stream ends when the port is closed. It fails with the code `EIO` if the device is
 * unplugged. After you cancel it, `readable` returns a new stream that continues with the unread
 * data.
 */
export interface SerialPort extends Channel, Disposable, AsyncDisposable {
  /** The port's descriptor. It is non-blocking and close-on-exec. */
  readonly fd: number;
  /**
   * Reads the modem lines that the other end controls.
   *
   * @returns A promise of the state of DCD, CTS, RI and DSR.
   * @throws {TermiosError} With the code `ENOTTY` if the device has no modem lines (as with a
   * pseudo-terminal), `EBADF` if the port is closed, or `EIO` if the device has been unplugged.
   *
   * @example Check for a carrier
   * ```ts no-run
   * import { openSerial } from "@ttykit/termios/serial";
   *
   * await using port = openSerial("/dev/ttyUSB0", { baudRate: 9600 });
   * const { dataCarrierDetect } = await port.getSignals();
   * console.log(dataCarrierDetect ? "Connected" : "No carrier");
   * ```
   */
  getSignals(): Promise<SerialInputSignals>;
  /**
   * Sets the DTR and RTS lines, and starts or ends a break.
   *
   * DTR is set first, then RTS, then the break. Only the start of a break waits until the earlier
   * writes have been sent.
   *
   * @param signals The signals to change. The others keep their state.
   * @returns A promise that resolves when the driver has made the changes.
   * @throws {TermiosError} With the code `ENOTTY` if the device has no modem lines (as with a
   * pseudo-terminal), `EBADF` if the port is closed, or `EIO` if the device has been unplugged.
   * @throws {TypeError} If `signals` has an unknown name, or a value that is not a boolean.
   *
   * @example Reset a board with a pulse on DTR
   * ```ts no-run
   * import { openSerial } from "@ttykit/termios/serial";
   *
   * await using port = openSerial("/dev/ttyUSB0", { baudRate: 115200 });
   * await port.setSignals({ dataTerminalReady: false });
   * await new Promise((resolve) => setTimeout(resolve, 100));
   * await port.setSignals({ dataTerminalReady: true });
   * ```
   *
   * @example Send a break of 100 milliseconds
   * ```ts
   * import { openSerial } from "@ttykit/termios/serial";
   *
   * await using port = openSerial("/dev/ttyUSB0", { baudRate: 9600 });
   * await port.setSignals({ break: true });
   * await new Promise((resolve) => setTimeout(resolve, 100));
   * await port.setSignals({ break: false });
   * ```
   */
  setSignals(signals: SerialOutputSignals): Promise<void>;
  /**
   * Changes the rate, the framing or the flow control of the open port.
   *
   * The change waits until the earlier writes have been sent, unless it changes only `flowControl`.
   * If the driver refuses a setting, the port keeps all its previous settings.
   *
   * @param changes The options to change. The others keep their current values.
   * @returns A promise that resolves when the new settings are in effect.
   * @throws {TermiosError} If the change fails. The usual codes are:
   * - `EINVAL`: the driver refuses a setting. The message names the setting.
   * - `ETIMEDOUT`: the earlier output has stalled, and `changes` does not include `flowControl`.
   * - `ENOTSUP`: this operating system has no mark or space parity.
   * - `EBADF`: the port is closed.
   * - `EIO`: the device has been unplugged.
   * @throws {TypeError} If an option is unknown or has the wrong type.
   * @throws {RangeError} If the value of an option is not one that the option accepts.
   *
   * @example Switch to a higher rate
   * ```ts
   * import { openSerial } from "@ttykit/termios/serial";
   *
   * await using port = openSerial("/dev/ttyUSB0", { baudRate: 9600 });
   * await port.write("AT+IPR=115200\r");
   * await port.expect("OK");
   * await port.update({ baudRate: 115200 });
   * ```
   */
  update(changes: Partial<SerialFraming>): Promise<void>;
  /**
   * Discards the input that has arrived but has not been read. That includes the input in the
   * kernel, and the input that a pending call such as `expect` has already searched. It does not
   * affect output.
   *
   * @throws {TermiosError} With the code `EBADF` if the port is closed, or `EIO` if the device has
   * been unplugged.
   *
   * @example Discard old input before a request
   * ```ts
   * import { openSerial } from "@ttykit/termios/serial";
   *
   * await using port = openSerial("/dev/ttyUSB0", { baudRate: 9600 });
   * port.flush();
   * await port.write("AT\r");
   * await port.expect("OK");
   * ```
   */
  flush(): void;
  /**
   * Waits until everything that was written before this call has been sent. Later writes wait until
   * the drain has finished.
   *
   * @param options A time limit and an abort signal. By default there is no time limit.
   * @returns A promise that resolves when the driver reports that all the data has been sent.
   * @throws {TermiosError} With the code `EBADF` if the port is closed, or `EIO` if the device has
   * been unplugged.
   * @throws {Error} With the `code` `"ETIMEDOUT"` if the time limit passes.
   * @throws {TypeError} If an option is unknown or has the wrong type.
   * @throws {RangeError} If `options.timeout` is negative or `NaN`.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Wait until a command has been sent
   * ```ts
   * import { openSerial } from "@ttykit/termios/serial";
   *
   * await using port = openSerial("/dev/ttyUSB0", { baudRate: 9600 });
   * await port.write("ATZ\r");
   * await port.drain({ timeout: 2000 });
   * ```
   */
  drain(options?: WaitOptions): Promise<void>;
  /**
   * This signature lets the method be a callback, as in `written.then(port.drain)`.
   *
   * @ignore
   */
  drain(): Promise<void>;
  /**
   * Waits for the driver to send the output that it holds, restores the previous settings, and
   * closes the port. It is safe to call this method again.
   *
   * - Pending writes reject with the code `EBADF`, so await them first.
   * - Output that makes no progress for about two seconds is discarded. At low rates the limit is
   *   longer.
   * - The settings are not restored if the port was opened with `restore: false`.
   *
   * An `await using` declaration calls this method at the end of its block. A `using` declaration
   * also closes the port, but blocks the thread while it waits.
   *
   * @returns A promise that resolves when the port is closed.
   * @throws {TermiosError} If the driver reports an error while the output is sent or the settings
   * are restored. The port is still closed. An unplugged device is not an error here.
   *
   * @example Close without an `await using` declaration
   * ```ts
   * import { openSerial } from "@ttykit/termios/serial";
   *
   * const port = openSerial("/dev/ttyUSB0", { baudRate: 9600 });
   * try {
   *   await port.write("ATZ\r");
   * } finally {
   *   await port.close();
   * }
   * ```
   */
  close(): Promise<void>;
}
