/**
 * Asks the terminal for facts that only it knows, such as the cursor position and its colours.
 *
 * You do not need to enter a mode first. Replies are not shown, and your readers do not receive
 * them as keys. Keys that the user types during a query go to your readers in order. On Deno these
 * functions need `--allow-ffi`.
 *
 * ```ts
 * import { cursorPosition, terminalColors } from "@ttykit/termios/query";
 *
 * // Start a new line unless the cursor is in the first column.
 * if ((await cursorPosition())?.column !== 1) console.log();
 *
 * const { background } = await terminalColors();
 * console.log(background); // For example { red: 0, green: 0, blue: 0 }
 * ```
 *
 * {@linkcode terminalCapabilities} detects its features, and {@linkcode query} sends any other
 * request.
 *
 * A query throws if the process has no terminal, as in cron or CI. To avoid that, first call
 * `hasTerminal()` from `@ttykit/termios`.
 *
 * @module
 */

export { query, type QueryOptions } from "./ask.ts";
export type { TerminalCapabilities } from "../reader/capabilities.ts";
export type {
  CursorPosition,
  Rgb,
  TerminalColors,
} from "../reader/questions.ts";
export {
  cursorPosition,
  kittyFlags,
  terminalCapabilities,
  terminalColors,
} from "./questions.ts";
