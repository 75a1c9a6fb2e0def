/**
 * One interface for a terminal, wherever it is. It needs no permission, so a library can depend on
 * it.
 *
 * {@linkcode openTerminal} returns the user's terminal, or `null` if there is none:
 *
 * ```ts
 * import { matchesKey, openTerminal } from "@ttykit/termios/portable";
 *
 * using terminal = await openTerminal();
 * terminal?.write("Continue? (y/n)\r\n");
 * const event = await terminal?.readKey();
 * console.log(matchesKey(event, "y", "Y") ? "Continuing" : "Stopping");
 * ```
 *
 * {@linkcode connectTerminal} gives the same on a pair of streams, for SSH, a WebSocket or a test:
 *
 * ```ts
 * import { connectTerminal } from "@ttykit/termios/portable";
 *
 * using terminal = connectTerminal({
 *   input: ReadableStream.from(["hunter2\r"]),
 *   output: new WritableStream(),
 * });
 * console.log(await terminal.readPassword()); // hunter2
 * ```
 *
 * Both return a {@linkcode PortableTerminal}, with every reader, the modes and the queries.
 *
 * @module
 */

export type { WindowSize } from "../../ffi/libc/tty.ts";
export type { ScreenOptions } from "../ansi/screen_options.ts";
export type {
  BytesOptions,
  DetailOptions,
  ExtraEventOptions,
  PasswordOptions,
  ReadEventsOptions,
  ReadOptions,
} from "../input/options.ts";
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
export type { KeyName, Shortcut } from "../keys/names.ts";
export { formatKey, matchesKey } from "../keys/shortcuts.ts";
export type { QueryOptions } from "../query/ask.ts";
export type { TerminalCapabilities } from "../reader/capabilities.ts";
export type {
  CursorPosition,
  Rgb,
  TerminalColors,
} from "../reader/questions.ts";
export type { Size } from "../settings/size.ts";
export type { Guard } from "../util/guard_option.ts";
export type { Handle } from "../util/handle.ts";
export { type ConnectOptions, connectTerminal } from "./connect.ts";
export type { PortableMode, PortableModeOptions } from "./mode_types.ts";
export { openTerminal, type OpenTerminalOptions } from "./open.ts";
export type {
  PortableQueryOptions,
  PortableReadOptions,
  PortableTerminal,
  TerminalKind,
} from "./types.ts";
