/**
 * Restores the terminal for an existing program, with one import.
 *
 * A program that uses a library such as Ink, Inquirer, clack or ora can leave the cursor hidden, or
 * raw mode, the mouse or the alternate screen on, when it is killed or stopped. Import this module
 * before any other. Whatever is still on is then turned off when the program ends or is stopped
 * with Ctrl-Z, and turned on again after `fg`.
 *
 * ```ts
 * import "@ttykit/termios/auto";
 *
 * console.log("\x1b[?25lThe cursor is hidden until this program ends");
 * ```
 *
 * On Deno, run the program with `--allow-ffi`. You can also preload the module and leave the
 * program unchanged (not on Deno 2.2):
 *
 * ```sh
 * deno run --allow-ffi --preload jsr:@ttykit/termios/auto main.ts
 * ```
 *
 * The import never throws. It has no effect in these cases:
 *
 * - The environment variable `TTYKIT_AUTO` is `0` or `false`.
 * - The environment variable `CI` has a value other than `0`, `false` or the empty string.
 * - None of stdin, stdout and stderr is a terminal.
 * - The module is imported in a Worker, or on a system that is not supported.
 * - Deno runs without `--allow-ffi`.
 *
 * This module exports nothing. It calls `guardTerminal()` from `@ttykit/termios`. Call that
 * function yourself to cover SIGKILL, to guard in CI, or to stop guarding.
 *
 * @module
 */

import { guardIfPossible } from "./guard_terminal.ts";

guardIfPossible();
