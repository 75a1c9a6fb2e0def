import { assertPosix, checked, failure } from "../../ffi/libc/errors.ts";
import { libc, stringIn } from "../../ffi/libc/libc.ts";
import { pathOf } from "../../ffi/libc/tty.ts";
import { checkFd, checkInteger, INT_MAX } from "../util/check.ts";

/** Whether `fd` is open and is a terminal. */
export function isatty(fd: number): boolean {
  checkFd(fd);
  return libc().isatty(fd) === 1;
}

/** The path of the terminal `fd`, such as `"/dev/pts/3"`. */
export function ttyname(fd: number): string {
  const path = pathOf(checkFd(fd), "ttyname_r");
  if (typeof path === "string") return path;
  throw failure("name the terminal", { syscall: "ttyname_r", fd, code: path });
}

const LARGEST_L_CTERMID = 1024;

/** A path that opens the controlling terminal, if the process has one. */
export function ctermid(): string {
  assertPosix("name the controlling terminal", "ctermid");
  const buffer = new Uint8Array(LARGEST_L_CTERMID);
  libc().ctermid(buffer);
  return stringIn(buffer);
}

/** The process group in the foreground of the controlling terminal `fd`. */
export function tcgetpgrp(fd: number): number {
  return checked(
    "get the foreground group",
    "tcgetpgrp",
    checkFd(fd),
    (c) => c.tcgetpgrp(fd),
  );
}

/** Brings a process group to the foreground of the controlling terminal `fd`. */
export function tcsetpgrp(fd: number, pgid: number): void {
  checkInteger("pgid", pgid, 1, INT_MAX);
  checked(
    "set the foreground group",
    "tcsetpgrp",
    checkFd(fd),
    (c) => c.tcsetpgrp(fd, pgid),
  );
}

/** The session that has `fd` as its controlling terminal. */
export function tcgetsid(fd: number): number {
  return checked(
    "get the session",
    "tcgetsid",
    checkFd(fd),
    (c) => c.tcgetsid(fd),
  );
}
