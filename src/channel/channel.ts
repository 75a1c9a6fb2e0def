import { checkBufferSource } from "../util/check.ts";
import type { Duplex } from "./duplex.ts";
import { expect, type ExpectOptions, match } from "./expect.ts";
import { read, readUntil, readUntilIdle } from "./read_bytes.ts";
import { checkOptionalLimit, type WaitOptions } from "./time_limit.ts";
import type { Sendable } from "./writable.ts";

/**
 * The methods and streams that exchange data with a child process, a pseudo-terminal or a serial
 * device. `PtyProcess`, `Pty` and `SerialPort` all extend this interface.
 *
 * These rules apply to `read`, `readUntil`, `readUntilIdle`, `expect` and `match`:
 *
 * - A call consumes the data up to the end of what it returns. The rest stays for the next call or
 *   for `readable`, so you can mix them.
 * - A call that rejects consumes nothing.
 * - Only one such call, or one reader of `readable`, can be active at a time.
 * - If the `onOutput` option of `spawnPty` throws, a call that needs more output rejects with that
 *   error.
 */
export interface Channel {
  /**
   * The bytes that arrive from the other end, as a stream. While it has a reader, the methods that
   * read reject with a `TypeError`.
   *
   * If you cancel the stream of a child process, the child's later output is discarded. If you
   * cancel that of a `Pty` or a `SerialPort`, this property returns a new stream that continues
   * with the unread data.
   */
  readonly readable: ReadableStream<Uint8Array>;
  /**
   * A stream that sends bytes, or text as UTF-8, to the other end. Its chunks and the calls of
   * `write` are sent in the order in which you make them.
   *
   * Once the stream has been closed, aborted or has failed, this property returns a new one. So you
   * can pipe to it more than once.
   */
  readonly writable: WritableStream<Sendable>;
  /**
   * Sends text or bytes to the other end. Writes are sent in the order of the calls.
   *
   * The call waits while the other end accepts no more data. After a timeout or an abort, the rest
   * of `data` is not sent, and later writes work as usual.
   *
   * @param data The bytes, or text to send as UTF-8.
   * @param options A time limit and an abort signal. By default there is no time limit.
   * @returns A promise that resolves when the kernel has accepted all of `data`. The other end may
   * not have received it yet.
   * @throws {TermiosError} With the code `EBADF` if the channel is closed. With the code `EIO` if a
   * serial device has been unplugged, or if a child has ended and its terminal accepts no more
   * input.
   * @throws {Error} With the `code` `"ETIMEDOUT"` if the time limit passes. The message says how
   * many bytes were sent.
   * @throws {TypeError} If `data` or an option has the wrong type, or an option is unknown.
   * @throws {RangeError} If `options.timeout` is negative or `NaN`.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Type a line into a program
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("sh");
   * await child.write("exit 3\n");
   * console.log((await child.wait()).code); // 3
   * ```
   */
  write(data: Sendable, options?: WaitOptions): Promise<void>;
  /**
   * This signature lets the method be a callback, as in `lines.forEach(child.write)`.
   *
   * @ignore
   */
  write(data: Sendable): Promise<void>;
  /**
   * Waits for an exact number of bytes, and returns them. If the call rejects, it consumes nothing.
   *
   * @param count How many bytes to read.
   * @param options A time limit and an abort signal. The default limit is 10 seconds.
   * @returns A promise of exactly `count` bytes.
   * @throws {Error} With the `code` `"ETIMEDOUT"` if the time limit passes, or `"EOF"` if no more
   * data can arrive. The message shows the last data that arrived.
   * @throws {TermiosError} With the code `EIO` if a serial device has been unplugged.
   * @throws {TypeError} If an argument has the wrong type, or an option is unknown. Also if another
   * call is already reading, or `readable` has a reader.
   * @throws {RangeError} If `count` is not an integer from 0 to 2147483647, or `options.timeout` is
   * negative or `NaN`.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Read a reply of a fixed length
   * ```ts
   * import { openSerial } from "@ttykit/termios/serial";
   *
   * await using port = openSerial("/dev/ttyUSB0", { baudRate: 9600 });
   * await port.write(Uint8Array.of(0x01, 0x03));
   * console.log(await port.read(4, { timeout: 2000 }));
   * ```
   */
  read(count: number, options?: WaitOptions): Promise<Uint8Array>;
  /**
   * Waits for a delimiter, and returns the bytes up to it. The bytes are not decoded, so this
   * method suits binary protocols. If the call rejects, it consumes nothing.
   *
   * @param delimiter The bytes to wait for, or text to wait for as UTF-8.
   * @param options A time limit and an abort signal. The default limit is 10 seconds.
   * @returns A promise of the bytes up to and including the first `delimiter`.
   * @throws {Error} With the `code` `"ETIMEDOUT"` if the time limit passes, or `"EOF"` if no more
   * data can arrive. The message shows the last data that arrived.
   * @throws {TermiosError} With the code `EIO` if a serial device has been unplugged.
   * @throws {TypeError} If an argument has the wrong type, or an option is unknown. Also if another
   * call is already reading, or `readable` has a reader.
   * @throws {RangeError} If `delimiter` is empty, or `options.timeout` is negative or `NaN`.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Read one line as bytes
   * ```ts
   * import { openSerial } from "@ttykit/termios/serial";
   *
   * await using port = openSerial("/dev/ttyUSB0", { baudRate: 9600 });
   * await port.write("AT\r");
   * console.log(await port.readUntil("\r\n"));
   * ```
   */
  readUntil(
    delimiter: string | Uint8Array,
    options?: WaitOptions,
  ): Promise<Uint8Array>;
  /**
   * Waits for at least one byte, and returns all that arrives until the other end is silent. Use it
   * for a protocol that ends a frame by a pause, such as Modbus RTU. If the call rejects, it
   * consumes nothing.
   *
   * Only silence during the call counts. Two frames that have both arrived before it come back as
   * one.
   *
   * @param milliseconds How long a silence ends the data.
   * @param options A time limit for the whole call, and an abort signal. The default limit is 10
   * seconds.
   * @returns A promise of the bytes. The end of the data counts as silence.
   * @throws {Error} With the `code` `"ETIMEDOUT"` if the time limit passes, or `"EOF"` if no byte
   * can arrive. The message shows the last bytes that arrived.
   * @throws {TermiosError} With the code `EIO` if a serial device has been unplugged.
   * @throws {TypeError} If an argument has the wrong type, or an option is unknown. Also if another
   * call is already reading, or `readable` has a reader.
   * @throws {RangeError} If `milliseconds` or `options.timeout` is negative or `NaN`.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Read a reply of unknown length
   * ```ts
   * import { openSerial } from "@ttykit/termios/serial";
   *
   * await using port = openSerial("/dev/ttyUSB0", { baudRate: 9600 });
   * await port.write(Uint8Array.of(0x01, 0x11, 0xc0, 0x2c));
   * console.log(await port.readUntilIdle(20));
   * ```
   */
  readUntilIdle(
    milliseconds: number,
    options?: WaitOptions,
  ): Promise<Uint8Array>;
  /**
   * Waits until the incoming text matches a pattern, and returns the text up to the end of the
   * match. The bytes are decoded as UTF-8.
   *
   * The data after the match stays for the next call or for `readable`. If the call rejects, it
   * consumes nothing. While it waits, it keeps only the newest chunk and the 1 MiB before that
   * chunk, and discards older data.
   *
   * A regular expression is tested each time a chunk arrives, so end it with a delimiter. For
   * example, `/T=(\d+)\r\n/` waits for the whole number, but `/T=(\d+)/` may match only its first
   * digits.
   *
   * @param pattern The exact text, or a regular expression.
   * @param options A time limit, an abort signal, and whether to ignore control sequences. The
   * default limit is 10 seconds.
   * @returns A promise of the text before the match, followed by the match itself.
   * @throws {Error} With the `code` `"ETIMEDOUT"` if the time limit passes, or `"EOF"` if no more
   * data can arrive. The message shows the last data that arrived.
   * @throws {TermiosError} With the code `EIO` if a serial device has been unplugged.
   * @throws {TypeError} If an argument has the wrong type, or an option is unknown. Also if another
   * call is already reading, or `readable` has a reader.
   * @throws {RangeError} If `options.timeout` is negative or `NaN`.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Answer a prompt
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("sh", {
   *   args: ["-c", 'printf "Name? "; read name; echo "Hi, $name"'],
   * });
   * await child.expect("Name? ");
   * await child.write("Ada\n");
   * await child.expect("Hi, Ada");
   * ```
   */
  expect(pattern: string | RegExp, options?: ExpectOptions): Promise<string>;
  /**
   * Waits until the incoming text matches a regular expression, and returns the match with its
   * groups. It waits and consumes data in the same way as {@linkcode Channel.expect}.
   *
   * @param pattern The regular expression. End it with a delimiter, so that it cannot match a reply
   * that is still incomplete.
   * @param options A time limit, an abort signal, and whether to ignore control sequences. The
   * default limit is 10 seconds.
   * @returns A promise of the match, in the form that `pattern.exec` returns.
   * @throws {Error} With the `code` `"ETIMEDOUT"` if the time limit passes, or `"EOF"` if no more
   * data can arrive. The message shows the last data that arrived.
   * @throws {TermiosError} With the code `EIO` if a serial device has been unplugged.
   * @throws {TypeError} If an argument has the wrong type, or an option is unknown. Also if another
   * call is already reading, or `readable` has a reader.
   * @throws {RangeError} If `options.timeout` is negative or `NaN`.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Extract numbers from the output
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("stty", { args: ["size"] });
   * const [, rows, columns] = await child.match(/(\d+) (\d+)\r\n/);
   * console.log(rows, columns); // 24 80
   * ```
   */
  match(pattern: RegExp, options?: ExpectOptions): Promise<RegExpExecArray>;
}

/** Adds `own` to a channel over `duplex`. */
export function channelWith<T extends object>(
  duplex: Duplex,
  own: T,
): Channel & T {
  const { incoming } = duplex;
  const channel: Channel = {
    get readable() {
      return incoming.readable;
    },
    get writable() {
      return duplex.writable;
    },
    async write(data: Sendable, options: WaitOptions = {}) {
      await duplex.write(
        checkBufferSource("data", data),
        checkOptionalLimit(options),
      );
    },
    read: (count, options = {}) => read(incoming, count, options),
    readUntil: (delimiter, options = {}) =>
      readUntil(incoming, delimiter, options),
    readUntilIdle: (milliseconds, options = {}) =>
      readUntilIdle(incoming, milliseconds, options),
    expect: (pattern, options = {}) => expect(incoming, pattern, options),
    match: (pattern, options = {}) => match(incoming, pattern, options),
  };
  return Object.assign(channel, own);
}
