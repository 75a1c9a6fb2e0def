import type { WindowSize } from "../../ffi/libc/tty.ts";
import { checkInteger, checkObject } from "../util/check.ts";

/** A window size to set. Each value must be an integer from 0 to 65535. */
export interface Size {
  /** The height in character cells. */
  rows: number;
  /** The width in character cells. */
  columns: number;
  /**
   * The width in pixels. 0 means that it is unknown.
   *
   * @default {0}
   */
  pixelWidth?: number;
  /**
   * The height in pixels. 0 means that it is unknown.
   *
   * @default {0}
   */
  pixelHeight?: number;
}

export function checkSize(size: Size): WindowSize {
  checkObject("size", size, ["rows", "columns", "pixelWidth", "pixelHeight"]);
  const { rows, columns, pixelWidth = 0, pixelHeight = 0 } = size;
  const checked = { rows, columns, pixelWidth, pixelHeight };
  for (const [name, value] of Object.entries(checked)) {
    checkInteger(name, value, 0, 0xffff);
  }
  return checked;
}
