// The runtime adapter for Node and Bun: exits and uncaught errors.

import type { Cleanup } from "../ffi/runtime/contract.ts";
import {
  releaseBeforeOwnKill,
  releaseBeforePrinting,
  releaseBeforeTerminating,
} from "../ffi/runtime/own_endings.ts";
import { watchUncaughtErrors } from "./bun_errors.ts";
import { isListenedFor } from "./signal_hooks.ts";
import { subscribe } from "./own_listeners.ts";
import { handlesErrors, isBun, realProcess, unrefTimer } from "./process.ts";

/** Bun prints a fatal error before it emits "exit"; Node does so after. */
function guardBunErrors(cleanup: Cleanup): () => void {
  return watchUncaughtErrors(() => {
    cleanup.releaseModes();
    unrefTimer(setTimeout(cleanup.retake, 0));
  });
}

let isExecveGuarded = false;

/** `process.execve` replaces the program with no exit. On Bun it throws if it fails. Bun 1.3 has no such channel. */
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

/** Bun sets the default action for these just before it sends one to itself, unless it is listened for. */
const CRASH_SIGNALS = [
  "SIGABRT",
  "SIGBUS",
  "SIGFPE",
  "SIGILL",
  "SIGSEGV",
  "SIGTRAP",
] as const;

function crashesBun(pid: number, signal: string): boolean {
  const process = realProcess();
  // Bun cannot say which group is ours. After a signal to another one, the terminals are retaken.
  if (pid > 0 && pid !== process.pid) return false;
  const { signals } = process.getBuiltinModule("node:os").constants;
  const number = signals[signal as NodeJS.Signals] ?? Number(signal);
  const name = CRASH_SIGNALS.find((one) => signals[one] === number);
  return name !== undefined && !isListenedFor(name);
}

function guardOwnKill(cleanup: Cleanup): (() => void) | undefined {
  const process = realProcess();
  if (process.platform === "win32") {
    return releaseBeforeTerminating(process, process.pid, () => cleanup);
  }
  if (isBun()) return releaseBeforeOwnKill(process, crashesBun, () => cleanup);
  return undefined;
}

export function guardExit(end: () => void, cleanup: Cleanup): () => void {
  guardExecve(cleanup);
  const unsubscribe = subscribe({ exit: end });
  const unguard = isBun() ? guardBunErrors(cleanup) : subscribe({
    uncaughtExceptionMonitor(): void {
      releaseBeforePrinting(realProcess(), cleanup, !handlesErrors());
    },
  });
  const unwrap = guardOwnKill(cleanup);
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
