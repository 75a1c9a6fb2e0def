import process from "node:process";
import {
  getDisposition,
  handlerOf,
  send,
  setDisposition,
  SIG_DFL,
} from "../ffi/signals.ts";
import type { Listening, Signal } from "../ffi/runtime/contract.ts";
import { onOwnKill, wrapKill } from "../ffi/runtime/wrap.ts";

type Counted = Record<string | symbol, { count?: number } | undefined>;

/**
 * The signal-exit package (version 4, then 3) listens only in order to clean up
 * and die, and only once no other listener is left.
 */
function signalExitListeners(signal: Signal): number {
  if (signal === "SIGTSTP") return 0;
  const current =
    (globalThis as unknown as Counted)[Symbol.for("signal-exit emitter")];
  const old = (process as unknown as Counted).__signal_exit_emitter__;
  return (current?.count ?? 0) + (old?.count ?? 0);
}

export function observe(signal: Signal, listener: () => void): () => void {
  process.on(signal, listener);
  return () => process.off(signal, listener);
}

export function listen(signal: Signal, listener: () => void): Listening {
  const original = getDisposition(signal);
  // First in line, so that the program's one-shot listeners are still counted.
  process.prependListener(signal, listener);
  const replaced = handlerOf(getDisposition(signal)) !== handlerOf(original);
  const stopWatchingKill = onOwnKill(signal, listener, () => wrapKill(process));
  return {
    shared: () =>
      process.listenerCount(signal) > 1 + signalExitListeners(signal),
    stop(): void {
      stopWatchingKill();
      process.off(signal, listener);
      // The runtime forgets the native handler that it started with, such as
      // the one with which Node undoes setRawMode on SIGINT.
      if (replaced && handlerOf(getDisposition(signal)) === SIG_DFL) {
        setDisposition(signal, original);
      }
    },
  };
}

export function raise(signal: Signal): void {
  // Any listener left is signal-exit's, which sends the signal itself.
  if (!process.emit(signal, signal)) send(signal, "process");
}
