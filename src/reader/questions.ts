// The questions that the library knows how to ask. src/query/questions.ts describes them for users.

import { familyOf } from "../keys/sequences.ts";
import { type GivenToQuery, queryOn } from "./query.ts";
import type { Source } from "./source.ts";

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

export const POSITION = { request: "\x1b[6n", reply: /^\[(\d+);(\d+)R$/ };

type Finder = (pattern: RegExp) => string[][];

/** Returns a function that finds replies by what follows their ESC, and gives their groups. */
export function finderIn(replies: Uint8Array[]): Finder {
  const texts = replies
    .map((reply) => new TextDecoder().decode(reply.subarray(1)));
  return (pattern) =>
    texts.map((text) => pattern.exec(text)?.slice(1) ?? [])
      .filter((groups) => groups.length > 0);
}

async function ask(
  source: Source,
  request: string,
  options: GivenToQuery | undefined,
): Promise<Finder> {
  return finderIn(await queryOn(source, request, options) ?? []);
}

export async function cursorPositionOn(
  source: Source,
  options?: GivenToQuery,
): Promise<CursorPosition | null> {
  const find = await ask(source, POSITION.request, options);
  const [found] = find(POSITION.reply);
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

export async function terminalColorsOn(
  source: Source,
  options?: GivenToQuery,
): Promise<TerminalColors> {
  const find = await ask(source, "\x1b]10;?\x1b\\\x1b]11;?\x1b\\", options);
  const part = "([\\da-f]{1,4})";
  const [foreground, background] = [10, 11].map((number) =>
    toRgb(find(new RegExp(`^]${number};rgba?:${part}/${part}/${part}`, "i"))[0])
  );
  return { foreground, background };
}

export async function kittyFlagsOn(
  source: Source,
  options?: GivenToQuery,
): Promise<number | null> {
  // st lacks the protocol, and takes the question for "restore the cursor". Where TERM does
  // not give such a terminal away, the cursor's position before and after does.
  const request = !source.isNamed && familyOf(source.variable("TERM")) === "st"
    ? ""
    : `${POSITION.request}\x1b[?u${POSITION.request}`;
  const find = await ask(source, request, options);
  const [found] = find(/^\[\?(\d+)u$/);
  const [before, after] = find(POSITION.reply).map((cell) => cell.join(";"));
  if (!found && after && after !== before) {
    await queryOn(source, `\x1b[${before}H`, options);
  }
  return found ? Number(found[0]) : null;
}
