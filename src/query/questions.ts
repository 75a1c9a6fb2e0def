import { getVariable } from "../../ffi/libc/libc.ts";
import { familyOf } from "../keys/sequences.ts";
import { query, type QueryOptions } from "./ask.ts";

/** A cell of the screen. */
export interface CursorPosition {
  /** From 1, at the top. */
  row: number;
  /** From 1, at the left. */
  column: number;
}

/** A colour. Each part is from 0 to 255. */
export interface Rgb {
  /** Its red. */
  red: number;
  /** Its green. */
  green: number;
  /** Its blue. */
  blue: number;
}

/** The terminal's default colours, each `null` if it does not say. */
export interface TerminalColors {
  /** Of text. */
  foreground: Rgb | null;
  /** Behind text. */
  background: Rgb | null;
}

const POSITION = { request: "\x1b[6n", reply: /^\[(\d+);(\d+)R$/ };

/** Asks, and gives the function that finds replies by what follows their ESC. */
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
 * Where the cursor is, or `null` if the terminal does not say.
 *
 * @example
 * ```ts
 * import { cursorPosition } from "@ttykit/termios/query";
 *
 * console.log(await cursorPosition()); // { row: 3, column: 1 }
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
 * The terminal's default colours, as for choosing a light or a dark theme.
 *
 * @example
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
 * The kitty keyboard flags that are in effect, or `null` if the terminal lacks
 * that protocol.
 *
 * @example
 * ```ts
 * import { kittyFlags } from "@ttykit/termios/query";
 *
 * console.log(await kittyFlags() === null ? "Use Alt+Enter" : "Use Shift+Enter");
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
