// The seam on Node and Bun: signal listeners.

import type { Cleanup, ListenerChange } from "../ffi/runtime/contract.ts";
import { isBunListener, watchBunListeners } from "./bun_listeners.ts";
import { isBun, realProcess } from "./process.ts";

export function listen(signal: string, listener: () => void): () => void {
  realProcess().on(signal, listener);
  return () => realProcess().off(signal, listener);
}

export function isListenedFor(signal: string): boolean {
  const events: NodeJS.EventEmitter = realProcess();
  return events.listeners(signal).some((listener) => !isBunListener(listener));
}

export function watchListeners(
  onChange: ListenerChange,
  cleanup: Cleanup,
): () => void {
  if (isBun()) {
    const report = (signal: string): void =>
      onChange(signal, isListenedFor(signal));
    return watchBunListeners(report, cleanup);
  }
  // Node changes its handlers in listeners for these two events, ahead of ours.
  const undo = [true, false].map((isNew) =>
    listen(isNew ? "newListener" : "removeListener", (event?: unknown) => {
      if (typeof event !== "string" || !event.startsWith("SIG")) return;
      onChange(event, isNew || isListenedFor(event));
    })
  );
  return () => undo.forEach((step) => step());
}
