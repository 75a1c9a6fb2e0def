/**
 * Reads keys, pastes, mouse reports and passwords from the terminal.
 *
 * A terminal normally delivers whole lines. A reader changes that for as long as it reads, so that
 * keys arrive at once and are not shown. Then it restores the terminal. The readers find the
 * terminal even when stdin is a pipe. On Deno they need `--allow-ffi`.
 *
 * ```ts
 * import { formatKey, matchesKey, readKeys } from "@ttykit/termios/input";
 *
 * for await (const event of readKeys()) {
 *   if (matchesKey(event, "q")) break;
 *   console.log(formatKey(event));
 * }
 * ```
 *
 * | To read                                 | Use                                           |
 * | --------------------------------------- | --------------------------------------------- |
 * | One key                                 | {@linkcode readKey}, {@linkcode readKeySync}  |
 * | Many keys                               | {@linkcode readKeys}                          |
 * | Keys, pastes, the mouse, focus and more | {@linkcode readEvents}                        |
 * | Bytes that are not decoded              | {@linkcode readBytes}                         |
 * | A line that is not shown                | {@linkcode readPassword}                      |
 * | Events from bytes that you already have | {@linkcode InputDecoder}                      |
 *
 * `@ttykit/termios` exports all of this too, except for {@linkcode InputDecoder} and
 * {@linkcode encodeKey}.
 *
 * @module
 */

export type { WindowSize } from "../../ffi/libc/tty.ts";
export type { Guard } from "../util/guard_option.ts";
export { InputDecoder } from "../keys/decoder.ts";
export { encodeKey } from "../keys/encoder.ts";
export type {
  AnyEvent,
  DetailedInputEvent,
  DetailedKeyEvent,
  FocusEvent,
  InputEvent,
  InputStream,
  KeyEvent,
  MouseEvent,
  PasteEvent,
  ResizeEvent,
  ResumeEvent,
  ThemeEvent,
  UnknownEvent,
  WithBytes,
} from "../keys/events.ts";
export type {
  BytesOptions,
  DetailOptions,
  ExtraEventOptions,
  PasswordOptions,
  ReadEventsOptions,
  ReadOptions,
} from "./options.ts";
export { readPassword } from "./password.ts";
export { readKey, readKeySync } from "./read_key.ts";
export { readBytes, readEvents, readKeys } from "./read_streams.ts";
export type { KeyName, Shortcut } from "../keys/names.ts";
export { formatKey, matchesKey } from "../keys/shortcuts.ts";
