// Has the native guard catch the signals that would end or stop the process, and keeps that true
// as the program adds and removes listeners of its own.

import { sleepSync } from "../../ffi/libc/poll.ts";
import {
  type Disposition,
  flagsOf,
  getDisposition,
  handlerOf,
  newDisposition,
  send,
  setDisposition,
  SIG_DFL,
  SIG_IGN,
} from "../../ffi/libc/signals.ts";
import type { GuardMemory } from "../../ffi/native/guard_memory.ts";
import { isGuardHandler } from "../../ffi/native/handler_chain.ts";
import { C, has, host, platform } from "../../ffi/os/platform.ts";
import {
  type Cleanup,
  isListenedFor,
  listen,
  watchListeners,
} from "../../ffi/runtime/mod.ts";
import {
  type HandlerFacts,
  type HandlerKind,
  isFatalHandler,
  mustCatch,
} from "./signal_rules.ts";

const S = platform.signals;
const policy = host.signalPolicy;

const KEY_SIGNALS = [S.SIGINT, S.SIGQUIT, S.SIGTSTP];
const CRASH_SIGNALS = [S.SIGILL, S.SIGTRAP, S.SIGABRT, S.SIGFPE];

/** Signals that are never caught, with the reason. */
const LEFT_ALONE = [
  ...[S.SIGKILL, S.SIGSTOP], // They cannot be.
  ...[S.SIGSEGV, S.SIGBUS, S.SIGPROF], // WebAssembly and profilers use them.
  ...[S.SIGTTIN, S.SIGTTOU], // They reach only a job that has no terminal to restore.
  ...[S.SIGCHLD, S.SIGURG, S.SIGWINCH, S.SIGINFO], // They end nothing.
  platform.os === "linux" ? 0 : S.SIGIO, // Nor does this one on the BSDs.
];

const ALIASES: Partial<Record<string, string>> = {
  SIGIOT: "SIGABRT",
  SIGPOLL: "SIGIO",
};

/** Set once this copy of the library has had the native guard catch signals. */
let memory: GuardMemory | undefined;

/** Returns the handler that `signal` would have without the library. */
function runtimeHandlerOf(signal: number): bigint {
  return memory?.handlerBeneath(signal) ?? handlerOf(signal);
}

function kindOf(handler: bigint): HandlerKind {
  if (handler === SIG_DFL) return "default";
  if (handler === SIG_IGN) return "ignore";
  return isGuardHandler(handler) ? "another guard" : "foreign";
}

/** Whether a listener of the program's will get the signal. */
export function isHandled(name: string, signal: number): boolean {
  if (host.isWorker) return false;
  return (!has("signals") || runtimeHandlerOf(signal) > SIG_IGN) &&
    isListenedFor(name);
}

/** Tells the native guard whether a listener will get the signal, and returns that. */
function noteListener(
  memory: GuardMemory,
  name: string,
  signal: number,
  programListens: boolean,
): boolean {
  const hasListener = programListens || policy.usedByRuntime.includes(name);
  // A Worker cannot see the main thread's listeners, so it must not deny them.
  if (hasListener || !host.isWorker) {
    memory.tell(signal, "is_listened_for", hasListener);
  }
  return hasListener;
}

/** Has the native guard catch the signal, if it must. */
function catchIfNeeded(
  memory: GuardMemory,
  name: string,
  signal: number,
  programListens: boolean,
  isFatal: () => boolean,
): void {
  const hasListener = noteListener(memory, name, signal, programListens);
  const handler = kindOf(handlerOf(signal));
  if (handler === "another guard" && memory.catches(signal)) return;
  if (mustCatch(policy, name, handler, hasListener, isFatal)) {
    memory.catch(signal);
  }
}

/**
 * The runtime's handlers for signals that were ignored, as under `nohup`. Each is put back when
 * the program adds a listener for its signal.
 */
const handlersSetAside = new Map<number, Disposition>();

function onListenerChange(givenName: string, hasListener: boolean): void {
  const name = ALIASES[givenName] ?? givenName;
  const signal = S[name];
  if (signal === undefined) return;
  const setAside = hasListener && handlersSetAside.get(signal);
  if (setAside) {
    handlersSetAside.delete(signal);
    setDisposition(signal, setAside);
  }
  if (LEFT_ALONE.includes(signal)) return;
  memory?.locked(() => {
    // The signal must do what it did before the library added a listener of its own.
    const isIdle = policy.leavesIdleHandlers && !hasListener &&
      kindOf(handlerOf(signal)) === "foreign";
    if (isIdle) memory!.reinstall(signal);
    // Such a runtime also skips setting the default action where our handler is in front of its own.
    const isSkipped = policy.leavesIdleHandlers && !hasListener &&
      memory!.isListenedFor(signal) && memory!.catches(signal) && !isIdle;
    if (isSkipped) setDisposition(signal, newDisposition());
    catchIfNeeded(memory!, name, signal, hasListener, () => true);
  });
}

