// Which signals the native routine catches, and keeping that true as the program
// adds and removes listeners of its own.

import { C, host, platform } from "../../ffi/platform.ts";
import { sleep, sleepSync } from "../../ffi/poll.ts";
import type { Block } from "../../ffi/rescue/block.ts";
import {
  type Cleanup,
  isListenedFor,
  listen,
  runLastListeners,
  watchListeners,
} from "../../ffi/runtime/mod.ts";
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
  type Target,
} from "../../ffi/signals.ts";

const S = platform.signals;

/** The signals that a key can send. */
export type KeySignal = "SIGINT" | "SIGQUIT" | "SIGTSTP";
const KEYED = [S.SIGINT, S.SIGQUIT, S.SIGTSTP];

/** Signals that are never caught, with the reason. */
const LEFT_ALONE = [
  ...[S.SIGKILL, S.SIGSTOP], // They cannot be.
  ...[S.SIGSEGV, S.SIGBUS, S.SIGPROF], // WebAssembly and profilers use them.
  ...[S.SIGTTIN, S.SIGTTOU], // They reach only a job that has no terminal to restore.
  ...[S.SIGCHLD, S.SIGURG, S.SIGWINCH, S.SIGINFO], // They end nothing.
  platform.os === "linux" ? 0 : S.SIGIO, // Nor does this one on the BSDs.
];

/** A handler that one of these has, with no listener, is the runtime's way to die. */
const RUNTIME_ENDS_BY = [...KEYED, S.SIGHUP, S.SIGTERM, S.SIGABRT];

const ALIASES: Partial<Record<string, string>> = {
  SIGIOT: "SIGABRT",
  SIGPOLL: "SIGIO",
};

const DEFAULT = newDisposition();

/** Set once this copy of the library has had the routine catch signals. */
let block: Block | undefined;

/** The handler that `signal` would have without ours. */
function runtimeHandlerOf(signal: number): bigint {
  const handler = handlerOf(signal);
  return handler === block?.handler ? block.previousOf(signal) : handler;
}

/** Whether the handler that `signal` has, which is not ours, ends the process. */
function isDeadly(signal: number, isFirstLook: boolean): boolean {
  if (flagsOf(getDisposition(signal)) & C.SA_RESETHAND) return true;
  // That flag is all that a Worker has to go by, where the OS reports it.
  if (host.isWorker && !host.keepsHandlers && platform.os !== "darwin") {
    return false;
  }
  // Any that came later may have put itself before ours on purpose.
  if (!isFirstLook) return false;
  // Deno has one handler for all signals, and leaves it behind after a listener.
  const isDenos = host.keepsHandlers &&
    (signal === S.SIGUSR2 || handlerOf(signal) === runtimeHandlerOf(S.SIGINT));
  return isDenos || RUNTIME_ENDS_BY.includes(signal);
}

function isHandled(name: string, signal: number): boolean {
  return runtimeHandlerOf(signal) > SIG_IGN && !host.isWorker &&
    isListenedFor(name);
}

/** SIGUSR1 is the inspector's, and Deno takes it only half a second into the run. */
function markListened(block: Block, signal: number, listened: boolean): void {
  if (signal === S.SIGUSR1) block.mark(signal, "listened", true);
  else if (!host.isWorker) block.mark(signal, "listened", listened);
}

function catchIfNeeded(
  block: Block,
  name: string,
  signal: number,
  isFirstLook: boolean,
): void {
  const handler = handlerOf(signal);
  const isOurs = handler === block.handler;
  if (handler === SIG_IGN || isOurs && !isFirstLook) return;
  if (handler === SIG_DFL) {
    markListened(block, signal, false);
    return block.catch(signal, DEFAULT);
  }
  if (signal !== S.SIGCONT) {
    if (!isOurs && !isDeadly(signal, isFirstLook)) return;
    const listened = isHandled(name, signal);
    markListened(block, signal, listened);
    if (listened) return;
  }
  if (!isOurs) block.catch(signal, getDisposition(signal));
}

/** Deno's handlers for signals that were ignored, set aside until they are needed. */
const parked = new Map<number, Disposition>();

