// Works out from a program's output what the user sees on the alternate screen.
//
// Leaving that screen wipes it, so this is the only source for a failure's reason and for a
// redraw after `fg`. It holds no text that has been erased, overwritten or concealed.
// After output whose effect it does not know, it holds nothing.

import { CSI, ESCAPE, OSC, Scanner, type Sequence } from "./scanner.ts";
import { widthOf } from "./character_width.ts";
import { Grid, type Size } from "./grid.ts";
import { Pen } from "./pen.ts";
import { ALTERNATE } from "./screen_state.ts";

const [BACKSPACE, TAB, NEWLINE, FORM_FEED, RETURN] = [8, 9, 10, 12, 13];
const [SHIFT_OUT, SHIFT_IN, SPACE, DELETE] = [14, 15, 0x20, 0x7f];
const [LAST_C1_CONTROL, LAST_CODE_POINT] = [0x9f, 0x10ffff];
const TAB_WIDTH = 8;

const [AUTO_WRAP, SAVED_CURSOR] = [7, 1048];
/** Private modes that change where text goes: 132 columns, origin, reverse wrap, side margins. */
const LAYOUT_MODES = [3, 6, 45, 69];

/** What the terminal driver does between the program and the screen. */
export interface Driver {
  /** Whether a newline also returns the carriage. */
  readonly addsReturns: boolean;
  /** Whether typed keys are shown, which moves the cursor without any output. */
  readonly echoes: boolean;
}

export interface SavedCursor {
  /** It is `undefined` if the row was not known. */
  readonly row: number | undefined;
  readonly column: number;
  readonly pen: Pen;
}

export class Picture {
  grid: Grid;
  /** Cells share it, so it is replaced and never changed. */
  pen: Pen = new Pen();
  savedCursor: SavedCursor | undefined;
  #scanner = new Scanner("output");
  #wraps = true;
  /** Whether a lasting change that is not modelled, such as insert mode, is in force. */
  #isLayoutUnknown = false;
  /** Under either of these, letters may be drawn as lines and symbols. */
  #hasOtherCharset = false;
  #isShiftedOut = false;
  /** A UTF-8 character can be cut between two writes. */
  #codePoint = 0;
  #missingBytes = 0;

  // These describe the write in progress.
  #bytes: Uint8Array = new Uint8Array(0);
  #isError = false;
  #driver: Driver = { addsReturns: true, echoes: false };

  constructor(size: Size) {
    this.grid = new Grid(size);
  }

  /** Continues a stream of output that `scanner` has read so far, perhaps to mid-sequence. */
  continueFrom(scanner: Scanner): void {
    this.#scanner = scanner.copy();
  }

  /** Notes a new window size. Terminals differ in what they then keep. */
  resize(size: Size): void {
    this.grid = new Grid(size);
    this.grid.markIncomplete();
    this.savedCursor = undefined;
  }

