// Following the program's signal listeners on Bun, which resets a signal's
// handler when its last listener goes and emits no event about it.

import type { Cleanup } from "../ffi/runtime/contract.ts";
import { wrap } from "../ffi/runtime/wrap.ts";
import {
  dropsHandlerAtEachRemoval,
  hideListener,
  isSignal,
  reinstallHandler,
} from "./old_bun_signals.ts";
import { subscribe } from "./own_listeners.ts";
import { realProcess, unrefTimer } from "./process.ts";

/** Marks a listener of ours, so that no copy of the library takes it for the program's. */
const IS_OURS = Symbol.for("@ttykit/termios.lookout");

export function isBunListener(listener: object): boolean {
  return IS_OURS in listener;
}

/** `bun --watch` calls this signal's listeners, and then replaces the process. */
function restartSignal(): string | undefined {
  const flags = realProcess().execArgv.join(" ");
  if (!/(^| )--watch( |$)/.test(flags)) return undefined;
  return /--watch-kill-signal[= ](SIG\w+)/.exec(flags)?.[1] ?? "SIGTERM";
}

/** Calls `report` for each signal whose handler Bun may have changed. */
export function watchBunListeners(
  report: (signal: string) => void,
  cleanup: Cleanup | undefined,
): () => void {
  const process: NodeJS.EventEmitter = realProcess();
  const off = process.off.bind(process);
  const restart = restartSignal();
  /**
   * Bun removes a `once` listener without calling any function that we can wrap. So each signal
   * that the program listens for also gets a listener of ours, which tells us to look again. Ours
   * steps aside before the program's run, since some, like signal-exit, count the listeners.
   */
  const ours = new WeakSet<object>();
  const known = new Set<string>();
  let isActive = true;
  let isOurChange = false;

  // This reads Bun's list of listeners each time, since a program may remove ours or add it back.
  const listenersOf = (signal: string): object[] =>
    process.rawListeners(signal);
  const removeOurs = (signal: string): void => {
    for (const listener of listenersOf(signal).filter(isBunListener)) {
      off(signal, listener as () => void);
      reinstallHandler(signal);
    }
  };
  const addOurs = (signal: string): void => {
    const ownListener = (): void => {
      if (dropsHandlerAtEachRemoval()) {
        queueMicrotask(hideListener(signal, ownListener));
      } else {
        off(signal, ownListener);
      }
      queueMicrotask(() => review(signal));
      if (signal !== restart || !cleanup) return;
      cleanup.release();
      unrefTimer(setTimeout(cleanup.retake, 0));
    };
    ours.add(Object.assign(ownListener, { [IS_OURS]: true }));
    isOurChange = true;
    process.prependListener(signal, ownListener);
    isOurChange = false;
  };
  const hasOnlyOurs = (signal: string): boolean =>
    listenersOf(signal).every(isBunListener);
  const review = (signal: string, mayAdd = true): void => {
    if (!isActive) return;
    known.add(signal);
    if (hasOnlyOurs(signal)) removeOurs(signal);
    report(signal);
    const isWanted = signal === restart || !hasOnlyOurs(signal);
    const isAdded = listenersOf(signal).some((one) => ours.has(one));
    if (!mayAdd || !isWanted || isAdded) return;
    addOurs(signal);
    report(signal);
  };

  const undo = [
    subscribe({
      newListener(event): void {
        // `reinstallHandler` names its signal by a symbol.
        const signal = typeof event === "symbol" ? event.description : event;
        if (isOurChange || !isSignal(signal)) return;
        // Bun installs its handler for a first listener only.
        if (signal === event && hasOnlyOurs(signal)) removeOurs(signal);
        queueMicrotask(() => review(signal));
      },
    }),
    ...["off", "removeListener", "removeAllListeners"].map((name) =>
      wrap(process, name, (remove, args) => {
        const signals = args.length > 0
          ? [args[0]].filter(isSignal)
          : [...known];
        if (signals.length === 0) return remove(...args);
        const result = remove(...args);
        for (const signal of signals) review(signal);
        return result;
      })
    ),
    // A `once` listener often sends its signal again, before any microtask.
    wrap(process, "kill", (kill, args) => {
      for (const signal of known) review(signal, false);
      return kill(...args);
    }),
  ];
  for (const event of [...process.eventNames(), restart]) {
    if (isSignal(event)) review(event);
  }
  return () => {
    isActive = false;
    undo.reverse().forEach((step) => step());
    for (const signal of known) {
      removeOurs(signal);
      report(signal);
    }
  };
}
