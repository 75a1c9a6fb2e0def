// Hearing of an unhandled rejection before Bun prints it. No monitor sees one, and
// listening swallows it, so the listener steps out and rejects again.

import { subscribe } from "./own_listeners.ts";
import { realProcess, unrefTimer } from "./process.ts";

const EVENT = "unhandledRejection";

/** Marks the listener of each copy of the library. */
const OURS = Symbol.for("@ttykit/termios.rejections");

/** Calls `beforePrinting` if nobody handles a rejection, until the result is called. */
export function watchRejections(
  beforePrinting: (reason: unknown) => void,
): () => void {
  const process: NodeJS.EventEmitter = realProcess();
  // Under this flag a rejection is only a warning, or an error that a monitor sees.
  const flags = realProcess().execArgv.join(" ");
  if (flags.includes("--unhandled-rejections")) return () => {};
  /** What has been swallowed. It is also the reason that marks the end of them. */
  const reasons: unknown[] = [];
  let isActive = true;

  const goFirst = (): void => {
    if (isActive) process.off(EVENT, listener).prependListener(EVENT, listener);
  };
  const stepOut = (): void => {
    process.off(EVENT, listener);
    unrefTimer(setTimeout(goFirst, 0));
  };
  const listener = Object.assign((reason: unknown): void => {
    if (reason === reasons) {
      stepOut();
      for (const one of reasons.splice(0)) Promise.reject(one);
    } else if (process.listenerCount(EVENT) > 1) {
      // The next may count the listeners too, as another copy of the library does.
      stepOut();
    } else if (reasons.push(reason) === 1) {
      beforePrinting(reason);
      // Others may be waiting behind this one, and must be printed after it.
      Promise.reject(reasons);
    }
  }, { [OURS]: true });

  goFirst();
  const unsubscribe = subscribe({
    newListener(event, added): void {
      if (event === EVENT && !(OURS in Object(added))) queueMicrotask(goFirst);
    },
  });
  return () => {
    isActive = false;
    unsubscribe();
    process.off(EVENT, listener);
  };
}
