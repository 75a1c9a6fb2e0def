// Before 1.3.11, Bun sets a signal's default action when any one of its listeners is removed, even
// if others remain. So removing a listener of ours would silence the program's.

import { all, wrap } from "../ffi/runtime/wrap.ts";
import { isBunBefore, realProcess } from "./process.ts";

export function dropsHandlerAtEachRemoval(): boolean {
  return isBunBefore("1.3.11");
}

export function isSignal(event: unknown): event is string {
  return typeof event === "string" && event.startsWith("SIG");
}

function doNothing(): void {}

/**
 * Has such a Bun catch the signal again if it still has listeners. Call it after each removal.
 *
 * Bun installs its handler when a listener is added, and it takes a symbol's description for the
 * signal's name. A listener under that symbol is never called, and is not one of the signal's.
 */
export function reinstallHandler(event: unknown): void {
  if (!dropsHandlerAtEachRemoval() || !isSignal(event)) return;
  const process: NodeJS.EventEmitter = realProcess();
  // A hidden listener does not count, since it stands for one that has been removed.
  if (process.listeners(event).length === 0) return;
  const alias = Symbol.for(event);
  process.off(alias, doNothing).on(alias, doNothing);
}

/** Calls {@linkcode reinstallHandler} after each removal, until the result is called. */
export function reinstallAfterRemovals(): () => void {
  const names = dropsHandlerAtEachRemoval() ? ["off", "removeListener"] : [];
  return all(names.map((name) =>
    wrap(realProcess(), name, (remove, args) => {
      const result = remove(...args);
      reinstallHandler(args[0]);
      return result;
    })
  ));
}

/**
 * Takes `listener` out of what `process` reports, until the result is called. To remove it instead
 * would leave a moment in which a second signal ends the process.
 */
export function hideListener(signal: string, listener: object): () => void {
  const process: NodeJS.EventEmitter = realProcess();
  const countAll = (): number => process.rawListeners(signal).length;
  const countAtFirst = countAll();
  const unwrap = all([
    wrap(process, "listeners", (list, args) => {
      return (list(...args) as object[]).filter((one) => one !== listener);
    }),
    wrap(process, "listenerCount", (count, args) => {
      if (args[0] !== signal) return count(...args);
      return process.listeners(signal).length;
    }),
  ]);
  return () => {
    unwrap();
    // Bun has removed a `once` listener meanwhile.
    if (countAll() < countAtFirst) reinstallHandler(signal);
  };
}
