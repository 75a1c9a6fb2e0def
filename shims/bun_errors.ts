// Hearing of an uncaught error or an unhandled rejection just before Bun prints it.

import { all } from "../ffi/runtime/wrap.ts";
import { watchRejections } from "./bun_rejections.ts";
import { subscribe } from "./own_listeners.ts";
import { handlesErrors } from "./process.ts";

const listeners = new Set<(error: unknown) => void>();
let stopWatching: (() => void) | undefined;

function tell(error: unknown): void {
  for (const listener of [...listeners]) listener(error);
}

/** Calls `listener` with each error that the program does not handle, until the result is called. */
export function watchUncaughtErrors(
  listener: (error: unknown) => void,
): () => void {
  listeners.add(listener);
  stopWatching ??= all([
    watchRejections(tell),
    subscribe({
      uncaughtExceptionMonitor(error): void {
        if (!handlesErrors()) tell(error);
      },
    }),
  ]);
  return () => {
    listeners.delete(listener);
    if (listeners.size > 0) return;
    stopWatching?.();
    stopWatching = undefined;
  };
}
