// Learns of children's ends from one SIGCHLD listener, with no thread for each.

import { host } from "../../ffi/platform.ts";
import { type Exit, reap } from "../../ffi/processes.ts";
import { observe } from "../guard/signals.ts";

/** A Worker gets no signals and has to look. Elsewhere the timer only keeps the process alive. */
const CHECK_MILLISECONDS = host.isWorker ? 50 : 60_000;

type OnExit = (exit: Exit | "lost") => void;

const children = new Map<number, OnExit>();
let stopWatching: (() => void) | undefined;

function stopIfChildless(): void {
  if (children.size > 0) return;
  stopWatching?.();
  stopWatching = undefined;
}

/** Whether `pid` is a child that has yet to end, and so still means that child. */
export function isRunning(pid: number, onExit: OnExit): boolean {
  if (children.get(pid) !== onExit) return false;
  const exit = reap(pid);
  if (exit === "running") return true;
  children.delete(pid);
  stopIfChildless();
  onExit(exit);
  return false;
}

function checkAll(): void {
  for (const [pid, onExit] of children) isRunning(pid, onExit);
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

/** Starts a child with `spawn`, and calls `onExit` once it has been reaped. */
export function adopt(spawn: () => number, onExit: OnExit): number {
  // Listening comes first, or a quick child's signal could be missed.
  stopWatching ??= startWatching();
  try {
    const pid = spawn();
    children.set(pid, onExit);
    return pid;
  } finally {
    stopIfChildless();
  }
}
