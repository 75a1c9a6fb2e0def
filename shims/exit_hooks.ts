// The runtime adapter for Node and Bun: exits and uncaught errors.

import type { Cleanup } from "../ffi/runtime/contract.ts";
import {
  releaseBeforeOwnKill,
  releaseBeforePrinting,
} from "../ffi/runtime/wrap.ts";
import { watchUncaughtErrors } from "./bun_errors.ts";
import {
  handlesErrors,
  isBun,
  realProcess,
  subscribe,
  unrefTimer,
} from "./process.ts";

/** Bun prints a fatal error before it emits "exit"; Node does so after. */
function guardBunErrors(cleanup: Cleanup): () => void {
  return watchUncaughtErrors(() => {
    cleanup.releaseModes();
    unrefTimer(setTimeout(cleanup.retake, 0));
  });
}

let isExecveGuarded = false;

/** `process.execve` replaces the program with no exit. On Bun it throws if it fails. */
function guardExecve(cleanup: Cleanup): void {
  const process = realProcess();
  if (isExecveGuarded || !("execve" in process)) return;
  isExecveGuarded = true;
  process.getBuiltinModule("node:diagnostics_channel")
    .subscribe("process.execve", () => {
      cleanup.release();
      queueMicrotask(cleanup.retake);
    });
}

export function guardExit(end: () => void, cleanup: Cleanup): () => void {
  guardExecve(cleanup);
  const unsubscribe = subscribe({ exit: end });
  const unguard = isBun() ? guardBunErrors(cleanup) : subscribe({
    uncaughtExceptionMonitor(): void {
      releaseBeforePrinting(realProcess(), cleanup, !handlesErrors());
    },
  });
  const process = realProcess();
  const unwrap = process.platform === "win32"
    ? releaseBeforeOwnKill(process, process.pid, () => cleanup)
    : undefined;
  return () => {
    unsubscribe();
    unguard();
    unwrap?.();
  };
}

export function beforeJoiningThreads(interrupt: () => void): () => void {
  // An "uncaughtException" listener that throws ends Node without an "exit".
  return subscribe({ exit: interrupt, uncaughtExceptionMonitor: interrupt });
}

export function isExiting(): boolean {
  return (realProcess() as { _exiting?: boolean })._exiting === true;
}

export function exitCode(): number {
  return Number(realProcess().exitCode ?? 0);
}
