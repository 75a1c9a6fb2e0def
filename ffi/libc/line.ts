// The calls of a serial line. A driver may sleep in most of them, for as long as its
// device takes, so each asynchronous one runs on another thread.

import { failure } from "./errors.ts";
import { lazySymbols, libc, retry } from "./libc.ts";
import { C } from "../os/platform.ts";
import { prepare, setAttributes } from "./termios_calls.ts";
import { type Attributes, newStruct } from "../os/termios_struct.ts";
import { ioctl } from "./tty.ts";

const ON_FD = {
  parameters: ["i32"],
  result: "i32",
  nonblocking: true,
} as const;

const symbols = lazySymbols({
  close: ON_FD,
  tcdrain: ON_FD,
  tcsetattr: { ...ON_FD, parameters: ["i32", "i32", "buffer"] },
  ioctl: { ...ON_FD, parameters: ["i32", "u64", "buffer"], variadic: true },
  flock: { parameters: ["i32", "i32"], result: "i32" },
});

type Calls<R> = {
  tcdrain(fd: number): R;
  tcsetattr(fd: number, when: number, termios: Uint8Array): R;
  ioctl(fd: number, request: bigint, data: Uint8Array | null): R;
};

/** A call that took longer to fail had waited for its device. */
const PROMPT_MILLISECONDS = 500;

/** The last close of a device waits up to 30 s for its output. */
export async function closeOffThread(fd: number): Promise<void> {
  await symbols().close(fd);
}

/** `fd` must stay open until it settles. */
async function offThread(
  action: string,
  syscall: string,
  fd: number,
  call: <R>(calls: Calls<R>) => R,
): Promise<void> {
  // One more try covers a call that a signal has cut short.
  if (await call(symbols()) >= 0) return;
  const startedAt = performance.now();
  if (await call(symbols()) >= 0) return;
  if (performance.now() - startedAt > PROMPT_MILLISECONDS) {
    throw failure(action, { syscall, fd, code: "ETIMEDOUT" });
  }
  // The other thread's errno is out of reach, so a prompt failure is repeated here.
  if (retry(call) < 0) throw failure(action, { syscall, fd });
}

function ioctlOffThread(
  action: string,
  fd: number,
  request: number,
  data?: ArrayBufferLike,
): Promise<void> {
  const bytes = data ? new Uint8Array(data) : null;
  return offThread(
    action,
    "ioctl",
    fd,
    (c) => c.ioctl(fd, BigInt(request), bytes),
  );
}

/** Waits for the bytes that are already in the hardware. */
export function drainOffThread(fd: number): Promise<void> {
  return offThread("drain the output", "tcdrain", fd, (c) => c.tcdrain(fd));
}

/** Sets the attributes without waiting for output. */
export async function setAttributesOffThread(
  fd: number,
  attributes: Attributes,
  action: string,
): Promise<void> {
  const words = newStruct();
  const speed = prepare(attributes, words);
  const bytes = new Uint8Array(words.buffer);
  if (!speed) {
    await offThread(
      action,
      "tcsetattr",
      fd,
      (c) => c.tcsetattr(fd, C.TCSANOW, bytes),
    );
  } else if (speed.request === C.TCSETS2) {
    await ioctlOffThread(action, fd, speed.request, speed.argument.buffer);
  } // Apple's way with an unusual rate takes several calls, and a way back.
  else setAttributes(fd, C.TCSANOW, attributes, action);
}

/** The TIOCM_* bits of the lines that are asserted. */
export async function getModemLines(fd: number): Promise<number> {
  const lines = new Int32Array(1);
  await ioctlOffThread("get the modem signals", fd, C.TIOCMGET, lines.buffer);
  return lines[0];
}

const SET_LINES = "set the modem signals";
const SET_BREAK = "set the break signal";

export function setModemLine(fd: number, line: number, isOn: boolean): void {
  ioctl(SET_LINES, fd, isOn ? C.TIOCMBIS : C.TIOCMBIC, Int32Array.of(line));
}

export function setModemLineOffThread(
  fd: number,
  line: number,
  isOn: boolean,
): Promise<void> {
  const request = isOn ? C.TIOCMBIS : C.TIOCMBIC;
  return ioctlOffThread(SET_LINES, fd, request, Int32Array.of(line).buffer);
}

export function endBreak(fd: number): void {
  ioctl(SET_BREAK, fd, C.TIOCCBRK);
}

/** To begin a break, the kernel first waits for all queued output. */
export function setBreakOffThread(fd: number, isOn: boolean): Promise<void> {
  return ioctlOffThread(SET_BREAK, fd, isOn ? C.TIOCSBRK : C.TIOCCBRK);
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
