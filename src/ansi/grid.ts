// The cells of a screen and its cursor, as far as they are known.
//
// A terminal does not say where its cursor is. So until the program moves it to a definite row,
// the grid is *unanchored*: it counts rows from wherever the cursor was. Text that was drawn
// like that is dropped as soon as something may have been drawn over it.

import { Pen } from "./pen.ts";

export interface Cell {
  /** A character with its combining marks, or "" in the right half of a wide one. */
  readonly text: string;
  readonly pen: Pen;
  /** Whether it was written to stderr. */
  readonly isError: boolean;
}

export interface Row {
  /** Blank cells may be missing. */
  readonly cells: (Cell | undefined)[];
  /** How the text left this row, if it did. */
  ending?: "newline" | "wrap";
  /** The number of the message that last printed in this row, or 0. */
  message?: number;
  /**
   * Whether its text began at an unknown column. The terminal may then have wrapped it elsewhere,
   * so it is not known which part later output covers.
   */
  isUnaligned?: boolean;
}

export interface Size {
  readonly rows: number;
  readonly columns: number;
}

/** Enough for any real character with its marks. It bounds the size of a cell. */
const LONGEST_CELL_TEXT = 12;

/** How many cells to keep of the start of a message that is taller than the screen. */
const MOST_OVERFLOW_CELLS = 8192;

function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(value, highest));
}

export class Grid {
  readonly size: Size;
  readonly rows: Row[] = [];
  row = 0;
  /** It equals the number of columns while a wrap is pending. */
  column = 0;
  isAnchored = false;
  /** The first and last row of the scroll region. */
  #top = 0;
  #bottom: number;
  /** While unanchored, the lowest row that is known to be on the screen. */
  #lowestRow = 0;
  /** Whether the cursor's place relative to the text has been lost. */
  #isTextAdrift = false;
  #isComplete = true;
  /** The number of the message that is being drawn, or 0. */
  message = 0;
  /** The first rows of the last message that pushed its own start off the screen. */
  #overflow: Row[] = [];

  /** Makes a blank screen, with the cursor at an unknown place. */
  constructor(size: Size) {
    this.size = size;
    this.#bottom = size.rows - 1;
    this.#dropText();
    this.rows[0].isUnaligned = true;
  }

  /** Whether the grid holds all that the screen shows, and where the cursor is in it. */
  get isComplete(): boolean {
    return this.#isComplete && !this.#isTextAdrift;
  }

  /**
   * The rows to read a failure's reason from. An error message that is taller than the screen has
   * the reason at its start, so that is included for as long as the message's end is in view.
   */
  get rowsWithOverflow(): Row[] {
    const message = this.#overflow[0]?.message;
    const isInView = this.rows.some((row) =>
      row.message === message && row.cells.length > 0
    );
    return isInView ? [...this.#overflow, ...this.rows] : this.rows;
  }

  #noteScrolledOff(row: Row): void {
    if (this.message === 0 || row.message !== this.message) return;
    if (this.#overflow[0]?.message !== this.message) this.#overflow = [];
    const size = this.#overflow.length * this.size.columns;
    if (size < MOST_OVERFLOW_CELLS) this.#overflow.push(row);
  }

  get #hasText(): boolean {
    return this.rows.some(({ cells }) => cells.length > 0);
  }

