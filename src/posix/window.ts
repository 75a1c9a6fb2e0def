import { getWindowSize, type WindowSize } from "../../ffi/libc/tty.ts";
import { checkSize, type Size } from "../settings/size.ts";
import { changeSize } from "../terminal/known_size.ts";
import { checkFd } from "../util/check.ts";

/**
 * Returns the size of a terminal's window.
 *
 * @param fd The terminal's descriptor.
 * @returns The size in character cells and in pixels. A value that the terminal does not report is
 * 0.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not a terminal, or `EBADF` if it is not
 * open.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Draw a line across the window
 * ```ts
 * import { tcgetwinsize } from "@ttykit/termios/posix";
 *
 * console.log("-".repeat(tcgetwinsize(1).columns));
 * ```
 */
export function tcgetwinsize(fd: number): WindowSize {
  return getWindowSize(checkFd(fd));
}

/**
 * Sets the window size that the kernel stores for a terminal. If the size changes, the kernel sends
 * `SIGWINCH` to the terminal's foreground process group.
 *
 * @param fd The terminal's descriptor.
 * @param size The new size.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not a terminal, or `EBADF` if it is not
 * open. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If an argument has the wrong type, or a field of `size` is missing or
 * unknown.
 * @throws {RangeError} If `fd` is out of range, or a value in `size` is not an integer from 0 to
 * 65535.
 *
 * @example Set the size of a pseudo-terminal
 * ```ts
 * import { tcgetwinsize, tcsetwinsize } from "@ttykit/termios/posix";
 * import { openPty } from "@ttykit/termios/pty";
 *
 * using pty = openPty();
 * tcsetwinsize(pty.master, { rows: 40, columns: 120 });
 * console.log(tcgetwinsize(pty.slave).columns); // 120
 * ```
 */
export function tcsetwinsize(fd: number, size: Size): void {
  changeSize(checkFd(fd), checkSize(size));
}
