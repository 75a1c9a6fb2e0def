// The readers that return a stream.

import type {
  AnyEvent,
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
import {
  readBytesFrom,
  readEventsFrom,
  readKeysFrom,
} from "../reader/streams.ts";
import { DescriptorSource } from "../sources/descriptor.ts";
import type {
  BytesOptions,
  DetailOptions,
  ExtraEventOptions,
  ReadEventsOptions,
  ReadOptions,
} from "./options.ts";

/**
 * Returns a stream of the keys that the user presses, each with the bytes that the terminal sent
 * for it. Everything else is as in the overload without `bytes`.
 *
 * @typeParam Detail The type of `options.detail`. It is inferred.
 * @typeParam Bytes The type of `options.bytes`. It is inferred.
 * @param options The options of every reader, `bytes` and `detail`.
 * @returns A stream of keys, for use in a `for await` loop.
 * @throws {unknown} What the overload without `bytes` throws.
 *
 * @example Show what a key sends
 * ```ts
 * import { readKeys } from "@ttykit/termios";
 *
 * for await (const { key, bytes } of readKeys({ bytes: true })) {
 *   if (key === "q") break;
 *   console.log(key, bytes);
 * }
 * ```
 */
export function readKeys<
  Detail extends boolean = false,
  Bytes extends boolean = false,
>(
  options: ReadOptions & DetailOptions<Detail> & Required<BytesOptions<Bytes>>,
): InputStream<
  WithBytes<Detail extends true ? DetailedKeyEvent : KeyEvent, Bytes>
>;
/**
 * Returns a stream of the keys that the user presses, each with more detail.
 *
 * With `detail: true`, Ctrl+j is distinguished from Enter and Ctrl+h from Backspace, and each key
 * has the further fields of {@linkcode DetailedKeyEvent}. Everything else is as in the overload
 * without `detail`.
 *
 * @param options The options of every reader, and `detail`.
 * @returns A stream of keys, for use in a `for await` loop.
 * @throws {TermiosError} With the code `ENOTTY` if there is no terminal, `EBADF` if `options.fd` is
 * not open, `EBUSY` if another read is waiting, or `ENOENT` or `ENOTSUP` if the watchdog cannot
 * start.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`.
 *
 * @example Add a line with Ctrl+j, and finish with Enter
 * ```ts
 * import { matchesKey, readKeys } from "@ttykit/termios";
 *
 * let message = "";
 * for await (const event of readKeys({ detail: true })) {
 *   if (matchesKey(event, "Enter")) break;
 *   message += matchesKey(event, "ctrl+j") ? "\n" : event.text;
 * }
 * console.log(message);
 * ```
 */
export function readKeys(
  options: ReadOptions & Required<DetailOptions>,
): InputStream<DetailedKeyEvent>;
/**
 * Returns a stream of the keys that the user presses.
 *
 * Reading starts when the first key is requested. If the terminal delivers whole lines, as it
 * normally does, it is in cbreak mode from then until the stream ends. Keys are then not shown, and
 * Ctrl-C and Ctrl-Z work as usual.
 *
 * The stream ends in these cases:
 *
 * - You leave the `for await` loop, or call the stream's `return()` method.
 * - `options.timeout` passes while the stream waits for the next item.
 * - The terminal hangs up.
 *
 * The terminal is then restored, and unread keys remain for the next reader or the next program.
 *
 * Pasted text arrives as keys. Key releases, mouse reports and other events are skipped: use
 * {@linkcode readEvents} to receive those. You can call another reader, such as
 * {@linkcode readPassword}, inside the loop.
 *
 * @param options The terminal, the time limits, an abort signal and the guard.
 * @returns A stream of keys, for use in a `for await` loop.
 * @throws {TypeError} From the call itself, if an option is unknown or has the wrong type.
 * @throws {RangeError} From the call itself, if an option has a value that is not allowed.
 * @throws {TermiosError} From the iteration, if the terminal cannot be read. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EBUSY`: another read is already waiting on this terminal.
 * - `ENOENT`, or `ENOTSUP` on Windows: the watchdog was requested, but it cannot start.
 * @throws {unknown} From the iteration: the reason of `options.signal`, if that signal is aborted.
 * @throws {Error} From the iteration, if the system is not supported, or if Deno runs without
 * `--allow-ffi`. The second error is a `Deno.errors.NotCapable`.
 *
 * @example Change a number with the arrow keys
 * ```ts
 * import { readKeys } from "@ttykit/termios";
 *
 * let volume = 5;
 * for await (const { key } of readKeys()) {
 *   if (key === "q") break;
 *   if (key === "ArrowUp") console.log(++volume);
 *   if (key === "ArrowDown") console.log(--volume);
 * }
 * ```
 */
export function readKeys(options?: ReadOptions): InputStream<KeyEvent>;
export function readKeys(options: ReadOptions = {}): InputStream<KeyEvent> {
  return readKeysFrom(new DescriptorSource(options), options);
}

/**
 * Returns a stream of keys and other input events, such as pastes and mouse reports.
 *
 * Keys always arrive. So does an {@linkcode UnknownEvent} for each control sequence that the
 * library does not recognise. The options enable more, and the type of the events follows from them:
 *
 * - `paste`, `mouse`, `focus`, `kitty` and `extendedKeys` ask the terminal for reports. See
 *   {@linkcode ReadEventsOptions}.
 * - `resize`, `resume` and `theme` add {@linkcode ResizeEvent}, {@linkcode ResumeEvent} and
 *   {@linkcode ThemeEvent} to the stream.
 * - `detail` makes each key a {@linkcode DetailedKeyEvent}.
 * - `bytes` adds what the terminal sent to each event.
 *
 * Reading starts when the first event is requested. From then on the reports are on, and a terminal
 * that delivers whole lines is in cbreak mode. The reports are turned off whenever modes are
 * restored, as at an exit or Ctrl-Z, and are turned on again with the modes.
 *
 * The stream ends in these cases:
 *
 * - You leave the `for await` loop, or call the stream's `return()` method.
 * - `options.timeout` passes while the stream waits for the next item.
 * - The terminal hangs up.
 *
 * The terminal is then restored. Mouse and focus reports that are still on their way are discarded,
 * so that they do not reach the shell. Keys typed among them go to the next reader in this process.
 *
 * @typeParam Detail The type of `options.detail`. It is inferred.
 * @typeParam Resize The type of `options.resize`. It is inferred.
 * @typeParam Resume The type of `options.resume`. It is inferred.
 * @typeParam Theme The type of `options.theme`. It is inferred.
 * @typeParam Bytes The type of `options.bytes`. It is inferred.
 * @param options The events to enable, and the options of every reader.
 * @returns A stream of events, for use in a `for await` loop. Check each event's `type`.
 * @throws {TypeError} From the call itself, if an option is unknown or has the wrong type.
 * @throws {RangeError} From the call itself, if an option has a value that is not allowed.
 * @throws {TermiosError} From the iteration, if the terminal cannot be read. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EBUSY`: another read is already waiting on this terminal.
 * - `ENOENT`, or `ENOTSUP` on Windows: the watchdog was requested, but it cannot start.
 * @throws {unknown} From the iteration: the reason of `options.signal`, if that signal is aborted.
 * @throws {Error} From the iteration, if the system is not supported, or if Deno runs without
 * `--allow-ffi`. The second error is a `Deno.errors.NotCapable`.
 * @throws {Error} From the call itself, if `resize` or `resume` is enabled in a Worker.
 *
 * @example Receive pastes and mouse clicks
 * ```ts
 * import { matchesKey, readEvents } from "@ttykit/termios";
 *
 * for await (const event of readEvents({ paste: true, mouse: true })) {
 *   if (matchesKey(event, "q")) break;
 *   if (event.type === "paste") console.log("Pasted", event.text);
 *   if (event.type === "mouse" && event.action === "press") {
 *     console.log("Clicked", event.column, event.row);
 *   }
 * }
 * ```
 *
 * @example Receive size changes among the keys
 * ```ts
 * import { matchesKey, readEvents } from "@ttykit/termios";
 *
 * for await (const event of readEvents({ resize: true })) {
 *   if (matchesKey(event, "q")) break;
 *   if (event.type === "resize") console.log(event.columns, event.rows);
 * }
 * ```
 *
 * @example Distinguish Shift+Enter from Enter
 * ```ts
 * import { matchesKey, readEvents } from "@ttykit/termios";
 *
 * for await (const event of readEvents({ extendedKeys: true })) {
 *   // With extended keys, Ctrl-C may arrive as a key.
 *   if (matchesKey(event, "q", "ctrl+c")) break;
 *   if (matchesKey(event, "shift+Enter")) console.log("New line");
 *   if (matchesKey(event, "Enter")) console.log("Send");
 * }
 * ```
 */
export function readEvents<
  Detail extends boolean = false,
  Resize extends boolean = false,
  Resume extends boolean = false,
  Theme extends boolean = false,
  Bytes extends boolean = false,
>(
  options:
    & ReadEventsOptions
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
 * Returns a stream of keys, and of the control sequences that the library does not recognise.
 *
 * The stream starts and ends as that of {@linkcode readKeys} does. To receive pastes, the mouse or
 * other events too, pass options. The other overload describes them.
 *
 * @param options The reports to enable, and the options of every reader.
 * @returns A stream of events, for use in a `for await` loop. Check each event's `type`.
 * @throws {TermiosError} With the code `ENOTTY` if there is no terminal, `EBADF` if `options.fd` is
 * not open, `EBUSY` if another read is waiting, or `ENOENT` or `ENOTSUP` if the watchdog cannot
 * start.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`.
 *
 * @example Show the sequences that are not keys
 * ```ts
 * import { matchesKey, readEvents } from "@ttykit/termios";
 *
 * for await (const event of readEvents()) {
 *   if (matchesKey(event, "q")) break;
 *   if (event.type === "unknown") console.log(event.bytes);
 * }
 * ```
 */
export function readEvents(
  options?: ReadEventsOptions,
): InputStream<InputEvent>;
export function readEvents(
  options: ReadEventsOptions & ExtraEventOptions = {},
): InputStream<AnyEvent> {
  return readEventsFrom(new DescriptorSource(options), options);
}

/**
 * Returns a stream of the bytes that the terminal sends, without decoding them.
 *
 * The stream changes and restores the terminal as {@linkcode readKeys} does. Each chunk holds the
 * bytes that were available, so it can contain several keys or a part of one. Outside raw mode the
 * terminal still translates some input, such as CR to LF. Enter {@linkcode rawMode} first to
 * receive every byte unchanged.
 *
 * The stream ends in these cases:
 *
 * - You leave the `for await` loop, or call the stream's `return()` method.
 * - `options.timeout` passes while the stream waits for the next item.
 * - The terminal hangs up.
 *
 * @param options The terminal, the time limit, an abort signal and the guard. `escapeTimeout` has
 * no effect here.
 * @returns A stream of chunks, for use in a `for await` loop. A chunk is never empty.
 * @throws {TypeError} From the call itself, if an option is unknown or has the wrong type.
 * @throws {RangeError} From the call itself, if an option has a value that is not allowed.
 * @throws {TermiosError} From the iteration, if the terminal cannot be read. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EBUSY`: another read is already waiting on this terminal.
 * - `ENOENT`, or `ENOTSUP` on Windows: the watchdog was requested, but it cannot start.
 * @throws {unknown} From the iteration: the reason of `options.signal`, if that signal is aborted.
 * @throws {Error} From the iteration, if the system is not supported, or if Deno runs without
 * `--allow-ffi`. The second error is a `Deno.errors.NotCapable`.
 *
 * @example Show the bytes that each key sends
 * ```ts
 * import { readBytes } from "@ttykit/termios";
 *
 * for await (const bytes of readBytes()) {
 *   console.log(bytes);
 *   if (bytes.includes("q".charCodeAt(0))) break;
 * }
 * ```
 */
export function readBytes(
  options: ReadOptions = {},
): InputStream<Uint8Array> {
  return readBytesFrom(new DescriptorSource(options), options);
}
