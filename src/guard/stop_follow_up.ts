// A shell takes the terminal back only when its own child has stopped. If that child is a wrapper
// that catches SIGTSTP and goes on, as `deno task` does, no prompt ever comes. So a helper process
// follows the SIGTSTP up with SIGSTOP, which cannot be caught.
//
// SIGSTOP alone would not do. Other programs in the job, such as a pager, need SIGTSTP to restore
// the terminal. The kernel also drops it where no shell could continue the job.

import { close, openNullDevice } from "../../ffi/libc/descriptors.ts";
import { executeError } from "../../ffi/libc/files.ts";
import { libc } from "../../ffi/libc/libc.ts";
import {
  helperCommand,
  reap,
  SHELL,
  spawnApart,
} from "../../ffi/libc/processes.ts";
import { isParentInJob } from "../../ffi/libc/tty.ts";
import { platform } from "../../ffi/os/platform.ts";

/** SIGSTOP does nothing to the processes that have stopped by then. */
const SCRIPT = 'sleep 0.25 && kill -s STOP -- "-$1"';

/** Calls `stop`, which sends SIGTSTP to the job and returns when this process goes on. */
export function withFollowUp(stop: () => void): void {
  const group = libc().getpgrp();
  // A group outside our PID namespace is 0, and -1 would mean every process.
  const isWrapped = group > 1 && isParentInJob();
  if (!isWrapped || executeError(SHELL) !== 0) return stop();

  const nothing = openNullDevice();
  let helper: number;
  try {
    const command = helperCommand(SCRIPT, [String(group)]);
    helper = spawnApart(command, [nothing, nothing, nothing], "stop the job");
  } finally {
    close(nothing);
  }
  try {
    stop();
  } finally {
    libc().kill(-helper, platform.signals.SIGKILL);
    reap(helper, { block: true });
  }
}
