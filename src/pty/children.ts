// Learns of children's ends from one SIGCHLD listener, with no thread for each.

import { libc } from "../../ffi/libc/libc.ts";
import { host, platform } from "../../ffi/os/platform.ts";
import { type Exit, reap } from "../../ffi/libc/processes.ts";
import { observe } from "../guard/signals.ts";

/** There a session leader's exit waits until its output is read, and sends no signal till then. */
const exitAwaitsOutput = platform.os === "darwin";

/** A Worker gets no signals and has to look. Elsewhere the timer only keeps the process alive. */
const CHECK_MILLISECONDS = host.isWorker || exitAwaitsOutput ? 50 : 60_000;

/** Who is told of a child's end. */
export interface Parent {
  /** The child cannot finish its exit until its last output has been read. */
  onBlocked(): void;
  /** It has been reaped. */
  onExit(exit: Exit | "lost"): void;
}

const children = new Map<number, Parent>();
let stopWatching: (() => void) | undefined;

function stopIfChildless(): void {
  if (children.size > 0) return;
  stopWatching?.();
  stopWatching = undefined;
}

/** Whether `pid` is a child that has yet to end, and so still means that child. */
export function isRunning(pid: number, parent: Parent): boolean {
  if (children.get(pid) !== parent) return false;
  const exit = reap(pid);
  if (exit === "running") return true;
  children.delete(pid);
  stopIfChildless();
  parent.onExit(exit);
  return false;
}

function checkAll(): void {
  for (const [pid, parent] of children) {
    if (!isRunning(pid, parent) || !exitAwaitsOutput) continue;
    // A process that has begun to exit can no longer be looked up.
    if (libc().getsid(pid) < 0) parent.onBlocked();
  }
}

function startWatching(): () => void {
  const stopObserving = host.isWorker
    ? undefined
    : observe("SIGCHLD", checkAll);
  const timer = setInterval(checkAll, CHECK_MILLISECONDS);
  return () => {
    stopObserving?.();
    clearInterval(timer);
  };
}

/** Starts a child with `spawn`, and reaps it when it ends. */
export function adopt(spawn: () => number, parent: Parent): number {
  // Listening comes first, or a quick child's signal could be missed.
  stopWatching ??= startWatching();
  try {
    const pid = spawn();
    children.set(pid, parent);
    return pid;
  } finally {
    stopIfChildless();
  }
}
