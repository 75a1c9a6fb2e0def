import { makeRaw } from "../../ffi/os/termios_struct.ts";
import { C } from "../../ffi/os/platform.ts";
import { getAttributes, setAttributes } from "../../ffi/libc/termios_calls.ts";
import { checkChoice, checkFd, checkSpeed } from "../util/check.ts";
import { makeProgramChange } from "../settings/program_changes.ts";
import { modify, type Termios, unwrap, wrap } from "../settings/termios.ts";
import { noteFlushedBySettings } from "../sources/records/record.ts";

const ACTIONS = [C.TCSANOW, C.TCSADRAIN, C.TCSAFLUSH].flatMap((
  action,
) => [action, action | C.TCSASOFT]);

/**
 * Reads the attributes of a terminal.
 *
 * @param fd The terminal's descriptor.
 * @returns A copy of the attributes. A change to the copy has no effect on the terminal until you
 * pass it to {@linkcode tcsetattr}.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not a terminal, or `EBADF` if it is not
 * open.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Check whether echo is enabled
 * ```ts
 * import { ECHO, tcgetattr } from "@ttykit/termios/posix";
 *
 * const termios = tcgetattr(0);
 * console.log((termios.lflag & ECHO) !== 0);
 * ```
 */
export function tcgetattr(fd: number): Termios {
  return wrap(getAttributes(checkFd(fd), "get the terminal attributes"));
}

/**
 * Sets the attributes of a terminal. The library does not restore them for you.
 *
 * As in C, the call succeeds even if the driver accepts only some of the attributes. To be sure,
 * read them back with {@linkcode tcgetattr}. The modes of the main entry point make that check for
 * you.
 *
 * @param fd The terminal's descriptor.
 * @param action When to make the change: {@linkcode TCSANOW}, {@linkcode TCSADRAIN} or
 * {@linkcode TCSAFLUSH}. Each may be ORed with {@linkcode TCSASOFT}.
 * @param termios The new attributes.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not a terminal, or `EBADF` if it is not
 * open. On Debian and Fedora, the code may be `EINVAL` if the driver ignored the parity or the
 * character size, even though it applied the other attributes.
 * @throws {TypeError} If an argument has the wrong type.
 * @throws {RangeError} If `fd` is out of range, or `action` is not one of the values above.
 *
 * @example Read a key without waiting for Enter
 * ```ts
 * import { read, tcgetattr, TCSANOW, tcsetattr } from "@ttykit/termios/posix";
 *
 * const saved = tcgetattr(0);
 * tcsetattr(0, TCSANOW, saved.clone().apply({ icanon: false, min: 1, time: 0 }));
 * try {
 *   const key = new Uint8Array(1);
 *   read(0, key);
 *   console.log(key[0]);
 * } finally {
 *   tcsetattr(0, TCSANOW, saved);
 * }
 * ```
 */
export function tcsetattr(fd: number, action: number, termios: Termios): void {
  checkFd(fd);
  checkChoice(
    "action",
    action,
    ACTIONS,
    "TCSANOW, TCSADRAIN or TCSAFLUSH, with or without TCSASOFT",
  );
  const attributes = unwrap(termios);
  makeProgramChange(
    fd,
    () => setAttributes(fd, action, attributes, "set the terminal attributes"),
  );
  if ((action & ~C.TCSASOFT) === C.TCSAFLUSH) noteFlushedBySettings(fd);
}

/**
 * Changes `termios` to raw mode, exactly as the `cfmakeraw` of this system's libc does.
 *
 * Raw mode disables echo, line editing, signal characters and the processing of output. It selects
 * 8 data bits without parity, MIN 1 and TIME 0. No terminal changes until you call
 * {@linkcode tcsetattr}.
 *
 * @param termios The attributes to change in place.
 * @throws {TypeError} If `termios` is not a {@linkcode Termios}.
 *
 * @example Read one byte in raw mode
 * ```ts
 * import {
 *   cfmakeraw,
 *   read,
 *   tcgetattr,
 *   TCSANOW,
 *   tcsetattr,
 * } from "@ttykit/termios/posix";
 *
 * const saved = tcgetattr(0);
 * const raw = saved.clone();
 * cfmakeraw(raw);
 * tcsetattr(0, TCSANOW, raw);
 * try {
 *   read(0, new Uint8Array(1));
 * } finally {
 *   tcsetattr(0, TCSANOW, saved);
 * }
 * ```
 */
export function cfmakeraw(termios: Termios): void {
  modify(termios, makeRaw);
}

