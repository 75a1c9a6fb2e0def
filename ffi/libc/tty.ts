// What a terminal is, whose it is, and its ioctls.

import {
  duplicate,
  isNonblocking,
  isReadWrite,
  openTerminal,
  tryOpenTerminal,
} from "./descriptors.ts";
import { checked } from "./errors.ts";
import { cString, errno, lazySymbols, libc, stringIn } from "./libc.ts";
import { C, isWindows } from "../os/platform.ts";
import { hasHungUp, isReady } from "./poll.ts";
import { tryGetAttributes } from "./termios_calls.ts";
import { whyNoConsole } from "../windows/descriptors.ts";

export const CONTROLLING_TERMINAL = "/dev/tty";

/** Why {@linkcode CONTROLLING_TERMINAL} cannot be opened, after ENXIO. */
export function whyNoTerminal(): string {
  return isWindows ? whyNoConsole() : "the process has no controlling terminal";
}

const PATH_MAX = 1024;
const pathBuffer = new Uint8Array(PATH_MAX);

/** The path that ttyname_r or ptsname_r finds for `fd`, or else the errno. */
export function pathOf(
  fd: number,
  syscall: "ttyname_r" | "ptsname_r",
): string | number {
  const result = libc()[syscall](fd, pathBuffer, BigInt(PATH_MAX));
  // The BSDs' ptsname_r sets errno; the other three return the number.
  if (result !== 0) return result < 0 ? errno() : result;
  return stringIn(pathBuffer);
}

/** Whether `fd` is either side of this process's controlling terminal. */
export function isControlling(fd: number): boolean {
  const c = libc();
  return isWindows || c.tcgetsid(fd) === c.getsid(0);
}

let ownGroup = 0;

/** Whether `fd` is our controlling terminal and another job has it. */
export function isBackground(fd: number): boolean {
  const c = libc();
  const foreground = c.tcgetpgrp(fd);
  if (foreground <= 0 || foreground === ownGroup) return false;
  ownGroup = c.getpgrp();
  return foreground !== ownGroup && isControlling(fd);
}

/** Whether the parent process is part of this job, as a wrapper is and a shell is not. */
export function isParentInJob(): boolean {
  const c = libc();
  return c.getpgid(c.getppid()) === c.getpgrp();
}

/** The kernel stops neither a job with no shell above it, nor a container's first process. */
export function canBeStopped(): boolean {
  const c = libc();
  // A group outside our PID namespace is 0, and so is its session.
  const group = c.getpgrp();
  return (group === 0 || group !== c.getsid(0)) && c.getpid() !== 1;
}

/** Stops a background job, by SIGTTOU, until it is given the terminal. */
export function awaitForeground(fd: number): void {
  checked("wait for the foreground", "tcdrain", fd, (c) => c.tcdrain(fd));
}

// glibc before 2.33 lacks these, and needs no help in finding a path.
const files = lazySymbols({
  stat: { parameters: ["buffer", "buffer"], result: "i32", optional: true },
  fstat: { parameters: ["i32", "buffer"], result: "i32", optional: true },
});

/** A file's device and inode, with which a `struct stat` starts on Linux. */
export function identityOf(file: number | string): BigUint64Array | undefined {
  const status = new Uint8Array(144);
  const result = typeof file === "number"
    ? files().fstat?.(file, status)
    : files().stat?.(cString(file), status);
  return result === 0 ? new BigUint64Array(status.buffer, 0, 2) : undefined;
}

function isSameFile(fd: number, path: string): boolean {
  const ours = identityOf(fd);
  return ours !== undefined && ours.join() === identityOf(path)?.join();
}

/**
 * A key that is the same for every descriptor of one terminal. Device numbers
 * will not do: /dev/tty and a master each have their own.
 */
export function identify(fd: number): string {
  if (isControlling(fd)) return CONTROLLING_TERMINAL;
  for (const syscall of ["ptsname_r", "ttyname_r"] as const) {
    const path = pathOf(fd, syscall);
    if (typeof path === "string") return path;
  }
  const device = new Uint32Array(1);
  if (C.TIOCGDEV) {
    libc().ioctl(fd, BigInt(C.TIOCGDEV), new Uint8Array(device.buffer));
  }
  // musl finds no path without /proc. A terminal inherited from outside a
  // container has none, and another may have its number inside.
  const path = `/dev/pts/${device[0] & 0xff | device[0] >>> 12 & 0xfff00}`;
  return C.TIOCGDEV && isSameFile(fd, path) ? path : `device ${device[0]}`;
}

