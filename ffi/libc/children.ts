// What the kernel knows of this process's children, however they were started.

import { errno, libc } from "./libc.ts";
import { C, has, platform } from "../os/platform.ts";

// These are the same on every OS.
const P_PGID = 2;
const WNOHANG = 1;
const RUSAGE_CHILDREN = -1;

/** It has room for a `siginfo_t` or a `struct rusage`. */
const result = new Uint8Array(144);
const resultWords = new Uint32Array(result.buffer);

/** Whether a child that has not been collected is in this process's group. It collects none. */
export function hasChildInJob(): boolean {
  if (!has("spawning")) return false;
  const group = BigInt(libc().getpgrp());
  const flags = C.WEXITED | C.WNOWAIT | WNOHANG;
  return libc().waitid(P_PGID, group, result, flags) === 0 ||
    errno() !== platform.errno.ECHILD;
}

/** Returns a number that changes whenever a child has ended and been collected. */
export function childUsage(): number {
  if (!has("spawning")) return 0;
  libc().getrusage(RUSAGE_CHILDREN, result.fill(0));
  // The struct counts time, page faults and context switches, and every child has some.
  return resultWords.reduce((sum, word) => sum + word, 0);
}
