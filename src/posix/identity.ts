import { assertPosix, checked, failure } from "../../ffi/libc/errors.ts";
import { libc, stringIn } from "../../ffi/libc/libc.ts";
import { pathOf } from "../../ffi/libc/tty.ts";
import { checkFd, checkInteger, INT_MAX } from "../util/check.ts";

/**
 * Checks whether a descriptor refers to a terminal.
 *
 * @param fd The descriptor.
 * @returns `true` for a terminal. `false` for anything else, including a descriptor that is not
 * open.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Use colour only on a terminal
 * ```ts
 * import { isatty } from "@ttykit/termios/posix";
 *
 * console.log(isatty(1) ? "\x1b[32mDone\x1b[0m" : "Done");
 * ```
 */
export function isatty(fd: number): boolean {
  checkFd(fd);
  return libc().isatty(fd) === 1;
}

/**
 * Returns the path of a terminal's device file.
 *
 * @param fd The terminal's descriptor.
 * @returns The path, such as `"/dev/pts/3"`.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not a terminal, or `EBADF` if it is not
 * open. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Print the terminal of standard input
 * ```ts
 * import { ttyname } from "@ttykit/termios/posix";
 *
 * console.log(ttyname(0));
 * ```
 */
export function ttyname(fd: number): string {
  const path = pathOf(checkFd(fd), "ttyname_r");
  if (typeof path === "string") return path;
  throw failure("name the terminal", { syscall: "ttyname_r", fd, code: path });
}

const LARGEST_L_CTERMID = 1024;

/**
 * Returns a path that opens the controlling terminal. It does not check that the process has a
 * controlling terminal. If the process has none, opening the path fails.
 *
 * @returns The path, usually `"/dev/tty"`.
 * @throws {TermiosError} With the code `ENOTSUP` on Windows.
 *
 * @example Write to the user even if standard output is redirected
 * ```ts
 * import { close, ctermid, O_WRONLY, open, write } from "@ttykit/termios/posix";
 *
 * const fd = open(ctermid(), O_WRONLY);
 * try {
 *   write(fd, "Working...\n");
 * } finally {
 *   close(fd);
 * }
 * ```
 */
export function ctermid(): string {
  assertPosix("name the controlling terminal", "ctermid");
  const buffer = new Uint8Array(LARGEST_L_CTERMID);
  libc().ctermid(buffer);
  return stringIn(buffer);
}

/**
 * Returns the process group that is in the foreground of the controlling terminal.
 *
 * @param fd A descriptor of this process's controlling terminal. Linux also accepts the master of a
 * pseudo-terminal.
 * @returns The ID of the process group.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not the controlling terminal, or `EBADF`
 * if it is not open. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Print the foreground process group
 * ```ts
 * import { tcgetpgrp } from "@ttykit/termios/posix";
 *
 * console.log(tcgetpgrp(0));
 * ```
 */
export function tcgetpgrp(fd: number): number {
  return checked(
    "get the foreground group",
    "tcgetpgrp",
    checkFd(fd),
    (c) => c.tcgetpgrp(fd),
  );
}

/**
 * Moves a process group to the foreground of the controlling terminal.
 *
 * @param fd A descriptor of this process's controlling terminal.
 * @param pgid The ID of a process group in the same session as this process.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not the controlling terminal, `EBADF` if
 * it is not open, or `EPERM` if the group is in another session. On Linux the code is `ESRCH` if
 * the group does not exist. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If an argument has the wrong type.
 * @throws {RangeError} If `fd` is out of range, or `pgid` is not an integer from 1 to 2147483647.
 *
 * @example Save the foreground group and restore it
 * ```ts
 * import { tcgetpgrp, tcsetpgrp } from "@ttykit/termios/posix";
 *
 * const foreground = tcgetpgrp(0);
 * try {
 *   console.log("Run a job here");
 * } finally {
 *   tcsetpgrp(0, foreground);
 * }
 * ```
 */
export function tcsetpgrp(fd: number, pgid: number): void {
  checkInteger("pgid", pgid, 1, INT_MAX);
  checked(
    "set the foreground group",
    "tcsetpgrp",
    checkFd(fd),
    (c) => c.tcsetpgrp(fd, pgid),
  );
}

/**
 * Returns the session whose controlling terminal is `fd`.
 *
 * @param fd A descriptor of this process's controlling terminal. Linux also accepts the master of a
 * pseudo-terminal that has a session.
 * @returns The ID of the session, which is the process ID of its leader.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not the controlling terminal, or `EBADF`
 * if it is not open. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Print the terminal's session
 * ```ts
 * import { tcgetsid } from "@ttykit/termios/posix";
 *
 * console.log(tcgetsid(0));
 * ```
 */
export function tcgetsid(fd: number): number {
  return checked(
    "get the session",
    "tcgetsid",
    checkFd(fd),
    (c) => c.tcgetsid(fd),
  );
}
