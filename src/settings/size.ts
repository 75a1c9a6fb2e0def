import type { WindowSize } from "../../ffi/libc/tty.ts";
import { checkInteger, checkObject } from "../util/check.ts";

/** A window size to set. Each number is from 0 to 65535. */
export interface Size {
  /** Height in character cells. */
  rows: number;
  /** Width in character cells. */
  columns: number;
  /** Width in pixels. Defaults to 0, for unknown. */
  pixelWidth?: number;
  /** Height in pixels. Defaults to 0, for unknown. */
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
