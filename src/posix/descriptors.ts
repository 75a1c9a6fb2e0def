// Opening, reading and writing a terminal as C does, so that MIN and TIME have their effect.

import { assertPosix, checked, failure } from "../../ffi/libc/errors.ts";
import { cString, interrupted, libc } from "../../ffi/libc/libc.ts";
import { C } from "../../ffi/os/platform.ts";
import { noteClosed } from "../sources/records/record.ts";
import {
  checkCString,
  checkData,
  checkFd,
  checkInteger,
  INT_MAX,
  invalid,
} from "../util/check.ts";

/** Flag for {@linkcode open}: opens the file for reading only. */
export const O_RDONLY: number = C.O_RDONLY;
/** Flag for {@linkcode open}: opens the file for writing only. */
export const O_WRONLY: number = C.O_WRONLY;
/** Flag for {@linkcode open}: opens the file for reading and writing. */
export const O_RDWR: number = C.O_RDWR;
/**
 * Optional flag for {@linkcode open}: prevents the terminal from becoming the controlling terminal
 * of this process.
 */
export const O_NOCTTY: number = C.O_NOCTTY;
/**
 * Optional flag for {@linkcode open}: opens the device without waiting for a carrier. A later read
 * or write that would block throws with the code `EAGAIN` instead.
 */
export const O_NONBLOCK: number = C.O_NONBLOCK;
/**
 * Optional flag for {@linkcode open}: prevents child processes from inheriting the descriptor.
 * `open` always adds this flag.
 */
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
 * Opens an existing terminal or file. It never creates a file. The descriptor is close-on-exec.
 *
 * @param path The device, such as `"/dev/ttyUSB0"`.
 * @param flags {@linkcode O_RDONLY}, {@linkcode O_WRONLY} or {@linkcode O_RDWR}, ORed with any of
 * {@linkcode O_NOCTTY}, {@linkcode O_NONBLOCK} and {@linkcode O_CLOEXEC}.
 * @returns The descriptor. The caller must {@linkcode close} it.
 * @throws {TermiosError} With the code `ENOENT` if `path` does not exist, or `EACCES` if this user
 * may not open it. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If an argument has the wrong type, or `path` contains a NUL character.
 * @throws {RangeError} If `flags` is not one of the combinations above.
 *
 * @example Open a serial device
 * ```ts
 * import {
 *   close,
 *   O_NOCTTY,
 *   O_RDWR,
 *   open,
 *   tcgetattr,
 * } from "@ttykit/termios/posix";
 *
 * const fd = open("/dev/ttyUSB0", O_RDWR | O_NOCTTY);
 * try {
 *   console.log(tcgetattr(fd).ospeed);
 * } finally {
 *   close(fd);
 * }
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
 * Reads once from a descriptor, and blocks the thread while it waits.
 *
 * In canonical mode, a terminal returns at most one line. Otherwise its MIN and TIME settings
 * decide when the call returns:
 *
 * | MIN     | TIME    | The call returns                                                      |
 * | ------- | ------- | --------------------------------------------------------------------- |
 * | 0       | 0       | at once, with the bytes that are waiting                              |
 * | above 0 | 0       | when MIN bytes have arrived                                           |
 * | 0       | above 0 | at the first byte, or with 0 after TIME tenths of a second            |
 * | above 0 | above 0 | when MIN bytes have arrived, or TIME has passed since the latest byte |
 *
 * @param fd The descriptor.
 * @param buffer Where to put the bytes.
 * @returns How many bytes were read. That is 0 at the end of input, and when MIN is 0 and no byte
 * arrived within TIME.
 * @throws {TermiosError} With the code `EAGAIN` if `fd` is non-blocking and has no input, or
 * `EBADF` if it is not open for reading. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If an argument has the wrong type.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Read a line from standard input
 * ```ts
 * import { read } from "@ttykit/termios/posix";
 *
 * const buffer = new Uint8Array(256);
 * const count = read(0, buffer);
 * console.log(new TextDecoder().decode(buffer.subarray(0, count)));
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
 * Writes once to a descriptor, and blocks the thread while it waits.
 *
 * @param fd The descriptor.
 * @param data The bytes, or text to send as UTF-8.
 * @returns How many bytes were written. As in C, that may be fewer than `data` contains.
 * @throws {TermiosError} With the code `EAGAIN` if `fd` is non-blocking and has no room, or `EBADF`
 * if it is not open for writing. On Windows the code is always `ENOTSUP`.
 * @throws {TypeError} If an argument has the wrong type.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Repeat the call until all bytes are written
 * ```ts
 * import { write } from "@ttykit/termios/posix";
 *
 * let rest = new TextEncoder().encode("Hello\n");
 * while (rest.length > 0) rest = rest.subarray(write(1, rest));
 * ```
 */
export function write(fd: number, data: string | Uint8Array): number {
  return transfer("write", checkFd(fd), checkData("data", data));
}

/**
 * Closes a descriptor from {@linkcode open} or {@linkcode posix_openpt}.
 *
 * @param fd The descriptor.
 * @throws {TermiosError} With the code `EBADF` if `fd` is not open. On Windows the code is always
 * `ENOTSUP`.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Close the master of a pseudo-terminal
 * ```ts
 * import { close, posix_openpt } from "@ttykit/termios/posix";
 *
 * const master = posix_openpt();
 * close(master);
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
