/**
 * Keys, paste, mouse and passwords.
 *
 * ```ts
 * import { readKeys } from "@ttykit/termios/input";
 *
 * for await (const { key } of readKeys()) {
 *   if (key === "q") break;
 * }
 * ```
 *
 * @module
 */

export type { WindowSize } from "../../ffi/libc/tty.ts";
export type { Guard } from "../terminal/layer.ts";
export { InputDecoder } from "../keys/decoder.ts";
export type {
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
} from "../keys/events.ts";
export type {
  DetailOptions,
  ExtraEventOptions,
  PasswordOptions,
  ReadEventsOptions,
  ReadOptions,
} from "../reader/options.ts";
export { readPassword } from "./password.ts";
export {
  readBytes,
  readEvents,
  readKey,
  readKeys,
  readKeySync,
} from "./read_functions.ts";
export type { KeyName, Shortcut } from "../keys/names.ts";
export { formatKey, matchesKey } from "../keys/shortcuts.ts";
