import { checked } from "../../ffi/libc/errors.ts";
import { C } from "../../ffi/os/platform.ts";
import { noteFlushed } from "../sources/records/record.ts";
import { checkChoice, checkFd, checkInteger, INT_MAX } from "../util/check.ts";

/**
 * Blocks the thread until everything that was written to a terminal has been sent. The wait has no
 * time limit.
 *
 * @param fd The terminal's descriptor.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not a terminal, or `EBADF` if it is not
 * open. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Wait until a command has been sent
 * ```ts
 * import {
 *   close,
 *   O_NOCTTY,
 *   O_RDWR,
 *   open,
 *   tcdrain,
 *   write,
 * } from "@ttykit/termios/posix";
 *
 * const fd = open("/dev/ttyUSB0", O_RDWR | O_NOCTTY);
 * try {
 *   write(fd, "AT\r");
 *   tcdrain(fd);
 * } finally {
 *   close(fd);
 * }
 * ```
 */
export function tcdrain(fd: number): void {
  checked("drain the output", "tcdrain", checkFd(fd), (c) => c.tcdrain(fd));
}

/**
 * Discards a terminal's unread input, its unsent output, or both.
 *
 * @param fd The terminal's descriptor.
 * @param queue What to discard: {@linkcode TCIFLUSH} for the input, {@linkcode TCOFLUSH} for the
 * output, or {@linkcode TCIOFLUSH} for both.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not a terminal, or `EBADF` if it is not
 * open.
 * @throws {TypeError} If an argument has the wrong type.
 * @throws {RangeError} If `fd` is out of range, or `queue` is not one of the values above.
 *
 * @example Discard what the user typed before a question
 * ```ts
 * import { tcflush, TCIFLUSH } from "@ttykit/termios/posix";
 *
 * tcflush(0, TCIFLUSH);
 * console.log("Delete all files?");
 * ```
 */
export function tcflush(fd: number, queue: number): void {
  checkChoice(
    "queue",
    queue,
    [C.TCIFLUSH, C.TCOFLUSH, C.TCIOFLUSH],
    "TCIFLUSH, TCOFLUSH or TCIOFLUSH",
  );
  checked(
    "flush the terminal",
    "tcflush",
    checkFd(fd),
    (c) => c.tcflush(fd, queue),
  );
  if (queue !== C.TCOFLUSH) noteFlushed(fd);
}

/**
 * Pauses or resumes the flow of data on a terminal, in one direction.
 *
 * @param fd The terminal's descriptor.
 * @param action {@linkcode TCOOFF} pauses this end's output, and {@linkcode TCOON} resumes it.
 * {@linkcode TCIOFF} asks the other end to pause, and {@linkcode TCION} asks it to resume.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not a terminal, or `EBADF` if it is not
 * open. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If an argument has the wrong type.
 * @throws {RangeError} If `fd` is out of range, or `action` is not one of the values above.
 *
 * @example Ask a device to pause, and then to resume
 * ```ts
 * import {
 *   close,
 *   O_NOCTTY,
 *   O_RDWR,
 *   open,
 *   tcflow,
 *   TCIOFF,
 *   TCION,
 * } from "@ttykit/termios/posix";
 *
 * const fd = open("/dev/ttyUSB0", O_RDWR | O_NOCTTY);
 * try {
 *   tcflow(fd, TCIOFF);
 *   console.log("Do the slow work here");
 *   tcflow(fd, TCION);
 * } finally {
 *   close(fd);
 * }
 * ```
 */
export function tcflow(fd: number, action: number): void {
  checkChoice(
    "action",
    action,
    [C.TCOOFF, C.TCOON, C.TCIOFF, C.TCION],
    "TCOOFF, TCOON, TCIOFF or TCION",
  );
  checked(
    "control the flow",
    "tcflow",
    checkFd(fd),
    (c) => c.tcflow(fd, action),
  );
}

/**
 * Sends a break on a serial line, and blocks the thread until the break has ended.
 *
 * @param fd The terminal's descriptor.
 * @param duration 0 for a break of 0.25 to 0.5 seconds. glibc treats any other value as
 * milliseconds. musl, macOS and FreeBSD ignore the value.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not a terminal, or `EBADF` if it is not
 * open. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If an argument has the wrong type.
 * @throws {RangeError} If `fd` or `duration` is not an integer from 0 to 2147483647.
 *
 * @example Send a break of the standard length
 * ```ts
 * import {
 *   close,
 *   O_NOCTTY,
 *   O_RDWR,
 *   open,
 *   tcsendbreak,
 * } from "@ttykit/termios/posix";
 *
 * const fd = open("/dev/ttyUSB0", O_RDWR | O_NOCTTY);
 * try {
 *   tcsendbreak(fd, 0);
 * } finally {
 *   close(fd);
 * }
 * ```
 */
export function tcsendbreak(fd: number, duration: number): void {
  checkInteger("duration", duration, 0, INT_MAX);
  checked(
    "send a break",
    "tcsendbreak",
    checkFd(fd),
    (c) => c.tcsendbreak(fd, duration),
  );
}