  /**
   * Applies output, and keeps no reference to `bytes`. If they are one whole write, `message` is a
   * new number for it.
   */
  draw(bytes: Uint8Array, isError: boolean, driver: Driver, message = 0): void {
    this.grid.message = message;
    const idle = this.#bytes;
    this.#bytes = bytes;
    this.#isError = isError;
    this.#driver = driver;
    this.#scanner.scan(bytes, this);
    this.#bytes = idle;
    if (this.#isLayoutUnknown) this.grid.forget();
  }

  /** The scanner calls this with each run of bytes between sequences. */
  onText(from: number, to: number): void {
    for (let i = from; i < to; i++) {
      const byte = this.#bytes[i];
      if (byte > DELETE) {
        this.#addToCharacter(byte);
        continue;
      }
      this.#missingBytes = 0;
      if (byte < SPACE) this.#control(byte);
      else if (byte < DELETE) this.#print(String.fromCharCode(byte), 1);
    }
  }

  #addToCharacter(byte: number): void {
    const leadingOnes = Math.clz32(~byte << 24);
    if (leadingOnes > 1) {
      this.#missingBytes = leadingOnes - 1;
      this.#codePoint = byte & 0x7f >> leadingOnes;
      return;
    }
    if (this.#missingBytes === 0) return;
    const codePoint = this.#codePoint = this.#codePoint << 6 | byte & 0x3f;
    if (--this.#missingBytes > 0) return;
    if (codePoint <= LAST_C1_CONTROL || codePoint > LAST_CODE_POINT) {
      // Some terminals act on a C1 control, such as the one-character form of `ESC [`.
      this.#isLayoutUnknown = true;
      return;
    }
    this.#print(String.fromCodePoint(codePoint), widthOf(codePoint));
  }

  #print(text: string, width: number): void {
    const { grid, pen } = this;
    const isTranslated = this.#hasOtherCharset || this.#isShiftedOut;
    if (isTranslated) grid.markIncomplete();
    const isUnreadable = isTranslated || pen.hidesText;
    if (width > 0) {
      const shown = isUnreadable ? " ".repeat(width) : text;
      grid.print(
        { text: shown, pen, isError: this.#isError },
        width,
        this.#wraps,
      );
    } else if (!isUnreadable) {
      grid.combine(text);
    }
  }

  #control(byte: number): void {
    const { grid } = this;
    if (byte >= NEWLINE && byte <= FORM_FEED) {
      grid.lineFeed(this.pen, "newline");
      if (byte === NEWLINE && this.#driver.addsReturns) grid.column = 0;
    } else if (byte === RETURN) {
      grid.column = 0;
    } else if (byte === BACKSPACE) {
      this.#moveRight(-1);
    } else if (byte === TAB && grid.column < grid.size.columns) {
      this.#moveRight(TAB_WIDTH - grid.column % TAB_WIDTH);
    } else if (byte === SHIFT_OUT || byte === SHIFT_IN) {
      this.#isShiftedOut = byte === SHIFT_OUT;
    }
  }

  #moveRight(count: number): void {
    const { grid } = this;
    grid.moveToColumn(Math.min(grid.column, grid.size.columns - 1) + count);
  }

  #moveUp(count: number): void {
    const { grid } = this;
    // The user may have pressed Enter. Then the cursor is really below this row, and the
    // program may be going up to erase it.
    if (this.#driver.echoes && grid.rows[grid.row].cells.length > 0) {
      grid.eraseRows(grid.row, grid.row + 1, new Pen());
      grid.markIncomplete();
    }
    grid.moveDown(-count);
  }

  /** The scanner calls this with each whole sequence. */
  on(sequence: Sequence): void {
    const { kind, marks } = sequence;
    const final = String.fromCharCode(sequence.final);
    if (kind === CSI && marks === "") this.#applyCsi(final, sequence);
    else if (kind === CSI) this.#applyMarkedCsi(marks + final, sequence);
    else if (kind === ESCAPE) this.#applyEscape(marks + final);
    // The other kinds of string can draw an image.
    else if (kind !== OSC) this.grid.forget();
  }