/** A descriptor of the library's own for a terminal. */
export interface Reopened {
  fd: number;
  /** If so, it shares the caller's open file and must be polled before use. */
  blocking: boolean;
}

/** Whether a read of nothing was the end: a live terminal with MIN 0 gives one too. */
export function isGone(fd: number): boolean {
  if (hasHungUp(fd) || !tryGetAttributes(fd)) return true;
  // macOS shows a hang-up on /dev/tty only as being ready with nothing to read.
  return isReady(fd, false, 0) && queuedInput(fd) === 0;
}

/** Gives 0 if the terminal has gone. */
function queueSize(fd: number, request: number): number {
  const count = new Int32Array(1);
  libc().ioctl(fd, BigInt(request), new Uint8Array(count.buffer));
  return count[0];
}

/** How many bytes a read would find. */
export function queuedInput(fd: number): number {
  return queueSize(fd, C.FIONREAD);
}

export function isMaster(fd: number): boolean {
  return typeof pathOf(fd, "ptsname_r") === "string";
}

/** Whether `fd` has modem lines, and any of these is down. */
export function isLineDown(fd: number, wanted: number): boolean {
  const lines = new Int32Array(1);
  const bytes = new Uint8Array(lines.buffer);
  return libc().ioctl(fd, BigInt(C.TIOCMGET), bytes) === 0 &&
    (lines[0] & wanted) !== wanted;
}

/**
 * Opens the terminal again, so that O_NONBLOCK never lands on an open file that
 * the shell shares. For a master that is its slave. A terminal that we may not
 * open, as after `su`, is duplicated. So is one that needs no second open, or that
 * would be changed by it.
 */
export function reopen(fd: number, key: string, action: string): Reopened {
  if (isMaster(fd)) {
    return { fd: openTerminal(key, { nonblocking: true }), blocking: false };
  }
  // Each open of a serial device raises DTR and RTS, which resets some boards.
  const prefersDuplicate = isLineDown(fd, C.TIOCM_DTR | C.TIOCM_RTS) ||
    key !== CONTROLLING_TERMINAL && isNonblocking(fd);
  const opened = key.startsWith("/") && !(prefersDuplicate && isReadWrite(fd))
    ? tryOpenTerminal(key, { nonblocking: true })
    : -1;
  return opened >= 0
    ? { fd: opened, blocking: false }
    : { fd: duplicate(fd, action), blocking: true };
}

export function ioctl(
  action: string,
  fd: number,
  request: number,
  data?: Uint16Array | Int32Array,
): void {
  const bytes = data ? new Uint8Array(data.buffer) : null;
  checked(action, "ioctl", fd, (c) => c.ioctl(fd, BigInt(request), bytes));
}

/** The size of a terminal's window. */
export interface WindowSize {
  /** Height in character cells. */
  rows: number;
  /** Width in character cells. */
  columns: number;
  /** Width in pixels, or 0 if the terminal does not say. */
  pixelWidth: number;
  /** Height in pixels, or 0 if the terminal does not say. */
  pixelHeight: number;
}

export function getWindowSize(fd: number): WindowSize {
  const winsize = new Uint16Array(4);
  ioctl("get the window size", fd, C.TIOCGWINSZ, winsize);
  const [rows, columns, pixelWidth, pixelHeight] = winsize;
  return { rows, columns, pixelWidth, pixelHeight };
}

export function setWindowSize(fd: number, size: WindowSize): void {
  const { rows, columns, pixelWidth, pixelHeight } = size;
  const winsize = Uint16Array.of(rows, columns, pixelWidth, pixelHeight);
  ioctl("set the window size", fd, C.TIOCSWINSZ, winsize);
}

/** How many written bytes the driver has yet to send. */
export function queuedOutput(fd: number): number {
  const count = new Int32Array(1);
  ioctl("drain the output", fd, C.TIOCOUTQ, count);
  return count[0];
}

/** How many times in a row a wait is repeated for a line that is still sending. */
const SENDING_ROUNDS = 60;

/**
 * Calls `wait` until it succeeds, or fails with the output queue no shorter. A slow
 * line takes its time, and what was written last waits behind the rest.
 */
export function whileSending(fd: number, wait: () => boolean): boolean {
  for (let round = 0; round < SENDING_ROUNDS; round++) {
    const before = queueSize(fd, C.TIOCOUTQ);
    if (wait()) return true;
    if (queueSize(fd, C.TIOCOUTQ) >= before) break;
  }
  return false;
}
