/**
 * Raw keyboard input that gives the terminal back.
 *
 * ```ts
 * import { rawMode, readKey } from "@ttykit/termios";
 *
 * using _mode = rawMode();
 * const key = await readKey();
 * ```
 *
 * The other entry points are `./auto`, `./posix`, `./input`, `./query`, `./pty` and `./serial`.
 *
 * @module
 */

export { TermiosError } from "./ffi/libc/errors.ts";
export type { WindowSize } from "./ffi/libc/tty.ts";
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
} from "./src/keys/events.ts";
export type {
  DetailOptions,
  ExtraEventOptions,
  PasswordOptions,
  ReadEventsOptions,
  ReadOptions,
} from "./src/reader/options.ts";
export { readPassword } from "./src/input/password.ts";
export {
  readBytes,
  readEvents,
  readKey,
  readKeys,
  readKeySync,
} from "./src/input/read_functions.ts";
export type { KeyName, Shortcut } from "./src/keys/names.ts";
export { formatKey, matchesKey } from "./src/keys/shortcuts.ts";
export {
  guardTerminal,
  type GuardTerminalOptions,
} from "./src/auto/guard_terminal.ts";
export { onResume, suspend } from "./src/guard/job_control.ts";
export type { Guard } from "./src/terminal/layer.ts";
export {
  cbreakMode,
  type Mode,
  type ModeOptions,
  noEcho,
  rawMode,
  setMode,
} from "./src/modes/enter.ts";
export type { Handle } from "./src/util/handle.ts";
export { hasTerminal, openTty, type Tty } from "./src/modes/tty.ts";
export {
  onResize,
  type WindowOptions,
  windowSize,
} from "./src/modes/resize.ts";
export type { ScreenOptions } from "./src/modes/screen.ts";
export type { Settings, SpecialCharacter } from "./src/settings/settings.ts";
export { Termios } from "./src/settings/termios.ts";
