import { checked } from "../../ffi/libc/errors.ts";
import { C } from "../../ffi/os/platform.ts";
import { noteFlushed } from "../io/kept_input.ts";
import { checkChoice, checkFd, checkInteger, INT_MAX } from "../util/check.ts";

/** Blocks until everything written to `fd` has been sent. */
export function tcdrain(fd: number): void {
  checked("drain the output", "tcdrain", checkFd(fd), (c) => c.tcdrain(fd));
}

/** Drops unread input (TCIFLUSH), unsent output (TCOFLUSH) or both (TCIOFLUSH). */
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
 * Pauses or resumes our output (TCOOFF, TCOON), or asks the other end to do so
 * (TCIOFF, TCION).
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
 * Sends a break, and blocks while it lasts.
 *
 * @param duration 0 for 0.25 to 0.5 seconds. glibc takes other values as
 * milliseconds; musl, macOS and FreeBSD ignore them.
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
