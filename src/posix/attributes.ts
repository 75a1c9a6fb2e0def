import { makeRaw } from "../../ffi/os/termios_struct.ts";
import { C } from "../../ffi/os/platform.ts";
import { getAttributes, setAttributes } from "../../ffi/libc/termios_calls.ts";
import { checkChoice, checkFd, checkSpeed } from "../util/check.ts";
import { makeProgramChange } from "../settings/program_changes.ts";
import { modify, type Termios, unwrap, wrap } from "../settings/termios.ts";

const ACTIONS = [C.TCSANOW, C.TCSADRAIN, C.TCSAFLUSH].flatMap((
  action,
) => [action, action | C.TCSASOFT]);

/** Reads the attributes of the terminal `fd`. */
export function tcgetattr(fd: number): Termios {
  return wrap(getAttributes(checkFd(fd), "get the terminal attributes"));
}

/**
 * Sets the attributes of the terminal `fd`. As in C, it succeeds when the driver
 * takes only part of them; the modes of the main entry point check.
 *
 * @param action TCSANOW, TCSADRAIN or TCSAFLUSH, with or without TCSASOFT.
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
}

/** Changes `termios` to raw mode exactly as this OS's libc does. */
export function cfmakeraw(termios: Termios): void {
  modify(termios, makeRaw);
}

/** The input speed in bits per second. */
export function cfgetispeed(termios: Termios): number {
  return unwrap(termios).ispeed;
}

/** The output speed in bits per second. */
export function cfgetospeed(termios: Termios): number {
  return unwrap(termios).ospeed;
}

/** Sets the input speed to any rate; 0 follows the output speed. */
export function cfsetispeed(termios: Termios, bitsPerSecond: number): void {
  unwrap(termios).ispeed = checkSpeed("speed", bitsPerSecond);
}

/** Sets the output speed to any rate; 0 hangs up. */
export function cfsetospeed(termios: Termios, bitsPerSecond: number): void {
  unwrap(termios).ospeed = checkSpeed("speed", bitsPerSecond);
}

/** Sets both speeds to any rate. */
export function cfsetspeed(termios: Termios, bitsPerSecond: number): void {
  cfsetispeed(termios, bitsPerSecond);
  cfsetospeed(termios, bitsPerSecond);
}
