// A child such as `bash -ic` takes the foreground, and may end without giving it back. The terminal
// is then *abandoned*: it belongs to a process group that no longer exists. Keys and Ctrl-C reach
// nobody, and the shell does nothing about it, since it is still waiting for our job.

import { unlessHungUp } from "../../ffi/libc/errors.ts";
import { errno, libc } from "../../ffi/libc/libc.ts";
import { sleepSync } from "../../ffi/libc/poll.ts";
import { withoutSigttou } from "../../ffi/libc/signals.ts";
import {
  awaitForeground,
  canBeStopped,
  foregroundOf,
  isBackground,
} from "../../ffi/libc/tty.ts";
import { platform } from "../../ffi/os/platform.ts";
import { guardMemory } from "./guard.ts";

/** A background job also sees a group that has gone, until the shell takes over within this time. */
const SHELL_MILLISECONDS = 100;

/** Our parent at the time when the job was last seen in the foreground. */
let parentInForeground: number | undefined;

function noteForeground(): void {
  const memory = guardMemory();
  if (!memory || parentInForeground && !memory.wasContinued) return;
  memory.forgetContinuing();
  parentInForeground = libc().getppid();
}

/** A shell puts a job in the background by continuing it, or takes over when its child ends. */
function isMeantForForeground(): boolean {
  const isAsItWas = parentInForeground === libc().getppid() &&
    !guardMemory()?.wasContinued;
  return isAsItWas || !canBeStopped();
}

function isAbandoned(fd: number, group: number): boolean {
  const isGone = (): boolean =>
    libc().kill(-group, 0) < 0 && errno() === platform.errno.ESRCH;
  if (!isGone()) return false;
  sleepSync(SHELL_MILLISECONDS);
  return foregroundOf(fd) === group && isGone();
}

/** Whether another job has the terminal `fd`. One that our child has abandoned is taken back. */
export function isInBackground(fd: number): boolean {
  const foreground = foregroundOf(fd);
  if (foreground === "ours") noteForeground();
  if (typeof foreground !== "number") return false;
  if (isMeantForForeground() && isAbandoned(fd, foreground)) {
    withoutSigttou(() => libc().tcsetpgrp(fd, libc().getpgrp()));
  }
  return isBackground(fd);
}

/** The group for which the job has last been stopped. A stop fails in a job that has no shell. */
let stoppedFor: number | undefined;

/** Stops the job if its terminal is abandoned and cannot be taken back. The user can then `fg` it. */
export function stopIfStranded(fd: number): void {
  const foreground = foregroundOf(fd);
  if (typeof foreground !== "number" || foreground === stoppedFor) return;
  if (!isAbandoned(fd, foreground)) return;
  stoppedFor = foreground;
  unlessHungUp(() => awaitForeground(fd));
}
