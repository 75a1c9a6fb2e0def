/**
 * Raw keyboard input for terminal programs.
 *
 * - **The terminal always comes back.** The library restores the settings, the screen and the
 *   cursor when your program ends, throws, is ended by a signal or is stopped with Ctrl-Z. To cover
 *   SIGKILL and segmentation faults too, pass the option `guard: "watchdog"`.
 * - **No key is lost.** After a timeout, an abort or a `break`, nothing is still reading. Keys that
 *   the user has typed ahead remain for your next read, or for the next program.
 *
 * | To                                                    | Import                     |
 * | ----------------------------------------------------- | -------------------------- |
 * | write a program                                       | `@ttykit/termios`          |
 * | write a library, run with no permission, or serve SSH | `@ttykit/termios/portable` |
 * | protect a program that you already have               | `@ttykit/termios/auto`     |
 * | test a terminal program                               | `@ttykit/termios/pty`      |
 *
 * ## Getting started
 *
 * This entry point decodes keys, pastes and mouse reports, and finds the keyboard even when stdin is
 * a pipe. It calls the operating system through FFI, so Deno needs `--allow-ffi`, and no other
 * permission.
 *
 * ```sh
 * deno add jsr:@ttykit/termios
 * deno run --allow-ffi main.ts
 * ```
 *
 * The JSR package runs only on Deno. On Node and Bun, install the npm package of the same name.
 *
 * ### Read one key
 *
 * {@linkcode readKey} returns as soon as a key is pressed. The user does not need to press Enter.
 *
 * ```ts
 * import { matchesKey, readKey } from "@ttykit/termios";
 *
 * console.log("Continue? (y/n)");
 * const event = await readKey();
 * console.log(matchesKey(event, "y", "Y") ? "Continuing" : "Cancelled");
 * ```
 *
 * ### Read keys in a loop
 *
 * {@linkcode readKeys} yields each key until you leave the loop. Ctrl-C ends the program as usual.
 *
 * ```ts
 * import { formatKey, matchesKey, readKeys } from "@ttykit/termios";
 *
 * console.log("Press some keys, or q to quit");
 * for await (const event of readKeys()) {
 *   if (matchesKey(event, "q")) break;
 *   console.log(formatKey(event)); // For example "Ctrl+ArrowRight"
 * }
 * ```
 *
 * ### Read a password
 *
 * {@linkcode readPassword} reads a line without showing it.
 *
 * ```ts
 * import { readPassword } from "@ttykit/termios";
 *
 * const password = await readPassword("Password: ");
 * if (password !== null) console.log(`Read ${password.length} characters`);
 * ```
 *
 * ### Write a full-screen program
 *
 * A _mode_ is a change to the terminal that lasts until the end of its `using` scope. In
 * {@linkcode rawMode}, Ctrl-C and Ctrl-Z are ordinary keys, so the program handles them itself.
 * This one returns to the shell at Ctrl-Z, and draws its screen again after `fg`.
 *
 * ```ts
 * import {
 *   matchesKey,
 *   rawMode,
 *   readEvents,
 *   suspend,
 *   windowSize,
 * } from "@ttykit/termios";
 *
 * // The alternate screen keeps the shell's own screen intact.
 * using mode = rawMode({ altScreen: true, hideCursor: true });
 *
 * function draw() {
 *   const { columns, rows } = windowSize();
 *   const clearScreen = "\x1b[H\x1b[J";
 *   mode.write(`${clearScreen}${columns} x ${rows}. Press q to quit.`);
 * }
 *
 * draw();
 * // Besides keys, ask for an event after each resize and after `fg`.
 * for await (const event of readEvents({ resize: true, resume: true })) {
 *   if (matchesKey(event, "q", "ctrl+c")) break;
 *   if (matchesKey(event, "ctrl+z")) suspend();
 *   draw();
 * }
 * ```
 *
 * ### Protect an existing program
 *
 * A program that uses another library, such as Ink or Inquirer, can leave the cursor hidden or raw
 * mode on when it is killed. Add this line before its other imports, and the terminal is restored.
 *
 * ```ts
 * import "@ttykit/termios/auto";
 * ```
 *
 * ## Other entry points
 *
 * | Import                   | Purpose                                                         |
 * | ------------------------ | --------------------------------------------------------------- |
 * | `@ttykit/termios/input`  | The input functions alone, and a decoder that does no I/O       |
 * | `@ttykit/termios/query`  | Asks the terminal for its cursor position, its colours and more |
 * | `@ttykit/termios/posix`  | The termios functions and constants under their C names         |
 * | `@ttykit/termios/serial` | Lists and opens serial ports                                    |
 *
 * ## Native code and platforms
 *
 * To restore the terminal from inside a signal handler, the library's _guard_ runs a few kilobytes
 * of native code, which is built from C source in the repository.
 *
 * The library is written for Linux, macOS, FreeBSD and Windows on x86_64 and arm64, but only Linux
 * on x86_64 has been run for real.
 *
 * @module
 */

export { TermiosError } from "./ffi/libc/errors.ts";
export type { WindowSize } from "./ffi/libc/tty.ts";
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
} from "./src/keys/events.ts";
export type {
  BytesOptions,
  DetailOptions,
  ExtraEventOptions,
  PasswordOptions,
  ReadEventsOptions,
  ReadOptions,
} from "./src/input/options.ts";
export { readPassword } from "./src/input/password.ts";
export { readKey, readKeySync } from "./src/input/read_key.ts";
export { readBytes, readEvents, readKeys } from "./src/input/read_streams.ts";
export type { KeyName, Shortcut } from "./src/keys/names.ts";
export { formatKey, matchesKey } from "./src/keys/shortcuts.ts";
export {
  guardTerminal,
  type GuardTerminalOptions,
} from "./src/auto/guard_terminal.ts";
export { onResume, suspend } from "./src/guard/job_control.ts";
export type { Guard } from "./src/util/guard_option.ts";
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
export type { ScreenOptions } from "./src/ansi/screen_options.ts";
export type { Settings, SpecialCharacter } from "./src/settings/settings.ts";
export { Termios } from "./src/settings/termios.ts";
