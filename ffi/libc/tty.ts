// What a terminal is, whose it is, and its ioctls.

import {
  canRead,
  canWrite,
  close,
  closingOnError,
  duplicate,
  isNonblocking,
  isReadWrite,
  openTerminal,
  tryOpenTerminal,
} from "./descriptors.ts";
import { checked } from "./errors.ts";
import { cString, errno, libc, stringIn } from "./libc.ts";
import { C, isWindows, platform } from "../os/platform.ts";
import { hasHungUp, isReady } from "./poll.ts";
import { tryGetAttributes } from "./termios_calls.ts";
import { whyNoConsole } from "../windows/descriptors.ts";

export const CONTROLLING_TERMINAL = "/dev/tty";

/** A terminal queues at most this many bytes of input for its reader. */
export const QUEUE_SIZE = 4096;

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

/**
 * Returns who has the terminal `fd`: our job, or the process group of another. It is `undefined`
 * if `fd` is not our controlling terminal.
 */
export function foregroundOf(fd: number): "ours" | number | undefined {
  const c = libc();
  const foreground = c.tcgetpgrp(fd);
  if (foreground <= 0) return undefined;
  if (foreground !== ownGroup) ownGroup = c.getpgrp();
  if (foreground === ownGroup) return "ours";
  return isControlling(fd) ? foreground : undefined;
}

