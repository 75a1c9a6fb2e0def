// Keeping a port to oneself, in both of the ways that other programs know: flock, which
// pyserial and picocom use, and TIOCEXCL, which fails any later open but root's.

import { closingOnError, openTerminal } from "../../ffi/libc/descriptors.ts";
import {
  failure,
  type TermiosError,
  unlessHungUp,
} from "../../ffi/libc/errors.ts";
import { readText } from "../../ffi/libc/files.ts";
import { errno, libc } from "../../ffi/libc/libc.ts";
import { setFileLock } from "../../ffi/libc/line.ts";
import { C, platform } from "../../ffi/os/platform.ts";
import { identityOf, ioctl } from "../../ffi/libc/tty.ts";

function busy(path: string): TermiosError {
  const reason = "another program or port has locked it";
  return failure(`open ${path}`, { syscall: "flock", code: "EBUSY", reason });
}

/** Linux lists each lock by its file's major number, minor number and inode. */
function isListedAsLocked(path: string): boolean {
  const [device, inode] = platform.os === "linux" && identityOf(path) || [];
  if (device === undefined) return false;
  const numbers = [
    device >> 8n & 0xfffn,
    device & 0xffn | device >> 12n & 0xfff00n,
  ];
  const file = numbers.map((number) => number.toString(16).padStart(2, "0"))
    .join(":");
  return new RegExp(`^\\d+: FLOCK .* ${file}:${inode} `, "m").test(
    readText("/proc/locks") ?? "",
  );
}

function isExclusive(fd: number): boolean {
  const answer = new Uint8Array(4);
  if (C.TIOCGEXCL) libc().ioctl(fd, BigInt(C.TIOCGEXCL), answer);
  return answer[0] !== 0;
}

export function openLocked(path: string): number {
  // The open itself would raise the holder's DTR and RTS.
  if (isListedAsLocked(path)) throw busy(path);
  const fd = openTerminal(path, { nonblocking: true });
  return closingOnError([fd], () => {
    if (setFileLock(fd, true) < 0) {
      throw errno() === platform.errno.EAGAIN
        ? busy(path)
        : failure(`lock ${path}`, { syscall: "flock" });
    }
    if (isExclusive(fd)) throw busy(path);
    ioctl(`lock ${path}`, fd, C.TIOCEXCL);
    return fd;
  });
}

/** Both locks would outlast a close while any other descriptor is open. */
export function unlock(fd: number): void {
  unlessHungUp(() => ioctl("unlock the port", fd, C.TIOCNXCL));
  setFileLock(fd, false);
}
