// What xterm sends for a click.

import type { WindowSize } from "../../ffi/libc/tty.ts";
import { MOUSE, type ScreenState } from "../ansi/screen_state.ts";
import type { MouseEvent } from "../keys/events.ts";
import { checkChoice, checkInteger, checkObject } from "../util/check.ts";

/** Where {@linkcode PtyProcess.click} clicks. */
export interface Click {
  /** The row of the cell. The top row is 1. */
  row: number;
  /** The column of the cell. The leftmost column is 1. */
  column: number;
  /**
   * The button, or the direction in which the wheel turns by one step.
   *
   * @default {"left"}
   */
  button?: Exclude<MouseEvent["button"], "none">;
}

const BUTTON_CODES = {
  left: 0,
  middle: 1,
  right: 2,
  wheelUp: 64,
  wheelDown: 65,
  wheelLeft: 66,
  wheelRight: 67,
  back: 128,
  forward: 129,
};
/** Outside SGR, a release does not name its button. */
const RELEASE = 3;
/** The older encodings add this to each number. */
const OFFSET = 32;

const ONLY_PRESSES = 9;
const ENCODING = { utf8: 1005, sgr: 1006, urxvt: 1015, sgrInPixels: 1016 };

/** Returns the pixel in the middle of a cell. A window of no known size has one for each cell. */
function pixelOf(cell: number, cellCount: number, pixelCount: number): number {
  return pixelCount ? Math.ceil((cell - 0.5) * pixelCount / cellCount) : cell;
}

function encode(
  encoding: number | undefined,
  [button, x, y]: number[],
  isPress: boolean,
): number[] {
  const bytesOf = (
    text: string,
  ): number[] => [...new TextEncoder().encode(text)];
  if (encoding === ENCODING.sgr || encoding === ENCODING.sgrInPixels) {
    return bytesOf(`\x1b[<${button};${x};${y}${isPress ? "M" : "m"}`);
  }
  const code = isPress ? button : RELEASE;
  if (encoding === ENCODING.urxvt) {
    return bytesOf(`\x1b[${code + OFFSET};${x};${y}M`);
  }
  const numbers = [code, x, y].map((number) => number + OFFSET);
  if (encoding === ENCODING.utf8) {
    return bytesOf(`\x1b[M${String.fromCharCode(...numbers)}`);
  }
  if (numbers.every((number) => number <= 0xff)) {
    return [...bytesOf("\x1b[M"), ...numbers];
  }
  throw new RangeError(
    "Cannot click beyond row or column 223: the child's mouse encoding ends there",
  );
}

export function checkClick(click: Click, size: WindowSize): Required<Click> {
  checkObject("click", click, ["row", "column", "button"]);
  const { button = "left" } = click;
  checkChoice("button", button, Object.keys(BUTTON_CODES));
  return {
    button,
    row: checkInteger("row", click.row, 1, size.rows || 0xffff),
    column: checkInteger("column", click.column, 1, size.columns || 0xffff),
  };
}

/** Returns the press and the release, in the encoding that `state` has on. */
export function encodeClick(
  click: Required<Click>,
  state: ScreenState,
  size: WindowSize,
): Uint8Array {
  const { button } = click;
  let { row: y, column: x } = click;
  const tracking = state.newestOf(MOUSE);
  const encoding = state.newestOf(Object.values(ENCODING));
  if (encoding === ENCODING.sgrInPixels) {
    x = pixelOf(x, size.columns, size.pixelWidth);
    y = pixelOf(y, size.rows, size.pixelHeight);
  }
  const numbers = [BUTTON_CODES[button], x, y];
  const hasRelease = tracking !== ONLY_PRESSES && !button.startsWith("wheel");
  return Uint8Array.from([
    ...encode(encoding, numbers, true),
    ...hasRelease ? encode(encoding, numbers, false) : [],
  ]);
}
