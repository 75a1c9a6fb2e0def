import { getVariable } from "../../ffi/libc/libc.ts";
import { familyOf } from "../keys/sequences.ts";
import { query, type QueryOptions } from "./ask.ts";

/** The cell of the screen that the cursor is in. {@linkcode cursorPosition} returns it. */
export interface CursorPosition {
  /** The row. The top row is 1. */
  row: number;
  /** The column. The leftmost column is 1. */
  column: number;
}

/** A colour, as its red, green and blue components. */
export interface Rgb {
  /** The red component, an integer from 0 to 255. */
  red: number;
  /** The green component, an integer from 0 to 255. */
  green: number;
  /** The blue component, an integer from 0 to 255. */
  blue: number;
}

/** The terminal's default colours. {@linkcode terminalColors} returns them. */
export interface TerminalColors {
  /** The default colour of text, or `null` if the terminal does not report it. */
  foreground: Rgb | null;
  /** The default colour behind text, or `null` if the terminal does not report it. */
  background: Rgb | null;
}

const POSITION = { request: "\x1b[6n", reply: /^\[(\d+);(\d+)R$/ };

/** Sends `request`, and returns a function that finds replies by what follows their ESC. */
async function ask(
  request: string,
  options: QueryOptions | undefined,
): Promise<(pattern: RegExp) => string[][]> {
  const texts = (await query(request, options) ?? [])
    .map((reply) => new TextDecoder().decode(reply.subarray(1)));
  return (pattern) =>
    texts.map((text) => pattern.exec(text)?.slice(1) ?? [])
      .filter((groups) => groups.length > 0);
}

/**
 * Asks the terminal where the cursor is.
 *
 * @param options The terminal, the timeout and an abort signal.
 * @returns The row and the column, both counted from 1. The result is `null` if the terminal does
 * not report the position in time, or has hung up.
 * @throws {TermiosError} If the terminal cannot be asked. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Print the cursor's position
 * ```ts
 * import { cursorPosition } from "@ttykit/termios/query";
 *
 * console.log(await cursorPosition()); // For example { row: 3, column: 1 }
 * ```
 */
export async function cursorPosition(
  options?: QueryOptions,
): Promise<CursorPosition | null> {
  const [found] = (await ask(POSITION.request, options))(POSITION.reply);
  return found ? { row: Number(found[0]), column: Number(found[1]) } : null;
}

/** X11 writes each part with one to four hexadecimal digits. */
function toRgb(parts: string[] | undefined): Rgb | null {
  if (!parts) return null;
  const [red, green, blue] = parts.map((part) =>
    Math.round(255 * parseInt(part, 16) / (16 ** part.length - 1))
  );
  return { red, green, blue };
}

/**
 * Asks the terminal for its default text and background colours.
 *
 * Use it, for example, to choose between a light and a dark theme.
 *
 * @param options The terminal, the timeout and an abort signal.
 * @returns Both colours. A colour is `null` if the terminal does not report it in time, or has hung
 * up.
 * @throws {TermiosError} If the terminal cannot be asked. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Choose a theme, and assume a dark one if the terminal does not answer
 * ```ts
 * import { terminalColors } from "@ttykit/termios/query";
 *
 * const { background } = await terminalColors();
 * console.log(background && background.green > 127 ? "light" : "dark");
 * ```
 */
export async function terminalColors(
  options?: QueryOptions,
): Promise<TerminalColors> {
  const find = await ask("\x1b]10;?\x1b\\\x1b]11;?\x1b\\", options);
  const part = "([\\da-f]{1,4})";
  const [foreground, background] = [10, 11].map((number) =>
    toRgb(find(new RegExp(`^]${number};rgba?:${part}/${part}/${part}`, "i"))[0])
  );
  return { foreground, background };
}

/**
 * Asks the terminal which flags of the kitty keyboard protocol are in effect.
 *
 * Use it to find out whether the terminal has that protocol. Compare the result with `null`,
 * because 0 means that the terminal has the protocol and that no flag is on.
 *
 * @param options The terminal, the timeout and an abort signal.
 * @returns The sum of the flags that are on. The result is `null` if the terminal lacks the
 * protocol, does not answer in time, or has hung up.
 * @throws {TermiosError} If the terminal cannot be asked. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Choose which shortcut to offer
 * ```ts
 * import { kittyFlags } from "@ttykit/termios/query";
 *
 * const hasProtocol = await kittyFlags() !== null;
 * console.log(`Press ${hasProtocol ? "Shift" : "Alt"}+Enter for a new line`);
 * ```
 */
export async function kittyFlags(
  options?: QueryOptions,
): Promise<number | null> {
  // st lacks the protocol, and takes the question for "restore the cursor". Where TERM does
  // not give such a terminal away, the cursor's position before and after does.
  const request =
    options?.fd === undefined && familyOf(getVariable("TERM")) === "st"
      ? ""
      : `${POSITION.request}\x1b[?u${POSITION.request}`;
  const find = await ask(request, options);
  const [found] = find(/^\[\?(\d+)u$/);
  const [before, after] = find(POSITION.reply).map((cell) => cell.join(";"));
  if (!found && after && after !== before) {
    await query(`\x1b[${before}H`, options);
  }
  return found ? Number(found[0]) : null;
}