/** Whether `fd` is our controlling terminal and another job has it. */
export function isBackground(fd: number): boolean {
  return typeof foregroundOf(fd) === "number";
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

/** Where some fields are in Linux's `struct stat`, in words of 64 bits. */
const STAT = { size: 18, deviceAndInode: [0, 2], changeTime: [13, 15] };

function statusOf(file: number | string): BigUint64Array | undefined {
  const words = new BigUint64Array(STAT.size);
  const status = new Uint8Array(words.buffer);
  const result = typeof file === "number"
    ? libc().fstat?.(file, status)
    : libc().stat?.(cString(file), status);
  return result === 0 ? words : undefined;
}

/** A file's device and inode, on Linux. */
export function identityOf(file: number | string): BigUint64Array | undefined {
  return statusOf(file)?.subarray(...STAT.deviceAndInode);
}

/** When a pty was created or its mode last changed, on Linux. It is empty if that is not known. */
export function changeTimeOf(file: number | string): string {
  if (platform.os !== "linux") return "";
  return statusOf(file)?.subarray(...STAT.changeTime).join() ?? "";
}

function isSameFile(fd: number, path: string): boolean {
  const ours = identityOf(fd);
  return ours !== undefined && ours.join() === identityOf(path)?.join();
}

const STANDARD_STREAMS = [0, 1, 2];

/** The number of the device behind `fd`, even if that is /dev/tty. It is 0 outside Linux. */
function deviceNumberOf(fd: number): number {
  const device = new Uint32Array(1);
  if (C.TIOCGDEV) {
    libc().ioctl(fd, BigInt(C.TIOCGDEV), new Uint8Array(device.buffer));
  }
  return device[0];
}

/** The path of the terminal itself. After setsid, /dev/tty no longer leads to it. */
function realPathOf(fd: number): string | undefined {
  for (const syscall of ["ptsname_r", "ttyname_r"] as const) {
    const path = pathOf(fd, syscall);
    if (typeof path === "string" && path !== CONTROLLING_TERMINAL) return path;
  }
  if (!C.TIOCGDEV) return undefined;
  // musl finds no path without /proc. A terminal inherited from outside a
  // container has none, and another may have its number inside.
  const device = deviceNumberOf(fd);
  const path = `/dev/pts/${device & 0xff | device >>> 12 & 0xfff00}`;
  return isSameFile(fd, path) ? path : undefined;
}

/**
 * A key that is the same for every descriptor of one terminal. Device numbers
 * will not do: /dev/tty and a master each have their own.
 */
export function identify(fd: number): string {
  if (isControlling(fd)) return CONTROLLING_TERMINAL;
  const ownPath = realPathOf(fd);
  if (ownPath) return ownPath;
  const device = deviceNumberOf(fd);
  // A descriptor that was opened as /dev/tty has no path, but a standard stream may know it.
  const isAlias = pathOf(fd, "ttyname_r") === CONTROLLING_TERMINAL;
  const path = isAlias && device !== 0 &&
    STANDARD_STREAMS.filter((other) => deviceNumberOf(other) === device)
      .map(realPathOf).find(Boolean);
  return path || `device ${device}`;
}

/** A descriptor of the library's own for a terminal. */
export interface Reopened {
  fd: number;
  /** If so, it shares the caller's open file and must be polled before use. */
  blocking: boolean;
  /** The descriptor to write to, if `fd` is open only for reading. */
  output?: Reopened;
}

export function outputOf(io: Reopened): Reopened {
  return io.output ?? io;
}

export function closeReopened({ fd, output }: Reopened): void {
  close(fd);
  if (output) close(output.fd);
}

/** Whether a read of nothing was the end: a live terminal with MIN 0 gives one too. */
export function isGone(fd: number): boolean {
  if (hasHungUp(fd) || !tryGetAttributes(fd)) return true;
  // macOS shows a hang-up on /dev/tty only as being ready with nothing to read.
  return isReady(fd, false, 0) && queuedInput(fd) === 0;
}

const queueCount = new Int32Array(1);
const queueCountBytes = new Uint8Array(queueCount.buffer);

/** Gives 0 if the terminal has gone. */
function queueSize(fd: number, request: number): number {
  queueCount[0] = 0;
  libc().ioctl(fd, BigInt(request), queueCountBytes);
  return queueCount[0];
}

/** How many bytes a read would find. */
export function queuedInput(fd: number): number {
  return queueSize(fd, C.FIONREAD);
}

/** With this much unread, a terminal is full or nearly so. The BSDs hold 1,024 bytes. */
const NEARLY_FULL = 1000;
/** On macOS a writer that has filled a pty may sleep on until only this many bytes are unread. */
const LOWEST_WATER_MARK = 32;

/** Whether so much waits to be read from `fd` that the other side may be unable to write. */
export function mayBlockWriter(fd: number): boolean {
  return platform.masterReportsSlaveQueues && isMaster(fd)
    ? queueSize(fd, C.TIOCOUTQ) > LOWEST_WATER_MARK
    : queuedInput(fd) >= NEARLY_FULL;
}

/**
 * This many checks take some tens of microseconds. The limit is a count and not a time, because a
 * program's fake timers may have stopped the clock.
 */
const MOST_REFILL_CHECKS = 64;

/**
 * Call it between two reads. If the first found the queue full, more is likely to follow, so this
 * spins for a moment until the kernel has refilled the queue. That costs less time, and less CPU,
 * than to sleep in the second read and be woken.
 */
export function spinUntilRefilled(fd: number, bytesRead: number): void {
  // Linux keeps the last place in the queue free.
  const wasFull = bytesRead >= QUEUE_SIZE - 1;
  if (!platform.refillsOnThread || !wasFull) return;
  for (let i = 0; i < MOST_REFILL_CHECKS; i++) {
    if (queuedInput(fd) > 0) return;
  }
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
 * Duplicates `fd`. If that is open in one direction only, as after `</dev/tty`, a standard stream
 * that leads to the same terminal serves for the other.
 */
function duplicateBothWays(fd: number, key: string, action: string): Reopened {
  const duplicated = (one: number): Reopened => ({
    fd: duplicate(one, action),
    blocking: true,
  });
  if (isReadWrite(fd)) return duplicated(fd);
  const streams = STANDARD_STREAMS
    .filter((other) => libc().isatty(other) && !isMaster(other))
    .filter((other) => identify(other) === key);
  const bothWays = streams.find(isReadWrite);
  if (bothWays !== undefined) return duplicated(bothWays);

  const input = [fd, ...streams].find(canRead);
  const output = [fd, ...streams].find(canWrite);
  if (input === undefined || output === undefined) return duplicated(fd);
  const io = duplicated(input);
  return { ...io, output: closingOnError([io.fd], () => duplicated(output)) };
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
    : duplicateBothWays(fd, key, action);
}

/** Whether the terminal `fd` can be read, if only through another descriptor. */
export function isReadable(fd: number): boolean {
  if (canRead(fd)) return true;
  const io = reopen(fd, identify(fd), "open the terminal");
  const result = canRead(io.fd);
  closeReopened(io);
  return result;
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

/** The size of a terminal's window, as the terminal reports it. */
export interface WindowSize {
  /** The height in character cells, or 0 if the terminal does not report it. */
  rows: number;
  /** The width in character cells, or 0 if the terminal does not report it. */
  columns: number;
  /** The width in pixels, or 0 if the terminal does not report it. */
  pixelWidth: number;
  /** The height in pixels, or 0 if the terminal does not report it. */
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
