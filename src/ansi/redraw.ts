// A stop leaves the alternate screen blank, and a program such as one on Ink draws nothing
// until its frame changes. So the picture is drawn again from its cells.

import type { Row } from "./grid.ts";
import { Pen } from "./pen.ts";
import type { Picture } from "./picture.ts";

function moveText(row: number, column: number): string {
  return `\x1b[${row + 1};${column + 1}H`;
}

function penText(pen: Pen): string {
  return `\x1b[0m${pen}`;
}

function rowText(cells: Row["cells"], index: number): string {
  if (cells.length === 0) return "";
  const blank = { text: " ", pen: new Pen() };
  let text = moveText(index, 0);
  let current: Pen | undefined;
  for (const cell of cells) {
    const { pen, text: character } = cell ?? blank;
    if (!current?.equals(pen)) text += penText(pen);
    text += character;
    current = pen;
  }
  return text;
}

/** Returns the output that draws `picture` on a screen in any state. */
export function redrawText({ grid, pen, savedCursor }: Picture): string {
  let text = "\x1b[0m\x1b[2J" +
    grid.rows.map(({ cells }, index) => rowText(cells, index)).join("");
  if (savedCursor?.row !== undefined) {
    text += moveText(savedCursor.row, savedCursor.column);
    text += `${penText(savedCursor.pen)}\x1b7`;
  }
  if (grid.column < grid.size.columns) {
    return text + moveText(grid.row, grid.column) + penText(pen);
  }
  // A wrap is pending. No move can bring that about, only drawing in the last column.
  const { cells } = grid.rows[grid.row];
  const fullRow = Array.from({ length: grid.size.columns }, (_, i) => cells[i]);
  return text + rowText(fullRow, grid.row) + penText(pen);
}
