// The library's own listeners on `process`, which must not disturb the program's.

import { all, wrap } from "../ffi/runtime/wrap.ts";
import { reinstallAfterRemovals } from "./old_bun_signals.ts";
import { isBun, realProcess } from "./process.ts";

type Listener = (...values: unknown[]) => void;

/** How many of the listeners that `process` has for each event are the library's. */
const ownCounts = new Map<unknown, number>();
let unwrapProcess: (() => void) | undefined;

/**
 * Node warns of a leak at an event's eleventh listener, and the library's must not count toward
 * that. So the limit is raised by their number during each call that adds one. Bun never warns.
 */
function discountOwnListeners(): () => void {
  const process = realProcess() as NodeJS.Process & { _maxListeners?: number };
  const names = isBun() ? [] : ["on", "addListener", "prependListener"];
  return all(names.map((name) =>
    wrap(process, name, (add, args) => {
      // The setter cannot put back "follow the default", which is `undefined`.
      const [limit, setting] = [
        process.getMaxListeners(),
        process._maxListeners,
      ];
      const own = ownCounts.get(args[0]);
      if (!own || limit === 0) return add(...args);
      process._maxListeners = limit + own;
      try {
        return add(...args);
      } finally {
        process._maxListeners = setting;
      }
    })
  ));
}

function countOwn(event: string, change: number): void {
  const count = (ownCounts.get(event) ?? 0) + change;
  if (count > 0) ownCounts.set(event, count);
  else ownCounts.delete(event);
  if (ownCounts.size > 0) {
    unwrapProcess ??= all([discountOwnListeners(), reinstallAfterRemovals()]);
  } else {
    unwrapProcess?.();
    unwrapProcess = undefined;
  }
}

/** Adds a listener of the library's to `process`, until the result is called. */
export function addOwnListener(
  event: string,
  listener: Listener,
  place: "first" | "last",
): () => void {
  const events: NodeJS.EventEmitter = realProcess();
  countOwn(event, 1);
  if (place === "first") events.prependListener(event, listener);
  else events.on(event, listener);
  return () => {
    events.off(event, listener);
    countOwn(event, -1);
  };
}

/** Adds listeners to `process`, ahead of the program's. */
export function subscribe(listeners: Record<string, Listener>): () => void {
  return all(
    Object.entries(listeners).map(([event, listener]) =>
      addOwnListener(event, listener, "first")
    ),
  );
}
