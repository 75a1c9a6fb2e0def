// Asks a terminal for its features in one round trip. Some terminals print a request that they do
// not know, or act on it, so each is sent only where it is not known to do harm.

import { familyOf } from "../keys/sequences.ts";
import { type GivenToQuery, queryOn } from "./query.ts";
import { finderIn, POSITION } from "./questions.ts";
import { ATTRIBUTES_REQUEST } from "./replies.ts";
import { isInScreenByName } from "./routes.ts";
import type { Source } from "./source.ts";

/**
 * What a terminal says that it supports. {@linkcode terminalCapabilities} returns it. A feature is
 * `false` unless the terminal confirms it.
 */
export interface TerminalCapabilities {
  /** The terminal's name and version, such as `"kitty(0.26.5)"`, or `null` if it does not tell. */
  name: string | null;
  /** Whether it has the kitty keyboard protocol. */
  kittyKeyboard: boolean;
  /** Whether it can hold output back until a frame is complete (mode 2026). */
  synchronizedOutput: boolean;
  /** Whether it can measure text by grapheme clusters (mode 2027). */
  graphemeClusters: boolean;
  /** Whether it can report a change between dark and light colours (mode 2031). */
  themeReports: boolean;
  /** Whether it takes 24-bit colours. The variable COLORTERM counts as its word too. */
  trueColor: boolean;
  /** Whether it shows sixel images. */
  sixel: boolean;
  /** Whether it has the kitty graphics protocol. */
  kittyGraphics: boolean;
}

const REQUESTS = {
  name: "\x1b[>0q",
  keyboard: "\x1b[?u",
  modes: "\x1b[?2026$p\x1b[?2027$p\x1b[?2031$p",
  /** For the terminfo capabilities RGB and Tc, in hexadecimal. */
  colors: "\x1bP+q524742\x1b\\\x1bP+q5463\x1b\\",
  /** tmux takes this for a new title, so the title is saved and restored around it. */
  graphics: "\x1b[22;2t\x1b_Gi=31,s=1,v=1,a=q,f=24;AAAA\x1b\\\x1b[23;2t",
};

type Part = keyof typeof REQUESTS;

/** screen prints a DCS on the outer terminal, and shows an APC in its status line. */
const NOT_FOR_SCREEN: readonly Part[] = ["colors", "graphics"];
/** Terminal.app prints these, as do older Linux consoles. */
const NOT_FOR_PRINTERS: readonly Part[] = ["modes", "colors", "graphics"];

function harmfulParts(source: Source): readonly Part[] {
  if (source.isNamed) return [];
  const term = source.variable("TERM");
  const isPrinter = familyOf(term) === "linux" ||
    source.variable("TERM_PROGRAM") === "Apple_Terminal";
  if (isPrinter) return NOT_FOR_PRINTERS;
  if (isInScreenByName(source)) return NOT_FOR_SCREEN;
  // st takes this for "restore the cursor".
  return familyOf(term) === "st" ? ["keyboard"] : [];
}

/** The three positions show what a terminal that we could not recognise has done. */
function requestWithout(harmful: readonly Part[]): string {
  const text = (...parts: Part[]): string =>
    parts.filter((part) => !harmful.includes(part))
      .map((part) => REQUESTS[part]).join("");
  return [
    text("keyboard"),
    text("name", "modes", "colors", "graphics"),
    ATTRIBUTES_REQUEST,
  ].map((part) => POSITION.request + part).join("");
}

/** Returns the text that erases what was printed, and puts the cursor back. */
function repairFor(positions: string[][]): string {
  if (positions.length !== 3) return "";
  const [start, beforeText, end] = positions.map((cell) => cell.join(";"));
  let repair = "";
  if (end !== beforeText) {
    const [[fromRow, fromColumn], [toRow, toColumn]] = positions.slice(1);
    const count = Number(toColumn) - Number(fromColumn);
    const erase = fromRow === toRow && count > 0 ? `${count}X` : "J";
    repair = `\x1b[${beforeText}H\x1b[${erase}`;
  }
  return repair || start !== end ? `${repair}\x1b[${start}H` : "";
}

export async function terminalCapabilitiesOn(
  source: Source,
  options?: GivenToQuery,
): Promise<TerminalCapabilities | null> {
  const harmful = harmfulParts(source);
  const replies = await queryOn(
    source,
    requestWithout(harmful),
    options,
    requestWithout(NOT_FOR_SCREEN),
  );
  if (!replies) return null;
  const find = finderIn(replies);
  const repair = repairFor(find(POSITION.reply));
  if (repair) await queryOn(source, repair, options);

  const has = (pattern: RegExp): boolean => find(pattern).length > 0;
  // 1 and 2 mean on and off, 3 always on, and 0 and 4 that it cannot be turned on.
  const hasMode = (mode: number): boolean =>
    has(new RegExp(`^\\[\\?${mode};([123])\\$y$`));
  const name = find(/^P>\|(\P{Cc}*)/u)[0]?.[0] ?? null;
  // In screen and the console, the variable was set by a terminal further out.
  const isVariableOwn = !source.isNamed && !harmful.includes("colors");
  const saysTrueColor = isVariableOwn &&
    /^(truecolor|24bit)$/.test(source.variable("COLORTERM") ?? "");
  return {
    name,
    kittyKeyboard: has(/^\[\?(\d+)u$/),
    synchronizedOutput: hasMode(2026),
    graphemeClusters: hasMode(2027),
    themeReports: hasMode(2031),
    // tmux always takes such colours, and converts them if it must.
    trueColor: saysTrueColor || has(/^P1\+r(524742|5463)/) ||
      /^tmux /.test(name ?? ""),
    sixel: has(/^\[\?\d+(?:;\d*)*;(4)[;c]/),
    kittyGraphics: has(/^_Gi=31;(OK)/),
  };
}
