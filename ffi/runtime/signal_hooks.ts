// Deno's side of the seam: signal listeners.

import type { Cleanup, ListenerChange } from "./contract.ts";
import { wrap } from "./wrap.ts";

interface Internals {
  core?: { resources?(): Record<string, string> };
}

/**
 * How many signals have listeners, or NaN if this Deno does not tell. Its
 * internal resource table is the only sign of another module's listener.
 */
function boundSignals(): number {
  const deno = Deno as unknown as
    & { internal: symbol }
    & Record<symbol, Internals | undefined>;
  const resources = deno[deno.internal]?.core?.resources?.();
  if (!resources) return NaN;
  return Object.values(resources).filter((name) => name === "signal").length;
}

/** What is known of each signal. The wrappers keep it true. */
const listened = new Map<string, boolean>();
let isWatching = false;
let isProbing = false;

export function listen(signal: string, listener: () => void): () => void {
  Deno.addSignalListener(signal as Deno.Signal, listener);
  return () => Deno.removeSignalListener(signal as Deno.Signal, listener);
}

/** One more listener binds nothing new if the signal has one already. */
function probe(signal: string): boolean {
  const before = boundSignals();
  if (!(before > 0)) return false;
  isProbing = true;
  try {
    const stop = listen(signal, () => {});
    const after = boundSignals();
    stop();
    return after === before;
  } finally {
    isProbing = false;
  }
}

export function isListenedFor(signal: string): boolean {
  const answer = listened.get(signal) ?? probe(signal);
  if (isWatching) listened.set(signal, answer);
  return answer;
}

/** Deno's listeners can be neither listed nor called. */
export function runLastListeners(_signal: string, _before: () => void): void {}

/**
 * Deno has no event for this, and `process.on` goes through the same functions.
 * The wrappers stay, because Deno's handlers go on calling ours.
 */
export function watchListeners(
  onChange: ListenerChange,
  _cleanup?: Cleanup,
): () => void {
  if (isWatching) return () => {};
  isWatching = true;
  const changed = (signal: string, now: boolean): void => {
    listened.set(signal, now);
    onChange(signal, now);
  };
  wrap(Deno, "addSignalListener", (add, args) => {
    add(...args);
    if (!isProbing) changed(args[0] as string, true);
  });
  wrap(Deno, "removeSignalListener", (remove, args) => {
    const before = boundSignals();
    remove(...args);
    if (!isProbing && boundSignals() !== before) {
      changed(args[0] as string, false);
    }
  });
  return () => {};
}
