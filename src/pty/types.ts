import type { Channel } from "../channel/channel.ts";
import type { WaitOptions } from "../channel/time_limit.ts";
import type { Shortcut } from "../keys/names.ts";
import type { Size } from "../settings/size.ts";
import type { ScreenPattern } from "./emulator.ts";
import type { InteractOptions } from "./interact.ts";
import type { Click } from "./mouse.ts";

/** How a child process ended. */
export interface PtyStatus {
  /** Whether the child exited with the code 0. */
  success: boolean;
  /**
   * The child's exit code. If a signal killed the child, this is 128 plus the signal's number, such
   * as 130 for `SIGINT`.
   */
  code: number;
  /** The name of the signal that killed the child, such as `"SIGINT"`, or `null` if none did. */
  signal: string | null;
}

/**
 * A child process that runs on a pseudo-terminal, as {@linkcode spawnPty} returns it.
 *
 * The child receives what you write as typed input. What you read is what its terminal would show,
 * including the echo of that input.
 *
 * The master's descriptor stays open after the child exits. Always call
 * {@linkcode PtyProcess.close}, or declare the child with `await using`.
 *
 * @typeParam Captured What the result of `wait` has besides the status and the output.
 */
export interface PtyProcess<Captured = unknown>
  extends Channel, AsyncDisposable {
  /** The child's process ID. It is also the ID of the child's session and process group. */
  readonly pid: number;
  /**
   * The descriptor of the master. Use it to read the terminal's settings with
   * `@ttykit/termios/posix`. Do not read or write data through it: use this object's methods and
   * streams for that.
   */
  readonly master: number;
  /** The path of the child's terminal, such as `"/dev/pts/3"`. */
  readonly path: string;
  /**
   * A promise that resolves when the child has ended.
   *
   * Awaiting it consumes no output. The library reads about 64 KiB ahead, so a child that prints
   * more can block and never end. To avoid that, use {@linkcode PtyProcess.wait}, or pass
   * `onOutput` to {@linkcode spawnPty}.
   *
   * The promise rejects with a `TermiosError` whose code is `ECHILD` if other code in this process
   * collects the child's exit status first.
   */
  readonly status: Promise<PtyStatus>;
  /**
   * Types keys, by sending the bytes that xterm would send for them.
   *
   * The bytes depend on whether the child has enabled application cursor keys or modifyOtherKeys.
   * For example, `"shift+Enter"` has no bytes of its own until the child enables modifyOtherKeys.
   * After Escape, the method waits for 100 milliseconds, so that the child does not read Escape and
   * the next key as one sequence.
   *
   * @param shortcuts The keys, in the notation of `matchesKey`, such as `"Enter"` or `"ctrl+c"`.
   * @returns A promise that resolves when the kernel has accepted the bytes of all the keys.
   * @throws {RangeError} If a shortcut is misspelt, or xterm has no distinct bytes for it. No key
   * is typed in that case.
   * @throws {TypeError} If a shortcut is not a string.
   * @throws {TermiosError} With the code `EBADF` if `close` has been called, or `EIO` if the child
   * has ended and the terminal accepts no more input.
   *
   * @example Interrupt a program
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("sleep", { args: ["60"] });
   * await child.press("ctrl+c");
   * console.log((await child.wait()).signal); // SIGINT
   * ```
   */
  press(...shortcuts: Shortcut[]): Promise<void>;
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
  /**
   * Reads the child's output until the child has ended.
   *
   * After a timeout or an abort, the child keeps running, and its output stays available for the
   * next call.
   *
   * @param options A time limit and an abort signal. By default there is no time limit.
   * @returns A promise of the child's status and its `output`. The output is the text that no
   * earlier call has consumed, or the last 16 MiB of that text. An exit code other than 0 does not
   * reject the promise.
   * @throws {Error} With the `code` `"ETIMEDOUT"` if the child is still running at the time limit.
   * @throws {TermiosError} With the code `ECHILD` if other code has collected the child's exit
   * status.
   * @throws {TypeError} If an argument has the wrong type, or an option is unknown. Also if another
   * call is already reading, or `readable` has a reader.
   * @throws {RangeError} If `options.timeout` is negative or `NaN`.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Get the exit code and the output
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("sh", { args: ["-c", "echo Failed; exit 2"] });
   * const { code, output } = await child.wait({ timeout: 5000 });
   * console.log(code, output.trim()); // 2 Failed
   * ```
   */
  wait(
    options?: WaitOptions,
  ): Promise<PtyStatus & { output: string } & Captured>;
  /**
   * Waits until the child has disabled echo, as a program does before it reads a password. Call it
   * before you type a password, so that the password does not appear in the output. It consumes no
   * output.
   *
   * @param options A time limit and an abort signal. The default limit is 10 seconds.
   * @returns A promise that resolves when echo is disabled.
   * @throws {Error} With the `code` `"ETIMEDOUT"` if the time limit passes, or `"EOF"` if the child
   * ends or is closed first.
   * @throws {TypeError} If an option is unknown or has the wrong type.
   * @throws {RangeError} If `options.timeout` is negative or `NaN`.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Enter a password
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("sh", {
   *   args: ["-c", "stty -echo; read password; echo Thanks"],
   * });
   * await child.waitNoEcho();
   * await child.write("secret\n");
   * console.log((await child.wait()).output.includes("secret")); // false
   * ```
   */
  waitNoEcho(options?: WaitOptions): Promise<void>;
  /**
   * Connects the user's terminal to the child until the child ends.
   *
   * The method puts the user's terminal in raw mode. It forwards keys and size changes to the
   * child, and shows the child's output. When the child ends, it restores the terminal, and
   * disables any alternate screen or reports that the child left enabled. If the user's terminal
   * hangs up, the method closes the child.
   *
   * @param options Functions that observe the input and the output, an abort signal, and whether to
   * use stdin and stdout.
   * @returns A promise of the child's status. It resolves after the terminal has been restored.
   * @throws {TermiosError} With the code `ENOTTY` if this process has no terminal, or `ECHILD` if
   * other code has collected the child's exit status.
   * @throws {TypeError} If an argument has the wrong type, or an option is unknown. Also if another
   * call is already reading, or `readable` has a reader.
   * @throws {Error} If it is called in a Worker.
   * @throws {unknown} The reason of `options.signal`, if that signal aborts.
   *
   * @example Let the user answer a program
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("sh", {
   *   args: ["-c", 'printf "Name? "; read name; echo "Hi, $name"'],
   * });
   * const { code } = await child.interact();
   * console.log(code);
   * ```
   */
  interact(options?: InteractOptions): Promise<PtyStatus>;
  /**
   * Sets the window size of the child's terminal. If the size changes, the kernel sends `SIGWINCH`
   * to the terminal's foreground process group.
   *
   * @param size The new size.
   * @throws {TermiosError} With the code `EBADF` if `close` has been called.
   * @throws {TypeError} If `size` lacks `rows` or `columns`, has an unknown field, or has a value
   * that is not a number.
   * @throws {RangeError} If a value is not an integer from 0 to 65535.
   *
   * @example Resize while the child runs
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("sh", { args: ["-c", "read line; stty size"] });
   * child.resize({ rows: 40, columns: 120 });
   * await child.press("Enter");
   * await child.expect("40 120");
   * ```
   */
  resize(size: Size): void;
  /**
   * Sends a signal to the child, but not to the rest of its process group. It does nothing if the
   * child has already ended.
   *
   * @param signal The name of the signal, such as `"SIGINT"`. The default is `"SIGTERM"`.
   * @throws {TermiosError} With the code `EPERM` if this process may not signal the child, for
   * example because the child now runs as another user.
   * @throws {TypeError} If `signal` is not a string.
   * @throws {RangeError} If `signal` is not the name of a signal on this operating system.
   *
   * @example Terminate a program
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * await using child = spawnPty("sleep", { args: ["60"] });
   * child.kill();
   * console.log((await child.status).signal); // SIGTERM
   * ```
   */
  kill(signal?: string): void;
  /**
   * Ends the child and closes its terminal. An `await using` declaration does the same at the end
   * of its block. It is safe to call this method again, and it never rejects.
   *
   * The method takes these steps:
   *
   * 1. It hangs up the terminal, which sends `SIGHUP` to the child.
   * 2. It waits for the child's process group to end, for one second or the option `killAfter`.
   * 3. It kills what remains of the group with `SIGKILL`, and collects the child's exit status.
   *
   * It cannot kill a process of another user, such as one that runs under `sudo`. That process
   * keeps running.
   *
   * @returns A promise that resolves when these steps are complete.
   *
   * @example Close without an `await using` declaration
   * ```ts
   * import { spawnPty } from "@ttykit/termios/pty";
   *
   * const child = spawnPty("cat");
   * try {
   *   await child.write("Hello\n");
   * } finally {
   *   await child.close();
   * }
   * ```
   */
  close(): Promise<void>;
}
