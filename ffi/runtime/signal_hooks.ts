import {
  type Disposition,
  getDisposition,
  handlerOf,
  isIgnored,
  send,
  setDisposition,
  SIG_DFL,
} from "../signals.ts";
import { sleepSync } from "../poll.ts";
import type { Listening, Signal } from "./contract.ts";
import { onOwnKill, whenRead, wrap, wrapKill } from "./wrap.ts";

interface Internals {
  core?: { resources?(): Record<string, string> };
  /** Defined once node:process has been loaded. */
  dispatchProcessExitEvent?: unknown;
}

function internals(): Internals | undefined {
  const deno = Deno as unknown as
    & { internal: symbol }
    & Record<symbol, Internals>;
  return deno[deno.internal];
}

/**
 * How many signals have listeners, or NaN if this Deno does not tell. Its
 * internal resource table is the only sign of another module's listener.
 */
function boundSignals(): number {
  const resources = internals()?.core?.resources?.();
  if (!resources) return NaN;
  return Object.values(resources).filter((name) => name === "signal").length;
}

/** Deno's native handlers that are set aside until a listener needs them. */
const parked = new Map<string, Disposition>();
let unparksOnAdd = false;

/**
 * Deno never uninstalls a native handler, and imitates the default action when
 * no listener is left. That is wrong for an ignored signal, and for SIGTSTP,
 * which it turns into a SIGSTOP that also freezes a job with no shell above it.
 */
function park(signal: Signal, original: Disposition): void {
  parked.set(signal, getDisposition(signal));
  setDisposition(signal, original);
  if (unparksOnAdd) return;
  unparksOnAdd = true;
  wrap(Deno, "addSignalListener", (add, args) => {
    add(...args);
    const name = args[0] as Signal;
    const handler = parked.get(name);
    if (parked.delete(name)) setDisposition(name, handler);
  });
}

/** The first listener for any signal makes Deno catch these three as well. */
const CAUGHT_ALONG: Signal[] = ["SIGHUP", "SIGINT", "SIGTERM"];
let hasListened = false;

function add(signal: Signal, listener: () => void): void {
  const ignored = (hasListened ? [] : CAUGHT_ALONG.filter(isIgnored))
    .map((name) => [name, getDisposition(name)] as const);
  hasListened = true;
  Deno.addSignalListener(signal, listener);
  for (const [name, original] of ignored) {
    if (!isIgnored(name)) park(name, original);
  }
}

/** Signals that lost one of the program's listeners in this turn. */
const justRemoved = new Set<unknown>();
let unwrappedRemove: typeof Deno.removeSignalListener | undefined;

/**
 * A one-shot listener that runs before ours is gone by the time we look, yet it
 * handled the signal. Only a program that shares a signal with us is watched.
 */
function watchRemovals(): void {
  if (unwrappedRemove) return;
  unwrappedRemove = Deno.removeSignalListener;
  wrap(Deno, "removeSignalListener", (remove, args) => {
    remove(...args);
    justRemoved.add(args[0]);
    queueMicrotask(() => justRemoved.delete(args[0]));
  });
}

/** Deno loads both at first use, which takes milliseconds, so neither is touched. */
function wrapBothKills(): () => void {
  const wrapProcess = (): () => void =>
    wrapKill(Reflect.get(globalThis, "process") ?? {});
  const undo = [
    whenRead(Deno, "kill", () => wrapKill(Deno)),
    internals()?.dispatchProcessExitEvent
      ? wrapProcess()
      : whenRead(globalThis, "process", wrapProcess),
  ];
  return () => undo.forEach((step) => step());
}

/** Removes a listener of ours, and says whether others remain. */
function remove(signal: Signal, listener: () => void): boolean {
  const before = boundSignals();
  (unwrappedRemove ?? Deno.removeSignalListener)(signal, listener);
  return boundSignals() === before;
}

/** Calls `listener` on `signal`. It does not keep the process alive. */
export function observe(signal: Signal, listener: () => void): () => void {
  add(signal, listener);
  return () => Deno.removeSignalListener(signal, listener);
}

/** Like {@linkcode observe}, for a signal whose default action matters. */
export function listen(signal: Signal, listener: () => void): Listening {
  // Deno walks a live Set, so a listener that adds itself again is called again.
  let addedThisTurn = false;
  const run = (): void => {
    if (!addedThisTurn) listener();
  };
  const attach = (): void => {
    const before = boundSignals();
    add(signal, run);
    if (boundSignals() === before) watchRemovals();
    addedThisTurn = true;
    queueMicrotask(() => addedThisTurn = false);
  };
  const original = getDisposition(signal);
  attach();
  const stopWatchingKill = onOwnKill(signal, () => {
    // A one-shot listener that raises the signal again is not there to handle it.
    justRemoved.delete(signal);
    listener();
  }, wrapBothKills);
  return {
    shared(beforeGap): boolean {
      if (justRemoved.has(signal)) return true;
      beforeGap();
      const others = remove(signal, run);
      attach();
      return others;
    },
    stop(): void {
      stopWatchingKill();
      const others = remove(signal, run);
      if (!others && signal === "SIGTSTP" && handlerOf(original) === SIG_DFL) {
        park(signal, original);
      }
    },
  };
}

const DEATH_MILLISECONDS = 1000;

/** Ends the process by a signal that we no longer listen for. */
export function raise(signal: Signal): void {
  send(signal, "process");
  // Deno acts on another thread, and no more of the program may run meanwhile.
  sleepSync(DEATH_MILLISECONDS);
}
