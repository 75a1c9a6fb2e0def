// A program that ends on the alternate screen may just have said there why. Leaving that
// screen wipes the message, so it is picked out of the picture, to be shown on the main one.

import { ENUMS } from "../../ffi/native/code.ts";
import type { Row } from "./grid.ts";

/** The exit code of a program that the user has ended with Ctrl-C. */
const INTERRUPTED = 130;

/** One row, or several that a long text has wrapped across. */
interface Line {
  text: string;
  /** The part of it that was written to stderr. */
  errorText: string;
  /** Whether a newline ended it. The rows of a frame are mostly reached by cursor moves. */
  isEnded: boolean;
}

function linesOf(rows: readonly Row[]): Line[] {
  const lines: Line[] = [];
  let [text, errorText] = ["", ""];
  for (const [index, { cells, ending }] of rows.entries()) {
    for (const cell of cells) {
      text += cell?.text ?? " ";
      errorText += cell?.isError ? cell.text : " ";
    }
    if (ending === "wrap" && index < rows.length - 1) continue;
    lines.push({ text, errorText, isEnded: ending === "newline" });
    [text, errorText] = ["", ""];
  }
  return lines;
}

/** Joins as many of the last `lines` as the native guard has room for. */
function joinLast(lines: string[]): string {
  const encoder = new TextEncoder();
  let text = "";
  let size = 0;
  for (const line of [...lines].reverse()) {
    const ended = `${line.trimEnd()}\r\n`;
    size += encoder.encode(ended).length;
    if (size > ENUMS.LAST_WORDS_SIZE) break;
    text = ended + text;
  }
  return text;
}

/**
 * Returns what to show of `rows` at an exit with `code`. Lines on stderr are meant to be read.
 * Those on stdout are mostly a frame, which must not litter the main screen, so they need a
 * sign of failure. Ink, for one, draws a component's error as a frame and exits with 0.
 */
export function lastWords(rows: readonly Row[], code: number): string {
  const lines = linesOf(rows);
  const hasFailed = code !== 0 && code !== INTERRUPTED;
  const failureStart = hasFailed
    ? 0
    : lines.findIndex(({ text, isEnded }) => isEnded && /error\b/i.test(text));
  const chosen = lines.map(({ text, errorText, isEnded }, index) => {
    const isOfFailure = failureStart >= 0 && index >= failureStart;
    if (isOfFailure) return isEnded ? text : errorText;
    return isEnded ? errorText : "";
  });
  return joinLast(chosen.filter((line) => line.trim() !== ""));
}