  #applyCsi(final: string, sequence: Sequence): void {
    const { grid, pen } = this;
    const first = sequence.numbers[0];
    const second = sequence.count > 1 ? sequence.numbers[1] : 0;
    const count = first || 1;
    switch (final) {
      case "m":
        this.pen = pen.copy();
        return this.pen.apply(sequence);
      case "A":
        return this.#moveUp(count);
      case "B":
        return grid.moveDown(count);
      case "C":
        return this.#moveRight(count);
      case "D":
        return this.#moveRight(-count);
      case "E":
        grid.moveDown(count);
        return grid.moveToColumn(0);
      case "F":
        this.#moveUp(count);
        return grid.moveToColumn(0);
      case "G":
        return grid.moveToColumn(count - 1);
      case "H":
      case "f":
        grid.moveToRow(count - 1);
        return grid.moveToColumn(second - 1);
      case "d":
        return grid.moveToRow(count - 1);
      case "J":
        return this.#eraseInScreen(first);
      case "K":
        return this.#eraseInRow(first);
      case "X":
        grid.moveToColumn(grid.column);
        return grid.eraseColumns(grid.column, grid.column + count, pen);
      case "@":
        return grid.shiftCells(count, pen);
      case "P":
        return grid.shiftCells(-count, pen);
      case "L":
        return grid.deleteRows(-count, pen);
      case "M":
        return grid.deleteRows(count, pen);
      case "S":
        return grid.scroll(count, pen);
      case "T":
        return grid.scroll(-count, pen);
      case "r":
        return grid.setRegion(count - 1, (second || grid.size.rows) - 1);
      case "s":
        return this.#saveCursor();
      case "u":
        return this.#restoreCursor();
      case "c": // These ask a question, handle the window, or turn off insert mode.
      case "n":
      case "t":
      case "l":
        return;
      case "g": // These clear tab stops, or turn on insert mode.
      case "h":
        this.#isLayoutUnknown = true;
        return;
      default:
        return grid.forget();
    }
  }

  #eraseInRow(part: number): void {
    const { grid, grid: { column, size } } = this;
    const from = part === 0 ? column : 0;
    grid.eraseColumns(from, part === 1 ? column + 1 : size.columns, this.pen);
  }

  #eraseInScreen(part: number): void {
    const { grid, pen } = this;
    const isAtHome = grid.isAnchored && grid.row === 0 && grid.column === 0;
    if (part === 2 || part === 0 && isAtHome) return grid.eraseScreen(pen);
    // 3 erases the scrollback, which the alternate screen does not have.
    if (part > 2) return;
    this.#eraseInRow(part);
    if (part === 0) grid.eraseRows(grid.row + 1, grid.size.rows, pen);
    else grid.eraseRows(0, grid.row, pen);
  }

  #applyMarkedCsi(name: string, { numbers, count }: Sequence): void {
    if (name === "?h" || name === "?l") {
      for (let i = 0; i < count; i++) this.#setMode(numbers[i], name === "?h");
    } else if (name === "!p") {
      // A soft reset. It also removes the scroll region.
      this.pen = new Pen();
      this.#wraps = true;
      this.resize(this.grid.size);
    } else if (!/^([<=>].|\?[nrsu]|\??\$p| q)$/.test(name)) {
      // It is not a question, or a setting of the keyboard or the cursor's shape.
      this.grid.forget();
    }
  }

  #setMode(mode: number, isOn: boolean): void {
    if (mode === AUTO_WRAP) {
      this.#wraps = isOn;
    } else if (mode === SAVED_CURSOR) {
      if (isOn) this.#saveCursor();
      else this.#restoreCursor();
    } else if (ALTERNATE.includes(mode)) {
      if (isOn) this.grid.enter();
      else this.grid.forget();
      this.savedCursor = undefined;
    } else if (isOn && LAYOUT_MODES.includes(mode)) {
      this.#isLayoutUnknown = true;
    }
  }

  #applyEscape(name: string): void {
    const { grid, pen } = this;
    switch (name) {
      case "7":
        return this.#saveCursor();
      case "8":
        return this.#restoreCursor();
      case "D":
        return grid.lineFeed(pen);
      case "E":
        grid.lineFeed(pen, "newline");
        return grid.moveToColumn(0);
      case "M":
        return grid.reverseLineFeed(pen);
      case "H": // It sets a tab stop.
        this.#isLayoutUnknown = true;
        return;
      case "=": // These switch the keypad, or end a string.
      case ">":
      case "\\":
        return;
    }
    if (name[0] === "(") this.#hasOtherCharset = name !== "(B";
    else if (name[0] !== ")") grid.forget();
  }

  #saveCursor(): void {
    const { grid: { isAnchored, row, column }, pen } = this;
    this.savedCursor = { row: isAnchored ? row : undefined, column, pen };
  }

  #restoreCursor(): void {
    const { grid, savedCursor: saved } = this;
    if (saved?.row === undefined) grid.loseCursor();
    else grid.moveToRow(saved.row);
    grid.moveToColumn(saved?.column ?? 0);
    this.pen = saved?.pen ?? new Pen();
  }
}
