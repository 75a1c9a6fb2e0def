// The seam on Node and Bun: exits and uncaught errors.

import type { Cleanup } from "../ffi/runtime/contract.ts";
import { releaseIfListenerThrows } from "../ffi/runtime/wrap.ts";
import {
  isBun,
  type Listeners,
  realProcess,
  subscribe,
  unrefTimer,
} from "./process.ts";

/** Bun prints a fatal error before it emits "exit"; Node does so after. */
function bunErrorListeners(cleanup: Cleanup): Listeners {
  const process = realProcess();
  const releaseUnlessAlive = (): void => {
    cleanup.release();
    unrefTimer(setTimeout(cleanup.retake, 0));
  };
  const unhandledRejection = (reason: unknown): void => {
    if (process.listenerCount("unhandledRejection") > 1) return;
    // No monitor sees a rejection and listening swallows it, so reject again.
    process.off("unhandledRejection", unhandledRejection);
    releaseUnlessAlive();
    Promise.reject(reason);
  };
  return {
    unhandledRejection,
    uncaughtExceptionMonitor(): void {
      const handled = process.listenerCount("uncaughtException") > 0 ||
        process.hasUncaughtExceptionCaptureCallback();
      if (!handled) releaseUnlessAlive();
    },
  };
}

export function guardExit(end: () => void, cleanup: Cleanup): () => void {
  return subscribe(
    isBun() ? { exit: end, ...bunErrorListeners(cleanup) } : {
      exit: end,
      uncaughtExceptionMonitor: () =>
        releaseIfListenerThrows(realProcess(), cleanup),
    },
  );
}

export function beforeJoiningThreads(interrupt: () => void): () => void {
  // An "uncaughtException" listener that throws ends Node without an "exit".
  return subscribe({ exit: interrupt, uncaughtExceptionMonitor: interrupt });
}

export function isExiting(): boolean {
  return (realProcess() as { _exiting?: boolean })._exiting === true;
}
