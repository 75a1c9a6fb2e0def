// Opening, reading and writing a terminal as C does, so that MIN and TIME have their effect.

import { assertPosix, checked, failure } from "../../ffi/libc/errors.ts";
import { cString, interrupted, libc } from "../../ffi/libc/libc.ts";
import { C } from "../../ffi/os/platform.ts";
import { noteClosed } from "../io/kept_input.ts";
import {
  checkCString,
  checkData,
  checkFd,
  checkInteger,
  INT_MAX,
  invalid,
} from "../util/check.ts";

/** For open: for reading only. */
export const O_RDONLY: number = C.O_RDONLY;
/** For open: for writing only. */
export const O_WRONLY: number = C.O_WRONLY;
/** For open: for reading and writing. */
export const O_RDWR: number = C.O_RDWR;
/** For open, ORed in: never make the terminal the controlling one. */
export const O_NOCTTY: number = C.O_NOCTTY;
/** For open, ORed in: do not wait for a carrier, and fail with EAGAIN where a call would block. */
export const O_NONBLOCK: number = C.O_NONBLOCK;
/** For open, ORed in: do not pass the descriptor on to child processes. It is always in effect. */
export const O_CLOEXEC: number = C.O_CLOEXEC;

/** macOS refuses a transfer of 2 GiB or more. */
const LONGEST_TRANSFER = 2 ** 30;

function checkFlags(flags: number): number {
  checkInteger("flags", flags, 0, INT_MAX);
  const access = flags & ~(O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if ([O_RDONLY, O_WRONLY, O_RDWR].includes(access)) return flags;
  throw invalid(
    RangeError,
    "flags",
    flags,
    "O_RDONLY, O_WRONLY or O_RDWR, with any of O_NOCTTY, O_NONBLOCK and O_CLOEXEC",
  );
}

/**
 * Opens an existing terminal or file. The descriptor is close-on-exec.
 *
 * @param path The device, such as `"/dev/ttyS0"`.
 * @param flags `O_RDONLY`, `O_WRONLY` or `O_RDWR`, ORed with any other `O_` flags.
 * @returns The descriptor. The caller must {@linkcode close} it.
 * @throws {TermiosError} If the OS refuses, for example with the code `ENOENT` or `EACCES`.
 *
 * @example
 * ```ts
 * import { close, O_NOCTTY, O_RDWR, open } from "@ttykit/termios/posix";
 *
 * const fd = open("/dev/ttyS0", O_RDWR | O_NOCTTY);
 * close(fd);
 * ```
 */
export function open(path: string, flags: number): number {
  const name = cString(checkCString("path", path));
  const allFlags = checkFlags(flags) | O_CLOEXEC;
  const action = `open ${path}`;
  assertPosix(action, "open");
  return checked(action, "open", undefined, (c) => c.open(name, allFlags));
}

function transfer(
  syscall: "read" | "write",
  fd: number,
  bytes: Uint8Array,
): number {
  assertPosix(syscall, syscall);
  const size = BigInt(Math.min(bytes.length, LONGEST_TRANSFER));
  return checked(syscall, syscall, fd, (c) => c[syscall](fd, bytes, size));
}

/**
 * Reads once, blocking the thread. Outside canonical mode, the terminal's MIN and TIME decide when
 * the call returns.
 *
 * @param fd The descriptor.
 * @param buffer Where to put the bytes.
 * @returns How many bytes were read. That is 0 at the end of input, and when TIME has passed.
 * @throws {TermiosError} With the code `EAGAIN` if `fd` is non-blocking and has no input.
 *
 * @example
 * ```ts
 * import { read } from "@ttykit/termios/posix";
 *
 * const buffer = new Uint8Array(256);
 * console.log(buffer.subarray(0, read(0, buffer)));
 * ```
 */
export function read(fd: number, buffer: Uint8Array): number {
  checkFd(fd);
  if (!(buffer instanceof Uint8Array)) {
    throw invalid(TypeError, "buffer", buffer, "a Uint8Array");
  }
  return transfer("read", fd, buffer);
}

/**
 * Writes once, blocking the thread.
 *
 * @param fd The descriptor.
 * @param data The bytes, or text to send as UTF-8.
 * @returns How many bytes were written. As in C, that may be fewer than were given.
 * @throws {TermiosError} With the code `EAGAIN` if `fd` is non-blocking and has no room.
 *
 * @example
 * ```ts
 * import { write } from "@ttykit/termios/posix";
 *
 * write(1, "AT\r");
 * ```
 */
export function write(fd: number, data: string | Uint8Array): number {
  return transfer("write", checkFd(fd), checkData("data", data));
}

/**
 * Closes a descriptor from {@linkcode open} or `posix_openpt`.
 *
 * @param fd The descriptor.
 * @throws {TermiosError} With the code `EBADF` if `fd` is not open.
 *
 * @example
 * ```ts
 * import { close, posix_openpt } from "@ttykit/termios/posix";
 *
 * close(posix_openpt());
 * ```
 */
export function close(fd: number): void {
  checkFd(fd);
  assertPosix("close", "close");
  noteClosed(fd);
  const result = libc().close(fd);
  // The descriptor is gone even after EINTR, so the call must not be repeated.
  if (result < 0 && !interrupted(result)) {
    throw failure("close", { syscall: "close", fd });
  }
}
