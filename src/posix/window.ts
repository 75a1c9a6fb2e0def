import {
  getWindowSize,
  setWindowSize,
  type WindowSize,
} from "../../ffi/libc/tty.ts";
import { checkSize, type Size } from "../settings/size.ts";
import { checkFd } from "../util/check.ts";

/** The window size of the terminal `fd`. */
export function tcgetwinsize(fd: number): WindowSize {
  return getWindowSize(checkFd(fd));
}

/** Sets the window size. A change sends SIGWINCH to the foreground job. */
export function tcsetwinsize(fd: number, size: Size): void {
  setWindowSize(checkFd(fd), checkSize(size));
}
