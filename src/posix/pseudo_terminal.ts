import { closingOnError, setCloseOnExec } from "../../ffi/libc/descriptors.ts";
import { checked, failure } from "../../ffi/libc/errors.ts";
import { C } from "../../ffi/os/platform.ts";
import { pathOf } from "../../ffi/libc/tty.ts";
import { checkFd } from "../util/check.ts";

/**
 * Opens the master of a new pseudo-terminal: for reading and writing,
 * close-on-exec, and never as the controlling terminal. The caller closes it.
 */
export function posix_openpt(): number {
  const flags = C.O_RDWR | C.O_NOCTTY | C.O_CLOEXEC;
  const fd = checked(
    "open a pseudo-terminal",
    "posix_openpt",
    undefined,
    (c) => c.posix_openpt(flags),
  );
  // POSIX does not oblige posix_openpt to honour O_CLOEXEC.
  closingOnError([fd], () => setCloseOnExec(fd));
  return fd;
}

/** glibc's name for {@linkcode posix_openpt}, here on every OS. */
export function getpt(): number {
  return posix_openpt();
}

/** Gives this user access to the slave of the master `fd`. */
export function grantpt(fd: number): void {
  checked("grant the slave", "grantpt", checkFd(fd), (c) => c.grantpt(fd));
}

/** Lets the slave of the master `fd` be opened. */
export function unlockpt(fd: number): void {
  checked("unlock the slave", "unlockpt", checkFd(fd), (c) => c.unlockpt(fd));
}

/** The path of the slave of the master `fd`. */
export function ptsname(fd: number): string {
  const path = pathOf(checkFd(fd), "ptsname_r");
  if (typeof path === "string") return path;
  throw failure("name the slave", { syscall: "ptsname_r", fd, code: path });
}
