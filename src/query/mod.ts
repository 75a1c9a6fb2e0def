/**
 * Questions for the terminal: where the cursor is, what its colours are, and others.
 *
 * ```ts
 * import { cursorPosition } from "@ttykit/termios/query";
 *
 * if ((await cursorPosition())?.column !== 1) console.log();
 * ```
 *
 * @module
 */

export { query, type QueryOptions } from "./ask.ts";
export {
  type CursorPosition,
  cursorPosition,
  kittyFlags,
  type Rgb,
  type TerminalColors,
  terminalColors,
} from "./questions.ts";
