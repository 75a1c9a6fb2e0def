// The calls of a serial line that return at once. src/serial/driver.ts has those that may sleep.

import { lazySymbols, libc } from "./libc.ts";
import { C } from "../os/platform.ts";
import { ioctl } from "./tty.ts";

const symbols = lazySymbols({
  flock: { parameters: ["i32", "i32"], result: "i32" },
});

export const SET_LINES = "set the modem signals";
export const SET_BREAK = "set the break signal";

export function setModemLine(fd: number, line: number, isOn: boolean): void {
  ioctl(SET_LINES, fd, isOn ? C.TIOCMBIS : C.TIOCMBIC, Int32Array.of(line));
}

export function endBreak(fd: number): void {
  ioctl(SET_BREAK, fd, C.TIOCCBRK);
}

const [LOCK_EX, LOCK_NB, LOCK_UN] = [2, 4, 8];

/** Takes or gives up the lock of flock(2), without waiting. Gives -1 with errno set. */
export function setFileLock(fd: number, isOn: boolean): number {
  return symbols().flock(fd, isOn ? LOCK_EX | LOCK_NB : LOCK_UN);
}

/** In Linux's `struct serial_struct`: its size, and the words that are read. */
const SERIAL_STRUCT = { words: 18, type: 0, baudBase: 7 };
/** From the 8250 to the 16550A. */
const LAST_PLAIN_UART = 4;
/** What the PC's own crystal makes. */
const CLASSIC_BASE = 115200;

/**
 * The rate that a PC's UART makes of `wanted`, which its driver does not tell. Other
 * UARTs may divide their clocks by fractions, and for those this gives `wanted`.
 */
export function realRate(fd: number, wanted: number): number {
  const serial = new Int32Array(SERIAL_STRUCT.words);
  const bytes = new Uint8Array(serial.buffer);
  if (!C.TIOCGSERIAL || libc().ioctl(fd, BigInt(C.TIOCGSERIAL), bytes) < 0) {
    return wanted;
  }
  const [type, base] = [
    serial[SERIAL_STRUCT.type],
    serial[SERIAL_STRUCT.baudBase],
  ];
  const isKnown = type >= 1 && type <= LAST_PLAIN_UART && base === CLASSIC_BASE;
  return isKnown && wanted <= base ? base / Math.round(base / wanted) : wanted;
}