/** How long Deno's signal thread is given to pick up a signal that was passed on to it. */
const PICK_UP_MILLISECONDS = 50;
let isFollowing = false;

/**
 * Deno looks for a signal's listeners later, on a thread of its own, and if they have gone
 * by then it ends the process with no handler. So a signal that was passed on must get
 * there before a listener is removed. Any that comes meanwhile is sent again afterwards.
 */
function aroundRemoval(name: string, remove: () => void): void {
  const signal = S[ALIASES[name] ?? name];
  if (!memory || !isFollowing || !signal || signal === S.SIGCONT) {
    return remove();
  }
  // Another copy of the library may be doing this already.
  if (memory.isHoldingBack(signal)) return remove();
  try {
    const hasArrived = memory.holdBack(signal, true);
    if (hasArrived) sleepSync(PICK_UP_MILLISECONDS);
    remove();
  } finally {
    // A `once` listener is removed just before it runs, so the signal is sent only after that.
    const wasHeldBack = memory.holdBack(signal, false);
    if (wasHeldBack) queueMicrotask(() => send(signal, "process"));
  }
}

function watch(cleanup?: Cleanup): () => void {
  return watchListeners(onListenerChange, cleanup, aroundRemoval);
}

function factsOfHandler(signal: number, wasThereFirst: boolean): HandlerFacts {
  return {
    runsOnce: (flagsOf(getDisposition(signal)) & C.SA_RESETHAND) !== 0,
    isFlagReported: platform.os !== "darwin",
    isSharedWithSigint: handlerOf(signal) === runtimeHandlerOf(S.SIGINT),
    wasThereFirst,
    isSeenFromWorker: host.isWorker,
  };
}

/**
 * Has the native guard catch every signal that would end or stop the process. Its handlers stay
 * for good, and with nothing to restore they only pass signals on. Call this with the memory
 * locked, since a handler that passes a signal on changes what is installed.
 */
export function catchSignals(opened: GuardMemory): void {
  const isFirstTime = !memory;
  memory = opened;
  const names = new Map<number, string>();
  for (const name in S) {
    if (!LEFT_ALONE.includes(S[name])) names.set(S[name]!, name);
  }
  if (isFirstTime) {
    for (const signal of KEY_SIGNALS) {
      opened.tell(signal, "is_key_signal", true);
    }
    for (const signal of CRASH_SIGNALS) {
      opened.tell(signal, "is_crash_signal", true);
    }
  }

  const [firstRealtime, lastRealtime] = isFirstTime
    ? platform.realtimeSignals
    : [];
  const signals = [...names.keys()];
  for (let signal = firstRealtime; signal <= lastRealtime; signal++) {
    signals.push(signal);
  }
  const withHandlers = opened.catchDefaults(signals);

  for (const signal of signals) {
    const name = names.get(signal);
    if (!withHandlers.includes(signal)) {
      // It had the default action, so the program has no listener for it.
      noteListener(opened, name ?? "", signal, false);
    } else if (!name) {
      // No runtime has listeners for a real-time signal, so its handler is some library's own.
      catchIfNeeded(opened, "", signal, false, () => false);
    } else if (isFirstTime || !opened.catches(signal)) {
      const isFatal = (): boolean =>
        isFatalHandler(policy, name, factsOfHandler(signal, isFirstTime));
      catchIfNeeded(opened, name, signal, isHandled(name, signal), isFatal);
    }
  }
}

/** Keeps the native guard installed as the program's listeners change, until the result is called. */
export function followListeners(cleanup: Cleanup): () => void {
  if (host.isWorker) return () => {};
  const stop = watch(cleanup);
  isFollowing = true;
  return () => {
    isFollowing = false;
    stop();
  };
}

/** Calls `listener` on the signal `name`. It does not keep the process alive. */
export function observe(name: string, listener: () => void): () => void {
  if (!has("signals")) return () => {};
  // Our listener must not make the runtime catch a signal that is ignored, and then die by it.
  const ignored = policy.caughtAtFirstListener
    .map((other) => S[other]!)
    .filter((signal) => handlerOf(signal) === SIG_IGN);
  const stop = listen(name, listener);
  for (const signal of ignored) {
    if (handlerOf(signal) === SIG_IGN) continue;
    handlersSetAside.set(signal, getDisposition(signal));
    setDisposition(signal, newDisposition(SIG_IGN));
  }
  if (handlersSetAside.size > 0) watch();
  return stop;
}