  get #hasRegion(): boolean {
    return this.#top > 0 || this.#bottom < this.size.rows - 1;
  }

  #dropText(): void {
    for (let i = 0; i < this.size.rows; i++) this.rows[i] = { cells: [] };
    this.#isTextAdrift = false;
  }

  /** Call it before every change to a cell. */
  #prepareChange(): void {
    if (!this.#isTextAdrift) return;
    this.#dropText();
    this.#isComplete = false;
  }

  /** Notes that the screen shows something that the grid does not hold. */
  markIncomplete(): void {
    this.#isComplete = false;
  }

  /** Notes that the cursor has moved to an unknown row. */
  loseCursor(): void {
    this.#isTextAdrift = this.#hasText;
    this.isAnchored = false;
    this.row = this.#lowestRow = 0;
  }

  /** Notes that the rows may have moved anywhere. */
  #loseRows(): void {
    this.#dropText();
    this.loseCursor();
    this.#isComplete = false;
  }

  /** Notes that anything may have happened to the screen. Most output ends with a newline. */
  forget(): void {
    this.#loseRows();
    this.column = 0;
    this.rows[0].isUnaligned = true;
  }

  /** Notes that the alternate screen has been entered, which blanks it and keeps the cursor. */
  enter(): void {
    const wasUnaligned = !this.isAnchored && this.rows[this.row].isUnaligned;
    this.eraseScreen(new Pen());
    this.rows[this.row].isUnaligned = wasUnaligned;
    // In some terminals each screen has a scroll region of its own.
    if (this.#hasRegion) this.loseCursor();
  }

  moveToColumn(column: number): void {
    this.column = clamp(column, 0, this.size.columns - 1);
  }

  moveToRow(row: number): void {
    if (!this.isAnchored) {
      this.#isTextAdrift = this.#hasText;
      this.rows[0].isUnaligned = false;
    }
    this.isAnchored = true;
    this.row = clamp(row, 0, this.size.rows - 1);
    this.moveToColumn(this.column);
  }

  /** Moves down, or with a negative `count` up. It stops at the scroll region's edge. */
  moveDown(count: number): void {
    const target = this.row + count;
    this.moveToColumn(this.column);
    if (this.isAnchored) {
      const highest = this.row >= this.#top ? this.#top : 0;
      const lowest = this.row <= this.#bottom
        ? this.#bottom
        : this.size.rows - 1;
      this.row = clamp(target, highest, lowest);
    } else if (target < 0 || target > this.#lowestRow) {
      this.loseCursor();
    } else {
      this.row = target;
    }
  }

  /** Sets the scroll region, which also moves the cursor home. Terminals ignore an empty one. */
  setRegion(top: number, bottom: number): void {
    bottom = Math.min(bottom, this.size.rows - 1);
    if (top >= bottom) return;
    this.#top = top;
    this.#bottom = bottom;
    this.moveToRow(0);
    this.column = 0;
  }

  /** Moves down one row, and scrolls at the bottom of the region. */
  lineFeed(pen: Pen, ending?: Row["ending"]): void {
    if (!this.isAnchored && this.#hasRegion) return this.forget();
    // An unanchored line feed may scroll too, so the text cannot stay adrift.
    if (!this.isAnchored) this.#prepareChange();
    if (!this.#isTextAdrift) this.rows[this.row].ending = ending;
    this.moveToColumn(this.column);
    if (this.row === this.#bottom) {
      this.#noteScrolledOff(this.rows[this.#top]);
      return this.scroll(1, pen);
    }
    this.row = Math.min(this.row + 1, this.size.rows - 1);
    this.#lowestRow = Math.max(this.#lowestRow, this.row);
    // Wherever the cursor began, it must be at the bottom by now.
    if (this.row === this.size.rows - 1) this.isAnchored = true;
  }

  /** Moves up one row, and scrolls at the top of the region. */
  reverseLineFeed(pen: Pen): void {
    this.moveToColumn(this.column);
    if (this.row === this.#top) this.scroll(-1, pen);
    else this.moveDown(-1);
  }

  /** Scrolls the region up from the row `first`, or with a negative `count` down. */
  scroll(count: number, pen: Pen, first: number = this.#top): void {
    if (!this.isAnchored) return this.#loseRows();
    this.#prepareChange();
    const direction = Math.sign(count);
    const leaving = count > 0 ? first : this.#bottom;
    const entering = count > 0 ? this.#bottom : first;
    const steps = Math.min(Math.abs(count), this.#bottom - first + 1);
    for (let i = 0; i < steps; i++) {
      for (let row = leaving; row !== entering; row += direction) {
        this.rows[row] = this.rows[row + direction];
      }
      this.rows[entering] = { cells: [] };
      if (pen.background) this.#blank(entering, 0, this.size.columns, pen);
    }
  }

  /** Deletes rows at the cursor, or with a negative `count` inserts blank ones there. */
  deleteRows(count: number, pen: Pen): void {
    const isInRegion = this.row >= this.#top && this.row <= this.#bottom;
    if (this.isAnchored && !isInRegion) return this.moveToColumn(this.column);
    this.scroll(count, pen, this.row);
    this.column = 0;
  }

  /** Blanks both halves of a wide character that has `column` as its right half. */
  #splitAt(cells: Row["cells"], column: number): void {
    if (column >= cells.length || cells[column]?.text !== "") return;
    cells[column - 1] = cells[column] = undefined;
  }

  /** Erased cells take the pen's background colour. */
  #blank(row: number, from: number, to: number, { background }: Pen): void {
    const { cells } = this.rows[row];
    this.#splitAt(cells, from);
    this.#splitAt(cells, to);
    if (from === 0 && to >= cells.length) {
      this.rows[row].ending = undefined;
      this.rows[row].isUnaligned = false;
    }
    if (background) {
      const pen = Object.assign(new Pen(), { background });
      cells.length = Math.max(cells.length, to);
      cells.fill({ text: " ", pen, isError: false }, from, to);
    } else if (to >= cells.length) {
      cells.length = Math.min(cells.length, from);
    } else {
      cells.fill(undefined, from, to);
    }
  }

  /** Erases the columns `from` up to `to` in the cursor's row. */
  eraseColumns(from: number, to: number, pen: Pen): void {
    this.#prepareChange();
    this.#blank(this.row, from, Math.min(to, this.size.columns), pen);
  }

  /** Erases the rows `from` up to `to`. */
  eraseRows(from: number, to: number, pen: Pen): void {
    this.#prepareChange();
    if (from === 0) this.#overflow = [];
    for (let row = from; row < to; row++) {
      this.#blank(row, 0, this.size.columns, pen);
    }
  }

  eraseScreen(pen: Pen): void {
    this.eraseRows(0, this.size.rows, pen);
    this.#isComplete = true;
  }

  /** Inserts blanks at the cursor, or with a negative `count` deletes characters there. */
  shiftCells(count: number, pen: Pen): void {
    this.#prepareChange();
    this.moveToColumn(this.column);
    const { column, size: { columns } } = this;
    const { cells } = this.rows[this.row];
    const steps = Math.min(Math.abs(count), columns - column);
    this.#splitAt(cells, column);
    this.#splitAt(cells, count > 0 ? columns - steps : column + steps);
    cells.length = columns;
    if (count > 0) cells.copyWithin(column + steps, column);
    else cells.copyWithin(column, column + steps);
    const gap = count > 0 ? column : columns - steps;
    cells.fill(undefined, gap, gap + steps);
    this.#blank(this.row, gap, gap + steps, pen);
  }

  #dropUnalignedText(): void {
    for (const row of this.rows.filter(({ isUnaligned }) => isUnaligned)) {
      row.cells.length = 0;
      row.isUnaligned = false;
    }
    this.markIncomplete();
  }

  /** Draws a character that is `width` columns wide, and moves the cursor past it. */
  print(cell: Cell, width: number, wraps: boolean): void {
    if (!this.isAnchored && this.#hasRegion) return this.forget();
    this.#prepareChange();
    const { columns } = this.size;
    if (this.column + width > columns) {
      // Some terminals blank the last column when a wide character does not fit there.
      if (this.column < columns) {
        this.#blank(this.row, this.column, columns, cell.pen);
      }
      const { isUnaligned } = this.rows[this.row];
      if (wraps) this.lineFeed(cell.pen, "wrap");
      this.rows[this.row].isUnaligned ||= isUnaligned;
      this.column = wraps ? 0 : Math.max(columns - width, 0);
    }
    this.rows[this.row].message = this.message;
    const { cells, isUnaligned } = this.rows[this.row];
    if (this.column < cells.length && isUnaligned) {
      this.#dropUnalignedText();
    } else if (this.column < cells.length) {
      this.#splitAt(cells, this.column);
      this.#splitAt(cells, this.column + width);
    }
    cells[this.column++] = cell;
    if (width > 1) cells[this.column++] = { ...cell, text: "" };
  }

  /** Adds a combining mark to the character before the cursor. */
  combine(mark: string): void {
    this.#prepareChange();
    const { cells } = this.rows[this.row];
    const column = this.column - (cells[this.column - 1]?.text === "" ? 2 : 1);
    const cell = cells[column];
    if (!cell || cell.text.length + mark.length > LONGEST_CELL_TEXT) return;
    cells[column] = { ...cell, text: cell.text + mark };
  }
}
