// The public interface of a portable terminal.

import type { WindowSize } from "../../ffi/libc/tty.ts";
import type {
  BytesOptions,
  DetailOptions,
  ExtraEventOptions,
  PasswordOptions,
  ReadEventsOptions,
  ReadOptions,
} from "../input/options.ts";
import type {
  DetailedInputEvent,
  DetailedKeyEvent,
  InputEvent,
  InputStream,
  KeyEvent,
  ResizeEvent,
  ResumeEvent,
  ThemeEvent,
  WithBytes,
} from "../keys/events.ts";
import type { QueryOptions } from "../query/ask.ts";
import type { TerminalCapabilities } from "../reader/capabilities.ts";
import type { CursorPosition, TerminalColors } from "../reader/questions.ts";
import type { Size } from "../settings/size.ts";
import type { Handle } from "../util/handle.ts";
import type { PortableMode, PortableModeOptions } from "./mode_types.ts";

/**
 * How a {@linkcode PortableTerminal} is reached.
 *
 * - `"native"`: through the main entry point, with the whole guard.
 * - `"runtime"`: through the runtime's own raw mode and stdin, with no permission.
 * - `"stream"`: through a pair of streams.
 */
export type TerminalKind = "native" | "runtime" | "stream";

/** The options that every reader of a {@linkcode PortableTerminal} accepts. */
export type PortableReadOptions = Omit<ReadOptions, "fd">;

/** The options that every query of a {@linkcode PortableTerminal} accepts. */
export type PortableQueryOptions = Omit<QueryOptions, "fd">;

/**
 * A terminal, wherever it is. {@linkcode openTerminal} and {@linkcode connectTerminal} return one.
 *
 * Its readers, modes and queries work as the functions of the same names in `@ttykit/termios` and
 * `@ttykit/termios/query` do, without the option `fd`. Declare it with `using`, or call its
 * `close()` method.
 */
