import type { WaitOptions } from "../channel/time_limit.ts";
import type { ScreenPattern } from "./emulator.ts";
import type { Click } from "./mouse.ts";

/** The methods of a {@linkcode PtyProcess} with which a test looks at it as its user would. */
export interface TestingMethods {
  /**
   * Returns what the child's screen shows, once the emulator has drawn all output so far. It
   * consumes no output.
   *
   * @param options A time limit and an abort signal. The default limit is 10 seconds.
   * @returns A promise of the visible rows, joined by `"\n"`. Blanks at the end of a row, and blank
   * rows at the end, are left out.
   * @throws {TypeError} If the child has no `emulator`.
   * @throws {Error} With the `code` `"ETIMEDOUT"` if the time limit passes.
   * @throws {TypeError | RangeError} If an argument or an option is not valid.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Look at the screen after the end
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   * import xterm from "@xterm/headless";
   *
   * const emulator = new xterm.Terminal({ allowProposedApi: true });
   * await using child = spawnPty("sh", {
   *   args: ["-c", "printf '10%%\\r90%%'"],
   *   emulator,
   * });
   * await child.wait();
   * console.log(await child.screen()); // 90%
   * ```
   */
  screen(options?: WaitOptions): Promise<string>;
  /**
   * Waits until the child's screen matches a pattern. It looks at once, and again whenever the
   * emulator has drawn more. It consumes no output.
   *
   * @param pattern Text that the screen contains, a regular expression, or a function that takes
   * the screen and returns whether it is the one to wait for.
   * @param options A time limit and an abort signal. The default limit is 10 seconds.
   * @returns A promise of the screen that has matched, in the form of `screen`.
   * @throws {TypeError} If the child has no `emulator`.
   * @throws {Error} With the `code` `"ETIMEDOUT"` if the time limit passes, or `"EOF"` if the child
   * ends first. The message shows the screen.
   * @throws {TypeError | RangeError} If an argument or an option is not valid.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Wait for text that is drawn in two steps
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   * import xterm from "@xterm/headless";
   *
   * const emulator = new xterm.Terminal({ allowProposedApi: true });
   * await using child = spawnPty("sh", {
   *   args: ["-c", "printf 'count 1\\b2'; read line"],
   *   emulator,
   * });
   * await child.expectScreen("count 2");
   * ```
   */
  expectScreen(pattern: ScreenPattern, options?: WaitOptions): Promise<string>;
  /**
   * Pastes text. If the child has enabled bracketed paste, the text is sent in those brackets. Line
   * endings are sent as they are, although most terminals would send CR.
   *
   * @param text The text to paste.
   * @param options A time limit and an abort signal. By default there is no time limit.
   * @returns A promise that resolves when the kernel has accepted all of the paste.
   * @throws {TermiosError} With the code `EBADF` if `close` has been called, or `EIO` if the child
   * has ended and the terminal accepts no more input.
   * @throws {TypeError | RangeError} If an argument or an option is not valid.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Paste a line
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("sh", {
   *   args: ["-c", 'read line; echo "Got $line"'],
   * });
   * await child.paste("some text\n");
   * await child.expect("Got some text");
   * ```
   */
  paste(text: string, options?: WaitOptions): Promise<void>;
  /**
   * Presses and releases a button of the mouse, in the encoding that the child has enabled.
   *
   * A program may draw before it enables the mouse, so the method waits up to half a second for that.
   *
   * @param click The cell and the button.
   * @param options A time limit and an abort signal. By default there is no time limit.
   * @returns A promise that resolves when the kernel has accepted the reports.
   * @throws {Error} If the child has no mouse reports on.
   * @throws {TermiosError} With the code `EBADF` if `close` has been called, or `EIO` if the child
   * has ended and the terminal accepts no more input.
   * @throws {TypeError | RangeError} If an argument or an option is not valid.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Click a cell
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("sh", {
   *   args: ["-c", "printf '\\33[?1000hready'; read line"],
   * });
   * await child.expect("ready");
   * await child.click({ row: 2, column: 5 });
   * ```
   */
  click(click: Click, options?: WaitOptions): Promise<void>;
  /**
   * Returns what differs between the child's terminal now and at its start. Call it after `wait`,
   * to check that a program gives the terminal back. It needs no emulator.
   *
   * - A setting has its name in {@linkcode Settings}, such as `"echo"`. macOS resets these when the
   *   child exits.
   * - `"altScreen"`, `"hideCursor"`, `"mouse"`, `"paste"`, `"focus"`, `"theme"`, `"kitty"` and
   *   `"extendedKeys"` are what the options of those names turn on.
   * - The others are `"lineWrap"`, `"scrollRegion"`, `"cursorShape"`, `"textStyle"`,
   *   `"applicationCursor"`, `"applicationKeypad"`, `"synchronizedOutput"` and `"sizeReports"`.
   *
   * @returns A promise of the names. The array is empty if the terminal is as it began.
   * @throws {TermiosError} With the code `EBADF` if `close` has been called.
   *
   * @example Catch a program that leaves echo off
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("sh", {
   *   args: ["-c", "stty -echo"],
   * });
   * await child.wait();
   * console.log(await child.leftBehind()); // ["echo"]
   * ```
   */
  leftBehind(): Promise<string[]>;
}
