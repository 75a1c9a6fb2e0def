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

export type { Guard } from "../modes/layer.ts";
export { InputDecoder } from "./decoder.ts";
export type {
  FocusEvent,
  InputEvent,
  KeyEvent,
  MouseEvent,
  PasteEvent,
  UnknownEvent,
} from "./events.ts";
export type {
  PasswordOptions,
  ReadEventsOptions,
  ReadOptions,
} from "./options.ts";
export { readPassword } from "./password.ts";
export {
  readBytes,
  readEvents,
  readKey,
  readKeys,
  readKeySync,
} from "./read_functions.ts";
