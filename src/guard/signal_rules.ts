// Decides whether the native guard must catch a signal. Nothing here touches the process.

import type { SignalPolicy } from "../../ffi/runtime/mod.ts";

/** What the kernel would call for a signal now. */
export type HandlerKind = "default" | "ignore" | "another guard" | "foreign";

/** What is known of a foreign handler that serves none of the program's listeners. */
export interface HandlerFacts {
  /** Whether it has SA_RESETHAND. */
  readonly runsOnce: boolean;
  /** Whether the system reports that flag. macOS does not. */
  readonly isFlagReported: boolean;
  /** Whether the runtime uses the same function for SIGINT. */
  readonly isSharedWithSigint: boolean;
  /** Whether it was there before the native guard was first installed. */
  readonly wasThereFirst: boolean;
  /** Whether this is a Worker, which cannot see the main thread's listeners. */
  readonly isSeenFromWorker: boolean;
}

/** A runtime may catch these though the program does not listen, only to clean up and die. */
const RUNTIME_DIES_BY = [
  "SIGINT",
  "SIGQUIT",
  "SIGTSTP",
  "SIGHUP",
  "SIGTERM",
  "SIGABRT",
];

/** Whether a foreign handler for the signal `name` will end or stop the process. */
export function isFatalHandler(
  policy: SignalPolicy,
  name: string,
  handler: HandlerFacts,
): boolean {
  if (handler.runsOnce) return true;
  // Without that flag it must serve a listener, which a Worker just cannot see.
  const flagWouldShow = policy.fatalHandlersRunOnce && handler.isFlagReported;
  if (handler.isSeenFromWorker && flagWouldShow) return false;
  // One that was installed after the guard's may have replaced it on purpose.
  if (!handler.wasThereFirst) return false;
  const isLeftOver = policy.listenerHandlerOutlivesListeners &&
    handler.isSharedWithSigint;
  return isLeftOver || policy.caughtFromStart.includes(name) ||
    RUNTIME_DIES_BY.includes(name);
}

/**
 * Whether the native guard must catch the signal `name`. It need not if the handler there is sure
 * to keep the process alive. `isFatal` is asked only about a foreign one that serves no listener.
 */
export function mustCatch(
  policy: SignalPolicy,
  name: string,
  handler: HandlerKind,
  isListenedFor: boolean,
  isFatal: () => boolean,
): boolean {
  if (handler === "ignore") return false;
  // The guard retakes the terminals at SIGCONT, whoever else listens.
  if (handler !== "foreign" || name === "SIGCONT") return true;
  if (!isListenedFor) return isFatal();
  // No listener outlives an abort.
  return name === "SIGABRT" || policy.listenerHandlerOutlivesListeners;
}
