/**
 * Makes an existing program give the terminal back. Import it before anything else.
 *
 * ```ts
 * import "@ttykit/termios/auto";
 * ```
 *
 * It calls `guardTerminal()`, unless the environment has `CI` set or `TTYKIT_AUTO=0`. It never
 * throws.
 *
 * @module
 */

import { guardIfPossible } from "./guard_terminal.ts";

guardIfPossible();