/**
 * Returns the input speed that is stored in `termios`.
 *
 * @param termios The attributes to read.
 * @returns The speed in bits per second. 0 means that the input uses the output speed.
 * @throws {TypeError} If `termios` is not a {@linkcode Termios}.
 *
 * @example Print the input speed
 * ```ts
 * import { cfgetispeed, tcgetattr } from "@ttykit/termios/posix";
 *
 * console.log(cfgetispeed(tcgetattr(0))); // For example, 38400
 * ```
 */
export function cfgetispeed(termios: Termios): number {
  return unwrap(termios).ispeed;
}

/**
 * Returns the output speed that is stored in `termios`.
 *
 * @param termios The attributes to read.
 * @returns The speed in bits per second.
 * @throws {TypeError} If `termios` is not a {@linkcode Termios}.
 *
 * @example Print the output speed
 * ```ts
 * import { cfgetospeed, tcgetattr } from "@ttykit/termios/posix";
 *
 * console.log(cfgetospeed(tcgetattr(0))); // For example, 38400
 * ```
 */
export function cfgetospeed(termios: Termios): number {
  return unwrap(termios).ospeed;
}

/**
 * Stores an input speed in `termios`. No terminal changes until you call {@linkcode tcsetattr}.
 *
 * @param termios The attributes to change in place.
 * @param bitsPerSecond Any rate, even one that has no `B` constant. 0 makes the input use the
 * output speed.
 * @throws {TypeError} If `termios` is not a {@linkcode Termios}, or `bitsPerSecond` is not a
 * number.
 * @throws {RangeError} If `bitsPerSecond` is not an integer from 0 to 4294967295.
 *
 * @example Make the input use the output speed
 * ```ts
 * import { cfsetispeed, tcgetattr } from "@ttykit/termios/posix";
 *
 * const termios = tcgetattr(0);
 * cfsetispeed(termios, 0);
 * console.log(termios.ispeed); // 0
 * ```
 */
export function cfsetispeed(termios: Termios, bitsPerSecond: number): void {
  unwrap(termios).ispeed = checkSpeed("speed", bitsPerSecond);
}

/**
 * Stores an output speed in `termios`. No terminal changes until you call {@linkcode tcsetattr}.
 *
 * @param termios The attributes to change in place.
 * @param bitsPerSecond Any rate, even one that has no `B` constant. 0 hangs up the line when the
 * attributes are set.
 * @throws {TypeError} If `termios` is not a {@linkcode Termios}, or `bitsPerSecond` is not a
 * number.
 * @throws {RangeError} If `bitsPerSecond` is not an integer from 0 to 4294967295.
 *
 * @example Store a standard rate
 * ```ts
 * import { B9600, cfsetospeed, tcgetattr } from "@ttykit/termios/posix";
 *
 * const termios = tcgetattr(0);
 * cfsetospeed(termios, B9600);
 * console.log(termios.ospeed); // 9600
 * ```
 */
export function cfsetospeed(termios: Termios, bitsPerSecond: number): void {
  unwrap(termios).ospeed = checkSpeed("speed", bitsPerSecond);
}

/**
 * Stores one speed in `termios` for both input and output. No terminal changes until you call
 * {@linkcode tcsetattr}.
 *
 * @param termios The attributes to change in place.
 * @param bitsPerSecond Any rate, even one that has no `B` constant. 0 hangs up the line when the
 * attributes are set.
 * @throws {TypeError} If `termios` is not a {@linkcode Termios}, or `bitsPerSecond` is not a
 * number.
 * @throws {RangeError} If `bitsPerSecond` is not an integer from 0 to 4294967295.
 *
 * @example Set a serial device to a non-standard rate
 * ```ts
 * import {
 *   cfsetspeed,
 *   close,
 *   O_NOCTTY,
 *   O_RDWR,
 *   open,
 *   tcgetattr,
 *   TCSANOW,
 *   tcsetattr,
 * } from "@ttykit/termios/posix";
 *
 * const fd = open("/dev/ttyUSB0", O_RDWR | O_NOCTTY);
 * try {
 *   const termios = tcgetattr(fd);
 *   cfsetspeed(termios, 250000);
 *   tcsetattr(fd, TCSANOW, termios);
 * } finally {
 *   close(fd);
 * }
 * ```
 */
export function cfsetspeed(termios: Termios, bitsPerSecond: number): void {
  cfsetispeed(termios, bitsPerSecond);
  cfsetospeed(termios, bitsPerSecond);
}
