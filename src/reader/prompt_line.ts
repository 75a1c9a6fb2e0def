// Shows a password's prompt, and a mask for each character. The masks may wrap onto further rows,
// where a backspace cannot follow them. Like readline, this takes the prompt to start a row.

import type { WindowSize } from "../../ffi/libc/tty.ts";
import { widthOf } from "../ansi/character_width.ts";
import { piecesOf } from "../ansi/scanner.ts";
import type { Connection } from "./source.ts";

const TAB_STOP = 8;
const CURSOR_UP = "\x1b[A";
const ERASE_TO_RIGHT = "\x1b[K";

/** A cell, counted from where the prompt's last line starts. */
interface Cell {
  readonly row: number;
  readonly column: number;
}

/** Returns the cell after a character of `width` that is written at `cell`. */
function advance({ row, column }: Cell, width: number, columns: number): Cell {
  if (column + width > columns) return { row: row + 1, column: width };
  if (column + width === columns) return { row: row + 1, column: 0 };
  return { row, column: column + width };
}

/** Returns the cell after `prompt`. Control sequences, such as colours, take no room. */
function cellAfter(prompt: string, columns: number): Cell {
  let cell: Cell = { row: 0, column: 0 };
  for (const [bytes, sequence] of piecesOf(new TextEncoder().encode(prompt))) {
    if (sequence) continue;
    for (const character of new TextDecoder().decode(bytes)) {
      const { row, column } = cell;
      if (character === "\n" || character === "\r") {
        cell = { row: 0, column: 0 };
      } else if (character === "\t") {
        const stop = column + TAB_STOP - column % TAB_STOP;
        cell = { row, column: Math.min(stop, columns - 1) };
      } else if (character >= " ") {
        cell = advance(cell, widthOf(character.codePointAt(0)!), columns);
      }
    }
  }
  return cell;
}

export class PromptLine {
  readonly #connection: Connection;
  readonly #prompt: string;
  readonly #mask: string;
  readonly #maskWidth: number;
  readonly #canMoveCursor: boolean;
  #maskCount = 0;
  /** The lowest row that has been reached. Rows far above it have scrolled off the screen. */
  #lowestRow = 0;

  constructor(
    connection: Connection,
    prompt: string,
    mask: string,
    canMoveCursor: boolean,
  ) {
    this.#connection = connection;
    this.#prompt = prompt;
    this.#mask = mask;
    this.#maskWidth = mask ? widthOf(mask.codePointAt(0)!) : 0;
    this.#canMoveCursor = canMoveCursor;
  }

  /** The window's size, or `undefined` if the masks cannot be followed from row to row. */
  get #size(): WindowSize | undefined {
    if (!this.#canMoveCursor || this.#maskWidth === 0) return undefined;
    const size = this.#connection.size();
    return size && size.columns > this.#maskWidth ? size : undefined;
  }

  #cellAfter(maskCount: number, { columns }: WindowSize): Cell {
    const width = this.#maskWidth;
    const start = cellAfter(this.#prompt, columns);
    if (maskCount === 0) return start;
    // Find the cell of the last mask. A wide one leaves a row's last column empty if it must.
    const inFirstRow = Math.floor((columns - start.column) / width);
    const perRow = Math.floor(columns / width);
    const index = maskCount - 1 - inFirstRow;
    const last = index < 0
      ? { row: start.row, column: start.column + (maskCount - 1) * width }
      : {
        row: start.row + 1 + Math.floor(index / perRow),
        column: index % perRow * width,
      };
    return advance(last, width, columns);
  }

  /** Writes `text`, which ends with the last mask. */
  #writeToEnd(text: string): void {
    const size = this.#size;
    const end = size && this.#cellAfter(this.#maskCount, size);
    this.#lowestRow = Math.max(this.#lowestRow, end?.row ?? 0);
    // After a row's last column, the cursor moves to the next row only when more is written.
    const hasFilledRow = end && end.row > 0 && end.column === 0;
    this.#connection.write(hasFilledRow ? `${text} \b` : text);
  }

  /** Shows the prompt and the masks, after `before`. */
  draw(before = ""): void {
    this.#lowestRow = 0;
    this.#writeToEnd(
      before + this.#prompt + this.#mask.repeat(this.#maskCount),
    );
  }

  hasMasksFor(count: number): boolean {
    return !this.#mask || count === this.#maskCount;
  }

  /** Adds or erases masks, so that there are `count`. */
  setMaskCount(count: number): void {
    const before = this.#maskCount;
    this.#maskCount = count;
    if (!this.#mask || count === before) return;
    if (count > before) this.#writeToEnd(this.#mask.repeat(count - before));
    else this.#eraseFrom(before);
  }

  #eraseFrom(countBefore: number): void {
    const size = this.#size;
    const from = size && this.#cellAfter(countBefore, size);
    const to = size && this.#cellAfter(this.#maskCount, size);
    if (!from || !to || from.row === to.row) {
      const cells = (countBefore - this.#maskCount) * this.#maskWidth;
      return this.#connection.write("\b \b".repeat(cells));
    }
    const topRow = size.rows > 0 ? this.#lowestRow - size.rows + 1 : 0;
    const rowsUp = from.row - Math.max(to.row, topRow);
    const toRowStart = `\r${(ERASE_TO_RIGHT + CURSOR_UP).repeat(rowsUp)}`;
    if (to.row < topRow) return this.draw(toRowStart + ERASE_TO_RIGHT);
    const toColumn = to.column > 0 ? `\x1b[${to.column}C` : "";
    this.#connection.write(toRowStart + toColumn + ERASE_TO_RIGHT);
  }
}
