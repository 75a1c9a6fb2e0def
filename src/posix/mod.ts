/**
 * The POSIX terminal interface, with the function and constant names that C uses.
 *
 * Use this entry point to port C code, or to change a setting that the modes of the main entry
 * point do not cover. It restores nothing for you. If you change a terminal, save its attributes
 * first, and set them again in a `finally` block.
 *
 * The interface differs from C in these ways:
 *
 * - A function returns its result. If the operating system reports an error, the function throws a
 *   {@linkcode TermiosError}. A call that a signal interrupts (`EINTR`) is retried.
 * - An invalid argument throws a `TypeError` or a `RangeError`, and nothing is changed.
 * - A speed is a number of bits per second on every system, so `B9600 === 9600`. Never OR a speed
 *   into `cflag`, because that sets unrelated bits.
 * - A constant that the operating system lacks is `undefined`.
 *
 * All functions are synchronous. On Deno, those that call the operating system need `--allow-ffi`,
 * and throw `Deno.errors.NotCapable` without it.
 *
 * The entry point works on Linux, macOS and FreeBSD. On Windows, only the functions for attributes,
 * {@linkcode isatty}, {@linkcode tcflush} and {@linkcode tcgetwinsize} work. The others throw a
 * {@linkcode TermiosError} with the code `ENOTSUP`.
 *
 * @example Read a line without showing it
 * ```ts
 * import {
 *   ECHO,
 *   read,
 *   tcgetattr,
 *   TCSANOW,
 *   tcsetattr,
 * } from "@ttykit/termios/posix";
 *
 * const saved = tcgetattr(0);
 * const hidden = saved.clone();
 * hidden.lflag &= ~ECHO;
 * tcsetattr(0, TCSANOW, hidden);
 * try {
 *   const count = read(0, new Uint8Array(256));
 *   console.log(`Read ${count} bytes`);
 * } finally {
 *   tcsetattr(0, TCSANOW, saved);
 * }
 * ```
 *
 * @example Wait up to half a second for a device to reply
 * ```ts
 * import {
 *   cfmakeraw,
 *   close,
 *   O_NOCTTY,
 *   O_RDWR,
 *   open,
 *   read,
 *   tcgetattr,
 *   TCSANOW,
 *   tcsetattr,
 *   write,
 * } from "@ttykit/termios/posix";
 *
 * const fd = open("/dev/ttyUSB0", O_RDWR | O_NOCTTY);
 * try {
 *   const termios = tcgetattr(fd);
 *   cfmakeraw(termios);
 *   termios.apply({ speed: 9600, min: 0, time: 5 });
 *   tcsetattr(fd, TCSANOW, termios);
 *
 *   write(fd, "AT\r");
 *   const buffer = new Uint8Array(256);
 *   const count = read(fd, buffer);
 *   console.log(count === 0 ? "No reply" : buffer.subarray(0, count));
 * } finally {
 *   close(fd);
 * }
 * ```
 *
 * @module
 */

export { TermiosError } from "../../ffi/libc/errors.ts";
export type { WindowSize } from "../../ffi/libc/tty.ts";
export * from "./attributes.ts";
export * from "./constants.ts";
export * from "./descriptors.ts";
export * from "../settings/flags.ts";
export * from "./identity.ts";
export * from "./ioctl.ts";
export * from "./line_control.ts";
export * from "./pseudo_terminal.ts";
export type { Settings, SpecialCharacter } from "../settings/settings.ts";
export * from "./sgtty.ts";
export { Termios } from "../settings/termios.ts";
export { useLibc } from "./use_libc.ts";
export type { Size } from "../settings/size.ts";
export { tcgetwinsize, tcsetwinsize } from "./window.ts";
