// C's ioctl, for the requests that have no function of their own.

import { assertPosix, checked } from "../../ffi/libc/errors.ts";
import { lazySymbols } from "../../ffi/libc/libc.ts";
import { C, platform } from "../../ffi/os/platform.ts";
import { bytesIn, checkFd, checkInteger, invalid } from "../util/check.ts";

/** Gets how many bytes can be read at once, into an `int`. */
export const FIONREAD: number = C.FIONREAD;
/** Turns non-blocking mode on or off, by an `int` in a buffer. */
export const FIONBIO: number = C.FIONBIO;
/** Gets how many written bytes have yet to be sent, into an `int`. */
export const TIOCOUTQ: number = C.TIOCOUTQ;
/** Turns a master's packet mode on or off, by an `int` in a buffer. */
export const TIOCPKT: number = C.TIOCPKT;
/** Makes the terminal the controlling terminal of this session. It takes the number 0. */
export const TIOCSCTTY: number = C.TIOCSCTTY;
/** Gives the controlling terminal up. It takes no argument. */
export const TIOCNOTTY: number = C.TIOCNOTTY;
/** Refuses further opens of the terminal, except to root. It takes no argument. */
export const TIOCEXCL: number = C.TIOCEXCL;
/** Undoes {@linkcode TIOCEXCL}. It takes no argument. */
export const TIOCNXCL: number = C.TIOCNXCL;
/** Gets the foreground process group, into an `int`. */
export const TIOCGPGRP: number = C.TIOCGPGRP;
/** Sets the foreground process group, from an `int` in a buffer. */
export const TIOCSPGRP: number = C.TIOCSPGRP;
/** Gets the window size, into four 16-bit numbers: rows, columns, and the width and height in pixels. */
export const TIOCGWINSZ: number = C.TIOCGWINSZ;
/** Sets the window size, from the same four numbers as {@linkcode TIOCGWINSZ}. */
export const TIOCSWINSZ: number = C.TIOCSWINSZ;
/** Starts a break. It takes no argument. */
export const TIOCSBRK: number = C.TIOCSBRK;
/** Ends a break. It takes no argument. */
export const TIOCCBRK: number = C.TIOCCBRK;
/** Gets the modem lines, into an `int` of `TIOCM_` bits. */
export const TIOCMGET: number = C.TIOCMGET;
/** Sets all modem lines, from an `int` of `TIOCM_` bits in a buffer. */
export const TIOCMSET: number = C.TIOCMSET;
/** Raises the modem lines that an `int` in a buffer names. */
export const TIOCMBIS: number = C.TIOCMBIS;
/** Lowers the modem lines that an `int` in a buffer names. */
export const TIOCMBIC: number = C.TIOCMBIC;
/** The bit of the modem line "data terminal ready". */
export const TIOCM_DTR: number = C.TIOCM_DTR;
/** The bit of the modem line "request to send". */
export const TIOCM_RTS: number = C.TIOCM_RTS;
/** The bit of the modem line "clear to send". */
export const TIOCM_CTS: number = C.TIOCM_CTS;
/** The bit of the modem line "carrier detect". */
export const TIOCM_CD: number = C.TIOCM_CD;
/** The bit of the modem line "ring indicator". */
export const TIOCM_RI: number = C.TIOCM_RI;
/** The bit of the modem line "data set ready". */
export const TIOCM_DSR: number = C.TIOCM_DSR;

const symbols = lazySymbols({
  ioctl: { parameters: ["i32", "u64", "u64"], result: "i32", variadic: true },
});

const [INT_SIZE, WINSIZE_SIZE] = [4, 8];

/** The size of the buffer that one of our requests needs. Linux's numbers do not show it. */
function knownSize(request: number): number | undefined {
  const withInt = [
    ...[FIONREAD, FIONBIO, TIOCOUTQ, TIOCPKT, TIOCGPGRP, TIOCSPGRP],
    ...[TIOCMGET, TIOCMSET, TIOCMBIS, TIOCMBIC],
  ];
  if (withInt.includes(request)) return INT_SIZE;
  return [TIOCGWINSZ, TIOCSWINSZ].includes(request) ? WINSIZE_SIZE : undefined;
}

/** Other numbers have a direction in their top two bits, and then a size. */
function encodedSize(request: number): number {
  const mask = platform.os === "linux" ? 0x3fff : 0x1fff;
  return request >>> 30 === 0 ? 0 : request >>> 16 & mask;
}

/**
 * Makes a request of a device, as C's `ioctl` does. The argument is passed as each system's
 * variadic call needs, which on Apple silicon differs from an ordinary call.
 *
 * The kernel reads or writes as much of a buffer as the request says. The function refuses a buffer
 * that is too small for one of the requests exported here, or for the size that a request's number
 * encodes. For any other request, the size is up to you.
 *
 * @param fd The device's descriptor.
 * @param request The request's number, such as {@linkcode FIONREAD}. The numbers differ between
 * systems.
 * @param argument A buffer, whose address is passed, or an integer, which is passed as it is. The
 * default is 0.
 * @returns What the call returns, which for most requests is 0.
 * @throws {TermiosError} If the call fails. The code is `ENOTTY` if the device does not know the
 * request, and always `ENOTSUP` on Windows.
 * @throws {TypeError} If an argument has the wrong type, or if the request needs a buffer and gets
 * none.
 * @throws {RangeError} If a number is out of range, or the buffer is too small.
 *
 * @example Count the bytes that are waiting
 * ```ts
 * import { FIONREAD, ioctl } from "@ttykit/termios/posix";
 *
 * const count = new Int32Array(1);
 * ioctl(0, FIONREAD, count);
 * console.log(count[0]);
 * ```
 */
export function ioctl(
  fd: number,
  request: number,
  argument: number | bigint | ArrayBuffer | ArrayBufferView = 0,
): number {
  checkFd(fd);
  checkInteger("request", request, 0, 0xffff_ffff);
  const action = `make the request 0x${request.toString(16)}`;
  assertPosix(action, "ioctl");
  const known = knownSize(request);
  const bytes = bytesIn(argument);
  if (bytes) {
    const size = known ?? encodedSize(request);
    if (bytes.length < size) {
      throw new RangeError(
        `Cannot use a buffer of ${bytes.length} bytes as argument: expected at least ${size}`,
      );
    }
    return checked(
      action,
      "ioctl",
      fd,
      (c) => c.ioctl(fd, BigInt(request), bytes),
    );
  }
  if (known) {
    throw invalid(
      TypeError,
      "argument",
      argument,
      `a buffer of at least ${known} bytes`,
    );
  }
  if (typeof argument !== "bigint" && !Number.isSafeInteger(argument)) {
    throw invalid(TypeError, "argument", argument, "an integer or a buffer");
  }
  const value = BigInt.asUintN(64, BigInt(argument as number | bigint));
  const { ioctl } = symbols();
  return checked(action, "ioctl", fd, () => ioctl(fd, BigInt(request), value));
}
