// Deno's runtime adapter: signal listeners.

import type { Cleanup, ListenerChange, RemovalWrapper } from "./contract.ts";
import { wrap } from "./wrap.ts";

let isWatching = false;

export function listen(signal: string, listener: () => void): () => void {
  Deno.addSignalListener(signal as Deno.Signal, listener);
  return () => Deno.removeSignalListener(signal as Deno.Signal, listener);
}

/** Reads as `signal` once, and from then on as no signal at all. */
function fleetingName(signal: string): Deno.Signal {
  const names = [signal];
  return { toString: () => names.pop() ?? "none" } as Deno.Signal;
}

/**
 * Deno has no way to ask, and a trial listener would swallow a signal that came
 * meanwhile. But Deno reads the name once to find the signal's listeners, and again
 * only if there are none and it must bind it. This makes that second step fail.
 */
export function isListenedFor(signal: string): boolean {
  const nothing = (): void => {};
  try {
    Deno.addSignalListener(fleetingName(signal), nothing);
    return true;
  } catch {
    return false;
  } finally {
    Deno.removeSignalListener(fleetingName(signal), nothing);
  }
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
  aroundRemoval?: RemovalWrapper,
): () => void {
  if (isWatching) return () => {};
  isWatching = true;
  for (const name of ["addSignalListener", "removeSignalListener"]) {
    wrap(Deno, name, (change, args) => {
      const [signal] = args;
      if (typeof signal !== "string") return change(...args);
      const changeAndTell = (): void => {
        change(...args);
        onChange(signal, isListenedFor(signal));
      };
      if (name === "addSignalListener" || !aroundRemoval) changeAndTell();
      else aroundRemoval(signal, changeAndTell);
    });
  }
  return () => {};
}
