// @ts-nocheck: tests need no types
// Random output in which no character is used twice, and what an emulator shows of it.

import xterm from "@xterm/headless";
import fc from "fast-check";

export const SIZE = { rows: 10, columns: 40 };

const csi = (...bodies) =>
  fc.constantFrom(...bodies).map((body) => `\x1b[${body}`);
const upTo = (most) => fc.integer({ min: 1, max: most });
const weighted = (weight, arbitrary) => ({ weight, arbitrary });

// These stand for a narrow and a wide character, until `makeUnique` replaces them.
const [NARROW, WIDE] = ["¤", "＄"];

export const text = fc.oneof(
  weighted(6, upTo(6).map((count) => NARROW.repeat(count))),
  weighted(6, upTo(6).map((count) => `${NARROW.repeat(count)}\n`)),
  weighted(1, upTo(50).map((count) => NARROW.repeat(count))),
  weighted(1, upTo(4).map((count) => WIDE.repeat(count))),
  weighted(2, fc.constantFrom("\r", "\n", "\n\n\n\n", "\b", "\t", "  ")),
);

export const colour = csi("m", "0m", "1;31m", "39m", "44m", "8m", "28m", "7m");

export const move = fc.oneof(
  csi("H", "A", "2A", "B", "3C", "2D", "G", "5G", "E", "F", "4d"),
  fc.tuple(upTo(11), upTo(8)).map(([row, column]) => `\x1b[${row};${column}H`),
  fc.constantFrom("\x1b7", "\x1b8", "\x1bM", "\x1bD", "\x1b[2;8r", "\x1b[r"),
);

export const erase = csi(
  ..."2J J 1J K 1K 2K 3X 2P 2@ L M S T H\x1b[J".split(" "),
);

export const drawing = fc.oneof(
  weighted(8, text),
  weighted(2, colour),
  weighted(2, move),
  weighted(2, erase),
);

/** Returns a function that replaces each stand-in by a character that it has not used before. */
export function makeUnique() {
  // Canadian syllabics and Hangul take one column and two, and no runtime prints them.
  const next = { [NARROW]: 0x1401, [WIDE]: 0xac00 };
  return (output) =>
    output.replace(/[¤＄]/g, (kind) => String.fromCharCode(next[kind]++));
}

export const isGenerated = (character) =>
  /[\u1401-\u167f\uac00-\ud7a3]/.test(character);

/** An emulator that has parsed its input by the time that `write` resolves. */
export function newScreen() {
  const terminal = new xterm.Terminal({
    rows: SIZE.rows,
    cols: SIZE.columns,
    allowProposedApi: true,
    logLevel: "off",
  });
  const write = (output) =>
    new Promise((parsed) => terminal.write(output, parsed));
  return { terminal, write, [Symbol.dispose]: () => terminal.dispose() };
}

/** Returns each row of `buffer` as the user can read it, with a space for any other cell. */
export function readableRows(buffer) {
  return Array.from({ length: buffer.length }, (_, row) => {
    const line = buffer.getLine(row);
    const cells = Array.from(
      { length: SIZE.columns },
      (_, i) => line.getCell(i),
    );
    return cells.map((cell) => {
      if (cell.isInvisible()) return " ";
      return cell.getChars() || (cell.getWidth() === 0 ? "" : " ");
    }).join("").trimEnd();
  });
}
