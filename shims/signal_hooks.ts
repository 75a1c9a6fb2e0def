// The runtime adapter for Node and Bun: signal listeners.

import type { Cleanup, ListenerChange } from "../ffi/runtime/contract.ts";
import { isBunListener, watchBunListeners } from "./bun_listeners.ts";
import { addOwnListener } from "./own_listeners.ts";
import { isBun, realProcess } from "./process.ts";

export function listen(signal: string, listener: () => void): () => void {
  return addOwnListener(signal, listener, "last");
}

function countListeners(signal: string): number {
  const events: NodeJS.EventEmitter = realProcess();
  return isBun()
    ? events.listeners(signal).filter((one) => !isBunListener(one)).length
    : events.listenerCount(signal);
}

export function isListenedFor(signal: string): boolean {
  return countListeners(signal) > 0;
}

type Counted = Record<string | symbol, { count?: number } | undefined>;

export function runLastListeners(signal: string, before: () => void): void {
  // Where versions 4 and 3 of signal-exit count their copies.
  const copies = [
    (globalThis as unknown as Counted)[Symbol.for("signal-exit emitter")],
    (realProcess() as unknown as Counted).__signal_exit_emitter__,
  ].reduce((sum, emitter) => sum + (emitter?.count ?? 0), 0);
  if (countListeners(signal) !== copies) return;
  before();
  (realProcess() as NodeJS.EventEmitter).emit(signal, signal);
}

export function watchListeners(
  onChange: ListenerChange,
  cleanup?: Cleanup,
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