function onListenerChange(name: string, listened: boolean): void {
  const signal = S[ALIASES[name] ?? name];
  if (signal === undefined) return;
  const parkedHandler = listened && parked.get(signal);
  if (parkedHandler && parked.delete(signal)) {
    setDisposition(signal, parkedHandler);
  }
  if (!block || LEFT_ALONE.includes(signal)) return;
  block.locked(() => follow(block!, signal, listened));
}

function follow(block: Block, signal: number, listened: boolean): void {
  markListened(block, signal, listened);
  const handler = handlerOf(signal);
  if (handler === SIG_IGN || handler === block.handler) return;
  if (listened && signal !== S.SIGCONT) return;
  // What Bun installs for a listener of the library's own must not get the signal.
  const passesOn = handler === SIG_DFL || listened || host.keepsHandlers;
  block.catch(signal, passesOn ? getDisposition(signal) : undefined);
}

/**
 * Has the routine catch every signal that would end or stop the process. The
 * result stops following the program's listeners. The handlers stay, and with
 * nothing to restore they only pass signals on.
 */
export function catchSignals(opened: Block, cleanup: Cleanup): () => void {
  const isFirstLook = !block;
  block = opened;
  // While a handler passes a signal on, what it has installed must stay.
  opened.locked(() => {
    for (const name in S) {
      if (LEFT_ALONE.includes(S[name])) continue;
      catchIfNeeded(opened, name, S[name]!, isFirstLook);
    }
  });
  if (isFirstLook) {
    for (const signal of KEYED) block.mark(signal, "keyed", true);
    const [first, last] = platform.realtimeSignals;
    for (let signal = first; signal <= last; signal++) {
      if (handlerOf(signal) === SIG_DFL) block.catch(signal);
    }
  }
  return host.isWorker ? () => {} : watchListeners(onListenerChange, cleanup);
}

/** Calls `listener` on the signal `name`. It does not keep the process alive. */
export function observe(name: string, listener: () => void): () => void {
  // Deno's first listener of any kind makes it catch these too, even under nohup.
  const ignored = host.keepsHandlers
    ? [S.SIGHUP, S.SIGINT, S.SIGTERM].filter((n) => handlerOf(n) === SIG_IGN)
    : [];
  const stop = listen(name, listener);
  for (const signal of ignored) {
    if (handlerOf(signal) === SIG_IGN) continue;
    parked.set(signal, getDisposition(signal));
    setDisposition(signal, newDisposition(SIG_IGN));
  }
  if (parked.size > 0) watchListeners(onListenerChange);
  return stop;
}

/** Stops the process whatever handlers it has, with the terminals given back. */
export function stop(target: Target, cleanup: Cleanup): void {
  if (handlerOf(S.SIGTSTP) === SIG_IGN) return;
  cleanup.release();
  const handler = getDisposition(S.SIGTSTP);
  setDisposition(S.SIGTSTP, newDisposition());
  send(S.SIGTSTP, target);
  setDisposition(S.SIGTSTP, handler);
  cleanup.retake();
}

/** Counted in turns, since the program may block for any time before the first. */
const DELIVERY = { turns: 2000, milliseconds: 1 };

/**
 * Keeps the process alive, as a listener does not, until the listeners have run for
 * the signals sent so far. The runtimes deliver signals in order, so this sends a
 * harmless one after them and waits for that.
 */
async function afterListeners(): Promise<void> {
  let isBack = false;
  const stopObserving = observe("SIGURG", () => isBack = true);
  send(S.SIGURG, "process");
  for (let turn = 0; !isBack && turn < DELIVERY.turns; turn++) {
    await sleep(DELIVERY.milliseconds);
  }
  stopObserving();
}

/** Another thread may be the one to act, and no more of the program may run. */
const DEATH_MILLISECONDS = 1000;

/**
 * Does what the terminal would have done for a signal key with ISIG on. If the
 * program handles the signal, gives a promise for its handler having had a turn.
 */
export function signalFromKey(
  name: KeySignal,
  target: Target,
  cleanup: Cleanup,
): Promise<void> | undefined {
  if (handlerOf(S[name]) === SIG_IGN) return undefined;
  if (isHandled(name, S[name])) {
    send(S[name], target);
    if (name !== "SIGTSTP") runLastListeners(name, cleanup.release);
    return afterListeners();
  }
  if (name === "SIGTSTP") return void stop(target, cleanup);
  cleanup.release();
  send(S[name], target);
  sleepSync(DEATH_MILLISECONDS);
  cleanup.retake();
}