export interface PortableTerminal extends Disposable, AsyncDisposable {
  /** How the terminal is reached. */
  readonly kind: TerminalKind;
  /**
   * Waits for one key and returns it. Key releases and other events are skipped.
   *
   * @typeParam Detail The type of `options.detail`. It is inferred.
   * @typeParam Bytes The type of `options.bytes`. It is inferred.
   * @param options The time limits, an abort signal, the guard, and what to add to the key.
   * @returns The key, or `null` if `options.timeout` passes, or the terminal hangs up or is closed.
   * @throws {Error} With the code `EBUSY` if another read is waiting, or `EBADF` if the terminal
   * has been closed.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   * @throws {unknown} The reason of `options.signal` if that is aborted, or the error of a stream.
   *
   * @example Wait five seconds for a key
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * console.log(await terminal?.readKey({ timeout: 5000 }));
   * ```
   */
  readKey<Detail extends boolean = false, Bytes extends boolean = false>(
    options?: PortableReadOptions & DetailOptions<Detail> & BytesOptions<Bytes>,
  ): Promise<
    WithBytes<Detail extends true ? DetailedKeyEvent : KeyEvent, Bytes> | null
  >;
  /**
   * Returns a stream of the keys that the user presses.
   *
   * It ends when you leave its loop, when `options.timeout` passes, or when the terminal hangs up
   * or is closed. Unread keys remain for the next reader.
   *
   * @typeParam Detail The type of `options.detail`. It is inferred.
   * @typeParam Bytes The type of `options.bytes`. It is inferred.
   * @param options The time limits, an abort signal, the guard, and what to add to each key.
   * @returns A stream of keys, for use in a `for await` loop.
   * @throws {Error} With the code `EBUSY` if another read is waiting, or `EBADF` if the terminal
   * has been closed.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   * @throws {unknown} The reason of `options.signal` if that is aborted, or the error of a stream.
   *
   * @example Print keys until q is pressed
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * for await (const { key } of terminal?.readKeys() ?? []) {
   *   if (key === "q") break;
   *   terminal?.write(`${key}\r\n`);
   * }
   * ```
   */
  readKeys<Detail extends boolean = false, Bytes extends boolean = false>(
    options?: PortableReadOptions & DetailOptions<Detail> & BytesOptions<Bytes>,
  ): InputStream<
    WithBytes<Detail extends true ? DetailedKeyEvent : KeyEvent, Bytes>
  >;
  /**
   * Returns a stream of keys and other events, such as pastes, mouse reports and new sizes.
   *
   * The reports that the options ask for are on until the stream ends. It ends as that of
   * `readKeys` does.
   *
   * @typeParam Detail The type of `options.detail`. It is inferred.
   * @typeParam Resize The type of `options.resize`. It is inferred.
   * @typeParam Resume The type of `options.resume`. It is inferred.
   * @typeParam Theme The type of `options.theme`. It is inferred.
   * @typeParam Bytes The type of `options.bytes`. It is inferred.
   * @param options The events to enable, and the options of every reader.
   * @returns A stream of events, for use in a `for await` loop. Check each event's `type`.
   * @throws {Error} With the code `EBUSY` if another read is waiting, or `EBADF` if the terminal
   * has been closed.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   * @throws {unknown} The reason of `options.signal` if that is aborted, or the error of a stream.
   *
   * @example Receive pastes
   * ```ts
   * import { matchesKey, openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * for await (const event of terminal?.readEvents({ paste: true }) ?? []) {
   *   if (matchesKey(event, "q")) break;
   *   if (event.type === "paste") console.log(event.text);
   * }
   * ```
   */
  readEvents<
    Detail extends boolean = false,
    Resize extends boolean = false,
    Resume extends boolean = false,
    Theme extends boolean = false,
    Bytes extends boolean = false,
  >(
    options?:
      & Omit<ReadEventsOptions, "fd">
      & DetailOptions<Detail>
      & ExtraEventOptions<Resize, Resume, Theme>
      & BytesOptions<Bytes>,
  ): InputStream<
    | WithBytes<Detail extends true ? DetailedInputEvent : InputEvent, Bytes>
    | (Resize extends true ? ResizeEvent : never)
    | (Resume extends true ? ResumeEvent : never)
    | (Theme extends true ? WithBytes<ThemeEvent, Bytes> : never)
  >;
  /**
   * Returns a stream of the bytes that the terminal sends, without decoding them. It ends as that
   * of `readKeys` does.
   *
   * @param options The time limit, an abort signal and the guard.
   * @returns A stream of chunks, for use in a `for await` loop. A chunk is never empty.
   * @throws {Error} With the code `EBUSY` if another read is waiting, or `EBADF` if the terminal
   * has been closed.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   * @throws {unknown} The reason of `options.signal` if that is aborted, or the error of a stream.
   *
   * @example Show the bytes of one key
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * for await (const bytes of terminal?.readBytes() ?? []) {
   *   console.log(bytes);
   *   break;
   * }
   * ```
   */
  readBytes(options?: PortableReadOptions): InputStream<Uint8Array>;
  /**
   * Shows a prompt and reads a line without showing what is typed.
   *
   * Ctrl-C sends SIGINT, even in raw mode. If the program handles that signal, or if the kind is
   * `"stream"`, it cancels the prompt.
   *
   * @param prompt The text to show, `"Password: "` by default.
   * @param options The mask, and the options of every reader. `timeout` applies to each key.
   * @returns The line without its line ending. It is `null` if the prompt is cancelled, if
   * `options.timeout` passes, or if the terminal hangs up or is closed.
   * @throws {Error} With the code `EILSEQ` if the line is not valid UTF-8, or `EMSGSIZE` if it
   * comes from a stream and has more than 1,048,576 characters.
   * @throws {Error} With the code `EBUSY` if another read is waiting, or `EBADF` if the terminal
   * has been closed.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   * @throws {unknown} The reason of `options.signal` if that is aborted, or the error of a stream.
   *
   * @example Read a token
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * const token = await terminal?.readPassword("Token: ", { mask: "*" });
   * console.log(token ? "Token received" : "No token");
   * ```
   */
  readPassword(
    prompt?: string,
    options?: Omit<PasswordOptions, "fd">,
  ): Promise<string | null>;
  /**
   * Enters raw mode, in which keys arrive at once and are not shown, and Ctrl-C and Ctrl-Z are
   * ordinary keys. Unlike with the main entry point's `rawMode`, output works as before.
   *
   * @param options The changes to the screen, and the guard.
   * @returns The mode. Declare it with `using`, or call its `restore()` method, to end it.
   * @throws {Error} With the code `EBADF` if the terminal has been closed, or `ENOTSUP` if the kind
   * is `"runtime"` and the watchdog was requested.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   *
   * @example Handle Ctrl-C as a key
   * ```ts
   * import { matchesKey, openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * using _mode = terminal?.rawMode({ hideCursor: true });
   * const isCancelled = matchesKey(await terminal?.readKey(), "ctrl+c");
   * terminal?.write(isCancelled ? "Cancelled\r\n" : "Done\r\n");
   * ```
   */
  rawMode(options?: PortableModeOptions): PortableMode;
  /**
   * Enters cbreak mode, in which keys arrive at once and are not shown, while Ctrl-C and Ctrl-Z
   * send their signals as usual. A stream has no signals, so there they are ordinary keys.
   *
   * @param options The changes to the screen, and the guard.
   * @returns The mode. Declare it with `using`, or call its `restore()` method, to end it.
   * @throws {Error} With the code `EBADF` if the terminal has been closed, or `ENOTSUP` if the kind
   * is `"runtime"` and the watchdog was requested.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   *
   * @example Keep typing hidden between two reads
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * using _mode = terminal?.cbreakMode();
   * await terminal?.readKey();
   * await terminal?.readKey();
   * ```
   */
  cbreakMode(options?: PortableModeOptions): PortableMode;
  /**
   * Asks the terminal where the cursor is.
   *
   * @param options The timeout and an abort signal.
   * @returns The row and the column, both counted from 1, or `null` if the terminal does not
   * answer.
   * @throws {Error} With the code `EBADF` if the terminal has been closed.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   * @throws {unknown} The reason of `options.signal` if that is aborted, or the error of a stream.
   *
   * @example Print the cursor's position
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * console.log(await terminal?.cursorPosition());
   * ```
   */
  cursorPosition(
    options?: PortableQueryOptions,
  ): Promise<CursorPosition | null>;
  /**
   * Asks the terminal for its default text and background colours.
   *
   * @param options The timeout and an abort signal.
   * @returns Both colours. One that the terminal does not report is `null`.
   * @throws {Error} With the code `EBADF` if the terminal has been closed.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   * @throws {unknown} The reason of `options.signal` if that is aborted, or the error of a stream.
   *
   * @example Print the background colour
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * console.log((await terminal?.terminalColors())?.background);
   * ```
   */
  terminalColors(options?: PortableQueryOptions): Promise<TerminalColors>;
  /**
   * Asks the terminal which flags of the kitty keyboard protocol are on.
   *
   * @param options The timeout and an abort signal.
   * @returns The sum of the flags, or `null` if the terminal lacks the protocol.
   * @throws {Error} With the code `EBADF` if the terminal has been closed.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   * @throws {unknown} The reason of `options.signal` if that is aborted, or the error of a stream.
   *
   * @example Print the flags
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * console.log(await terminal?.kittyFlags());
   * ```
   */
  kittyFlags(options?: PortableQueryOptions): Promise<number | null>;
  /**
   * Asks the terminal for its name and features.
   *
   * @param options The timeout and an abort signal.
   * @returns What it supports, or `null` if it answers nothing.
   * @throws {Error} With the code `EBADF` if the terminal has been closed.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   * @throws {unknown} The reason of `options.signal` if that is aborted, or the error of a stream.
   *
   * @example Detect 24-bit colours
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * console.log((await terminal?.terminalCapabilities())?.trueColor);
   * ```
   */
  terminalCapabilities(
    options?: PortableQueryOptions,
  ): Promise<TerminalCapabilities | null>;
  /**
   * Sends a request to the terminal, and returns the control sequences that it sends back.
   *
   * @param request One or more control sequences.
   * @param options The timeout and an abort signal.
   * @returns The replies in order. The array is empty if the terminal does not know the request.
   * The result is `null` if the terminal answers nothing.
   * @throws {Error} With the code `EBADF` if the terminal has been closed.
   * @throws {TypeError | RangeError} If an option is unknown or has a value that is not allowed.
   * @throws {unknown} The reason of `options.signal` if that is aborted, or the error of a stream.
   *
   * @example Ask for the terminal's status
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * console.log(await terminal?.query("\x1b[5n"));
   * ```
   */
  query(
    request: string,
    options?: PortableQueryOptions,
  ): Promise<Uint8Array[] | null>;
  /**
   * Writes to the terminal, even if stdout is redirected. Writes keep their order. End your lines
   * with `"\r\n"`, which is right in every mode and on every kind.
   *
   * @param data The bytes to write, or text to write as UTF-8.
   * @returns A promise that resolves when the output has taken the data, and rejects if it has
   * failed. You need not await it: it is never an unhandled rejection.
   * @throws {Error} With the code `EBADF` if the terminal has been closed.
   * @throws {TypeError} If `data` is neither a string nor a `Uint8Array`.
   *
   * @example Write a line
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * await terminal?.write("Hello\r\n");
   * ```
   */
  write(data: string | Uint8Array): Promise<void>;
  /**
   * Returns the size of the terminal's window.
   *
   * @returns The size in character cells and in pixels. A value that is not known is 0.
   * @throws {Error} With the code `EBADF` if the terminal has been closed, or `EIO` if it has hung
   * up.
   *
   * @example Print the width
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * console.log(terminal?.windowSize().columns);
   * ```
   */
  windowSize(): WindowSize;
  /**
   * Calls `listener` each time the size of the terminal's window changes. Listening does not keep
   * the process alive.
   *
   * @param listener The function to call. It receives the new size.
   * @returns A handle. Close it, or declare it with `using`, to stop listening.
   * @throws {Error} With the code `EBADF` if the terminal has been closed.
   * @throws {TypeError} If `listener` is not a function.
   *
   * @example Print each new size until a key is pressed
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * using _listener = terminal?.onResize((size) => console.log(size));
   * await terminal?.readKey();
   * ```
   */
  onResize(listener: (size: WindowSize) => void): Handle;
  /**
   * Reports a new size of a stream's terminal, as when an SSH client says that its window has
   * changed.
   *
   * @param size The new size.
   * @throws {Error} With the code `ENOTSUP` if the kind is not `"stream"`.
   * @throws {TypeError | RangeError} If `size` is not a valid size.
   *
   * @example Pass a new size on
   * ```ts
   * import { connectTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = connectTerminal({
   *   input: new ReadableStream(),
   *   output: new WritableStream(),
   * });
   * terminal.resize({ rows: 50, columns: 120 });
   * ```
   */
  resize(size: Size): void;
  /**
   * Ends the terminal's reads, modes and listeners at once, and lets go of its streams without
   * closing them. A read that is waiting returns `null`. A second call does nothing.
   *
   * @returns A promise that resolves when a stream has taken the last output, or has failed. Await
   * it, or use `await using`, before you close that stream. It never rejects.
   * @throws {Error} If the system refuses to restore the terminal for a reason other than a
   * hang-up.
   *
   * @example Close a terminal without `using`
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * const terminal = await openTerminal();
   * try {
   *   await terminal?.readKey();
   * } finally {
   *   await terminal?.close();
   * }
   * ```
   */
  close(): Promise<void>;
}
