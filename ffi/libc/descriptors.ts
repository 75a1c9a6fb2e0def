// Every descriptor made here is close-on-exec.

import { checked, failure } from "./errors.ts";
import { cString, errno, lazySymbols, libc, retry } from "./libc.ts";
import { C, platform } from "../os/platform.ts";

/** What {@linkcode read} and {@linkcode write} give instead of blocking. */
export const WOULD_BLOCK = -1;

/** Opens a terminal without acquiring it. Gives -1 with errno set on failure. */
export function tryOpenTerminal(
  path: string,
  { nonblocking = false } = {},
): number {
  const flags = C.O_RDWR | C.O_NOCTTY | C.O_CLOEXEC |
    (nonblocking ? C.O_NONBLOCK : 0);
  return retry((c) => c.open(cString(path), flags));
}

export function openTerminal(
  path: string,
  options?: { nonblocking: boolean },
): number {
  const fd = tryOpenTerminal(path, options);
  if (fd < 0) throw failure(`open ${path}`, { syscall: "open" });
  return fd;
}

export function openNullDevice(): number {
  return openTerminal("/dev/null");
}

/** Another descriptor for the same open file, clear of the standard three. */
export function duplicate(fd: number, action: string, lowest = 3): number {
  const result = libc().fcntl(fd, C.F_DUPFD_CLOEXEC, BigInt(lowest));
  if (result < 0) throw failure(action, { syscall: "fcntl", fd });
  return result;
}

/** Not retried: the descriptor is gone even when close reports EINTR. */
export function close(fd: number): void {
  libc().close(fd);
}

/** Runs `action`, and closes `fds` if it throws. */
export function closingOnError<T>(fds: number[], action: () => T): T {
  try {
    return action();
  } catch (error) {
    fds.forEach(close);
    throw error;
  }
}

export function setCloseOnExec(fd: number): void {
  checked(
    "set close-on-exec",
    "fcntl",
    fd,
    (c) => c.fcntl(fd, C.F_SETFD, BigInt(C.FD_CLOEXEC)),
  );
}

function statusFlags(fd: number): number {
  return Math.max(libc().fcntl(fd, C.F_GETFL, 0n), 0);
}

export function isNonblocking(fd: number): boolean {
  return (statusFlags(fd) & C.O_NONBLOCK) !== 0;
}

export function canRead(fd: number): boolean {
  return (statusFlags(fd) & C.O_WRONLY) === 0;
}

export function canWrite(fd: number): boolean {
  return (statusFlags(fd) & (C.O_WRONLY | C.O_RDWR)) !== 0;
}

export function isReadWrite(fd: number): boolean {
  return (statusFlags(fd) & C.O_RDWR) !== 0;
}

/** Only for an open file that no other process shares. */
export function setNonblocking(fd: number): void {
  const action = "set non-blocking mode";
  const flags = checked(action, "fcntl", fd, (c) => c.fcntl(fd, C.F_GETFL, 0n));
  checked(
    action,
    "fcntl",
    fd,
    (c) => c.fcntl(fd, C.F_SETFL, BigInt(flags | C.O_NONBLOCK)),
  );
}

const sockets = lazySymbols({
  socketpair: { parameters: ["i32", "i32", "i32", "buffer"], result: "i32" },
});

// These are the same on every OS.
const AF_UNIX = 1;
const SOCK_STREAM = 1;

function openPair(
  action: string,
  syscall: string,
  open: (ends: Uint8Array) => number,
): [number, number] {
  const ends = new Int32Array(2);
  checked(action, syscall, undefined, () => open(new Uint8Array(ends.buffer)));
  ends.forEach(setCloseOnExec);
  return [ends[0], ends[1]];
}

export function pipe(action: string): { reader: number; writer: number } {
  const [reader, writer] = openPair(
    action,
    "pipe",
    (ends) => libc().pipe(ends),
  );
  return { reader, writer };
}

export function socketPair(action: string): [number, number] {
  return openPair(
    action,
    "socketpair",
    (ends) => sockets().socketpair(AF_UNIX, SOCK_STREAM, 0, ends),
  );
}

function transfer(
  syscall: "read" | "write",
  fd: number,
  bytes: Uint8Array,
): number {
  const call = libc()[syscall];
  const length = BigInt(Math.min(bytes.length, 2 ** 30));
  let hasFailed = false;
  for (;;) {
    const count = call(fd, bytes, length);
    if (count >= 0) return count;
    const code = errno();
    if (code === platform.errno.EAGAIN) return WOULD_BLOCK;
    if (code === platform.errno.EINTR) continue;
    // Deno does not save errno, and its own work, such as a garbage collection, can replace an
    // EAGAIN before it is read. A real error comes again.
    if (hasFailed) throw failure(syscall, { syscall, fd, code });
    hasFailed = true;
  }
}

/** Gives the count of bytes read, 0 at the end, or {@linkcode WOULD_BLOCK}. */
export function read(fd: number, buffer: Uint8Array): number {
  return transfer("read", fd, buffer);
}

/** Gives the count of bytes written, or {@linkcode WOULD_BLOCK}. */
export function write(fd: number, bytes: Uint8Array): number {
  return transfer("write", fd, bytes);
}
