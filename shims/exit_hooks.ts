import type { EventEmitter } from "node:events";
import process from "node:process";
import type { Cleanup } from "../ffi/runtime/contract.ts";
import { releaseIfListenerThrows } from "../ffi/runtime/wrap.ts";

type Listeners = Record<string, (value: unknown) => void>;

const events: EventEmitter = process;

function subscribe(listeners: Listeners): () => void {
  for (const event in listeners) {
    events.prependListener(event, listeners[event]);
  }
  return () => {
    for (const event in listeners) events.off(event, listeners[event]);
  };
}

/** Bun prints a fatal error before it emits "exit"; Node does so after. */
function bunErrorListeners(cleanup: Cleanup): Listeners {
  const releaseUnlessAlive = (): void => {
    cleanup.release();
    setTimeout(cleanup.retake, 0).unref();
  };
  const unhandledRejection = (reason: unknown): void => {
    if (events.listenerCount("unhandledRejection") > 1) return;
    // No monitor sees a rejection and listening swallows it, so reject again.
    events.off("unhandledRejection", unhandledRejection);
    releaseUnlessAlive();
    Promise.reject(reason);
  };
  return {
    unhandledRejection,
    uncaughtExceptionMonitor(): void {
      const handled = events.listenerCount("uncaughtException") > 0 ||
        process.hasUncaughtExceptionCaptureCallback();
      if (!handled) releaseUnlessAlive();
    },
  };
}

const isBun = "bun" in process.versions;

export function guardExit(end: () => void, cleanup: Cleanup): () => void {
  return subscribe(
    isBun ? { exit: end, ...bunErrorListeners(cleanup) } : {
      exit: end,
      uncaughtExceptionMonitor: () => releaseIfListenerThrows(process, cleanup),
    },
  );
}

export function beforeJoiningThreads(interrupt: () => void): () => void {
  // An "uncaughtException" listener that throws ends Node without an "exit".
  return subscribe({ exit: interrupt, uncaughtExceptionMonitor: interrupt });
}
