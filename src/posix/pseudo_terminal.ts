import { closingOnError, setCloseOnExec } from "../../ffi/libc/descriptors.ts";
import { checked, failure } from "../../ffi/libc/errors.ts";
import { C } from "../../ffi/os/platform.ts";
import { pathOf } from "../../ffi/libc/tty.ts";
import { checkFd } from "../util/check.ts";

/**
 * Creates a pseudo-terminal and opens its master.
 *
 * Unlike the C function, it takes no flags. The master is open for reading and writing, is
 * close-on-exec, and never becomes the controlling terminal. Call {@linkcode grantpt} and
 * {@linkcode unlockpt} before you open the slave. `openPty` in `@ttykit/termios/pty` does all these
 * steps in one call.
 *
 * @returns The master's descriptor. The caller must {@linkcode close} it.
 * @throws {TermiosError} If no pseudo-terminal can be opened, for example with the code `EMFILE` if
 * the process has too many open descriptors. On Windows the code is always `ENOTSUP`.
 *
 * @example Open both sides of a pseudo-terminal
 * ```ts
 * import {
 *   close,
 *   grantpt,
 *   O_NOCTTY,
 *   O_RDWR,
 *   open,
 *   posix_openpt,
 *   ptsname,
 *   unlockpt,
 * } from "@ttykit/termios/posix";
 *
 * const master = posix_openpt();
 * try {
 *   grantpt(master);
 *   unlockpt(master);
 *   const slave = open(ptsname(master), O_RDWR | O_NOCTTY);
 *   close(slave);
 * } finally {
 *   close(master);
 * }
 * ```
 */
export function posix_openpt(): number {
  const flags = C.O_RDWR | C.O_NOCTTY | C.O_CLOEXEC;
  const fd = checked(
    "open a pseudo-terminal",
    "posix_openpt",
    undefined,
    (c) => c.posix_openpt(flags),
  );
  // POSIX does not oblige posix_openpt to honour O_CLOEXEC.
  closingOnError([fd], () => setCloseOnExec(fd));
  return fd;
}

/**
 * Creates a pseudo-terminal and opens its master. This is glibc's name for
 * {@linkcode posix_openpt}. Here it is available with every libc.
 *
 * @returns The master's descriptor. The caller must {@linkcode close} it.
 * @throws {TermiosError} In the same cases as {@linkcode posix_openpt}, for example with the code
 * `EMFILE`. On Windows the code is always `ENOTSUP`.
 *
 * @example Open a master and close it
 * ```ts
 * import { close, getpt } from "@ttykit/termios/posix";
 *
 * const master = getpt();
 * close(master);
 * ```
 */
export function getpt(): number {
  return posix_openpt();
}

/**
 * Grants the current user access to the slave of a pseudo-terminal.
 *
 * @param fd The master's descriptor, from {@linkcode posix_openpt}.
 * @throws {TermiosError} With glibc, the code is `EINVAL` if `fd` is not a master, or `EBADF` if it
 * is not open. Other C libraries may report these cases differently. On Windows the code is always
 * `ENOTSUP`.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Prepare the slave to be opened
 * ```ts
 * import { close, grantpt, posix_openpt, unlockpt } from "@ttykit/termios/posix";
 *
 * const master = posix_openpt();
 * try {
 *   grantpt(master);
 *   unlockpt(master);
 * } finally {
 *   close(master);
 * }
 * ```
 */
export function grantpt(fd: number): void {
  checked("grant the slave", "grantpt", checkFd(fd), (c) => c.grantpt(fd));
}

/**
 * Unlocks the slave of a pseudo-terminal, so that it can be opened.
 *
 * @param fd The master's descriptor, from {@linkcode posix_openpt}.
 * @throws {TermiosError} With the code `EBADF` if `fd` is not open. If it is not a master, the code
 * depends on the C library, and is `EINVAL` with glibc. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Unlock the slave and open it
 * ```ts
 * import {
 *   close,
 *   grantpt,
 *   O_NOCTTY,
 *   O_RDWR,
 *   open,
 *   posix_openpt,
 *   ptsname,
 *   unlockpt,
 * } from "@ttykit/termios/posix";
 *
 * const master = posix_openpt();
 * try {
 *   grantpt(master);
 *   unlockpt(master);
 *   close(open(ptsname(master), O_RDWR | O_NOCTTY));
 * } finally {
 *   close(master);
 * }
 * ```
 */
export function unlockpt(fd: number): void {
  checked("unlock the slave", "unlockpt", checkFd(fd), (c) => c.unlockpt(fd));
}

/**
 * Returns the path of the slave of a pseudo-terminal.
 *
 * @param fd The master's descriptor, from {@linkcode posix_openpt}.
 * @returns The path, such as `"/dev/pts/3"`.
 * @throws {TermiosError} With the code `EBADF` if `fd` is not open. If it is not a master, the code
 * is `ENOTTY` on Linux. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Print the slave's path
 * ```ts
 * import { close, posix_openpt, ptsname } from "@ttykit/termios/posix";
 *
 * const master = posix_openpt();
 * try {
 *   console.log(ptsname(master));
 * } finally {
 *   close(master);
 * }
 * ```
 */
export function ptsname(fd: number): string {
  const path = pathOf(checkFd(fd), "ptsname_r");
  if (typeof path === "string") return path;
  throw failure("name the slave", { syscall: "ptsname_r", fd, code: path });
}
