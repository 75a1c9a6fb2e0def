// Keeps a picture of the alternate screen, and drops it when something other than the program's
// own output may have changed that screen.

import { childUsage, hasChildInJob } from "../../ffi/libc/children.ts";
import { unlessHungUp } from "../../ffi/libc/errors.ts";
import { C } from "../../ffi/os/platform.ts";
import type { Attributes } from "../../ffi/os/termios_struct.ts";
import { getWindowSize } from "../../ffi/libc/tty.ts";
import { now } from "../../ffi/runtime/mod.ts";
import type { Scanner } from "../ansi/scanner.ts";
import type { Size } from "../ansi/grid.ts";
import { lastWords } from "../ansi/last_words.ts";
import { type Driver, Picture } from "../ansi/picture.ts";
import { redrawText } from "../ansi/redraw.ts";

/** A serial line reports no size. */
const USUAL_SIZE: Size = { rows: 24, columns: 80 };
/** A larger window gets no picture. This bounds the memory that is kept. */
const MOST_CELLS = 100_000;
/**
 * The window and the children are checked before a write, but no more often than this. Starting
 * a child takes longer, and a change that is noticed late only drops more of the picture.
 */
const CHECK_MILLISECONDS = 0.25;

/** Short writes are gathered, since drawing many at once takes half the time. */
const BATCH_SIZE = 64 * 1024;
/** A longer write is drawn by itself, as one message. It may be taller than the screen. */
const SHORT_WRITE = 256;

function sizeOf(fd: number): Size {
  let size = USUAL_SIZE;
  unlessHungUp(() => {
    const { rows, columns } = getWindowSize(fd);
    if (rows > 0 && columns > 0) size = { rows, columns };
  });
  return size;
}

function isTooLarge({ rows, columns }: Size): boolean {
  return rows * columns > MOST_CELLS;
}

function driverOf({ oflag, lflag }: Attributes): Driver {
  return {
    addsReturns: (oflag & C.OPOST) !== 0 && (oflag & C.ONLCR) !== 0,
    echoes: (lflag & C.ECHO) !== 0,
  };
}

/** One stay of the program on the alternate screen of a terminal. */
export class AlternateScreen {
  readonly #fd: number;
  #picture: Picture | undefined;
  /** Output that is not in the picture yet. All of it has one stream and one set of attributes. */
  readonly #batch = new Uint8Array(BATCH_SIZE);
  #batchSize = 0;
  #isError = false;
  #attributes: Attributes | undefined;
  #messageCount = 0;
  #checkedAt = 0;
  #hasChild = hasChildInJob();
  #childUsage = childUsage();

  /**
   * `setup` is output that puts a terminal in the state that this one is in, and `scanner` has
   * read the program's output so far.
   */
  constructor(fd: number, setup: string, scanner: Scanner) {
    this.#fd = fd;
    const size = sizeOf(fd);
    if (isTooLarge(size)) return;
    this.#picture = new Picture(size);
    const driver = { addsReturns: true, echoes: false };
    this.#picture.draw(new TextEncoder().encode(setup), false, driver);
    this.#picture.continueFrom(scanner);
  }

  /** A child's output cannot be seen, so any child that has started or ended may have drawn. */
  #checkForChanges(): void {
    const hasChild = hasChildInJob();
    const usage = childUsage();
    if (hasChild && !this.#hasChild || usage !== this.#childUsage) {
      this.forget();
    }
    this.#hasChild = hasChild;
    this.#childUsage = usage;

    const size = sizeOf(this.#fd);
    const known = this.#picture?.grid.size;
    if (isTooLarge(size)) {
      this.#picture = undefined;
    } else if (size.rows !== known?.rows || size.columns !== known.columns) {
      this.#drawBatch();
      this.#picture?.resize(size);
    }
    this.#checkedAt = now();
  }

  /** Notes output that was written while the terminal had `attributes`. */
  draw(bytes: Uint8Array, isError: boolean, attributes: Attributes): void {
    if (now() - this.#checkedAt > CHECK_MILLISECONDS) {
      this.#checkForChanges();
    }
    const isShort = bytes.length <= SHORT_WRITE;
    const joinsBatch = isShort && isError === this.#isError &&
      attributes === this.#attributes &&
      this.#batchSize + bytes.length <= BATCH_SIZE;
    if (!joinsBatch) this.#drawBatch();
    this.#isError = isError;
    this.#attributes = attributes;
    if (isShort) {
      this.#batch.set(bytes, this.#batchSize);
      this.#batchSize += bytes.length;
    } else {
      const message = ++this.#messageCount;
      this.#picture?.draw(bytes, isError, driverOf(attributes), message);
    }
  }

  #drawBatch(): void {
    if (this.#batchSize === 0) return;
    const bytes = this.#batch.subarray(0, this.#batchSize);
    this.#batchSize = 0;
    this.#picture?.draw(bytes, this.#isError, driverOf(this.#attributes!));
  }

  /** Notes output whose text is not known. */
  forget(): void {
    this.#drawBatch();
    this.#picture?.grid.forget();
  }

  /** Returns what to show on the main screen at an exit with `code`. */
  lastWords(code: number): string {
    this.#drawBatch();
    this.#checkForChanges();
    return lastWords(this.#picture?.grid.rowsWithOverflow ?? [], code);
  }

  /**
   * Call it after a stop has blanked the screen, and write what it returns. That is the whole
   * picture or, if any of it is in doubt, nothing.
   */
  redraw(): string {
    this.#drawBatch();
    this.#checkForChanges();
    const picture = this.#picture;
    if (!picture?.grid.isComplete || this.#hasChild) {
      this.forget();
      return "";
    }
    picture.grid.isAnchored = true;
    return redrawText(picture);
  }
}
