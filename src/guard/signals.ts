// Which signals the native routine catches, and keeping that true as the program
// adds and removes listeners of its own.

import { C, has, host, platform } from "../../ffi/os/platform.ts";
import { sleepSync } from "../../ffi/libc/poll.ts";
import type { Block } from "../../ffi/native/guard_memory.ts";
import { isRoutine } from "../../ffi/native/chain.ts";
import {
  type Cleanup,
  isListenedFor,
  listen,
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
} from "../../ffi/libc/signals.ts";

const S = platform.signals;

/** The signals that a key can send. */
const KEYED = [S.SIGINT, S.SIGQUIT, S.SIGTSTP];
const CRASHES = [S.SIGILL, S.SIGTRAP, S.SIGABRT, S.SIGFPE];

/** Signals that are never caught, with the reason. */
const LEFT_ALONE = [
  ...[S.SIGKILL, S.SIGSTOP], // They cannot be.
  ...[S.SIGSEGV, S.SIGBUS, S.SIGPROF], // WebAssembly and profilers use them.
  ...[S.SIGTTIN, S.SIGTTOU], // They reach only a job that has no terminal to restore.
  ...[S.SIGCHLD, S.SIGURG, S.SIGWINCH, S.SIGINFO], // They end nothing.
  platform.os === "linux" ? 0 : S.SIGIO, // Nor does this one on the BSDs.
];

/** A runtime may catch these though the program does not listen, only to clean up and end. */
const RUNTIME_ENDS_BY = [...KEYED, S.SIGHUP, S.SIGTERM, S.SIGABRT];

const ALIASES: Partial<Record<string, string>> = {
  SIGIOT: "SIGABRT",
  SIGPOLL: "SIGIO",
};

/** Set once this copy of the library has had the routine catch signals. */
let block: Block | undefined;

/** The handler that `signal` would have without the library. */
function runtimeHandlerOf(signal: number): bigint {
  return block?.handlerBeneath(signal) ?? handlerOf(signal);
}

/** Whether the handler that `signal` has, which is not ours, ends the process. */
function isDeadly(signal: number, isFirstLook: boolean): boolean {
  if (flagsOf(getDisposition(signal)) & C.SA_RESETHAND) return true;
  // A Worker cannot see the main thread's listeners. So on Node and Bun it takes a handler
  // without SA_RESETHAND for a listener's, but for macOS, which never reports that flag.
  if (host.isWorker && !host.keepsHandlers && platform.os !== "darwin") {
    return false;
  }
  // A handler that was installed after the routine may have replaced it on purpose.
  if (!isFirstLook) return false;
  // Deno has one handler for all signals, and leaves it behind after a listener.
  const isDenos = host.keepsHandlers &&
    (signal === S.SIGUSR2 || handlerOf(signal) === runtimeHandlerOf(S.SIGINT));
  return isDenos || RUNTIME_ENDS_BY.includes(signal);
}

/** Whether a listener of the program's will get the signal. */
export function isHandled(name: string, signal: number): boolean {
  if (host.isWorker) return false;
  return (!has("signals") || runtimeHandlerOf(signal) > SIG_IGN) &&
    isListenedFor(name);
}

/**
 * Has the routine catch `signal`, unless the handler that is there is sure to keep the
 * process alive, which Deno's never is. `isFatal` is asked about a handler that serves no listener.
 */
function catchIfNeeded(
  block: Block,
  signal: number,
  listened: boolean,
  isFatal: () => boolean,
): void {
  // On Deno SIGUSR1 is the inspector's, which takes it half a second into the run.
  if (signal === S.SIGUSR1 && host.keepsHandlers) listened = true;
  if (listened || !host.isWorker) block.mark(signal, "listened", listened);
  const handler = handlerOf(signal);
  if (handler === SIG_IGN || block.catches(signal)) return;
  const isNeeded = handler === SIG_DFL || isRoutine(handler) ||
    signal === S.SIGCONT ||
    (listened ? signal === S.SIGABRT || host.keepsHandlers : isFatal());
  if (isNeeded) block.catch(signal);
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
  if (LEFT_ALONE.includes(signal)) return;
  block?.locked(() => {
    const handler = handlerOf(signal);
    // Bun has installed a handler for a listener that only the library had added. The
    // signal must do what it did before, so the routine takes that handler's place.
    const servesNobody = !listened && !host.keepsHandlers &&
      handler > SIG_IGN && !isRoutine(handler);
    if (servesNobody) block!.reinstate(signal);
    catchIfNeeded(block!, signal, listened, () => true);
  });
}

/** How long Deno's thread is given to take in a signal. */
const TAKE_IN_MILLISECONDS = 50;
let isFollowing = false;

/**
 * Deno looks for a signal's listeners later, on a thread of its own, and if they have gone
 * by then it ends the process with no handler. So a signal that was passed on must get
 * there before a listener is removed. Any that comes meanwhile is sent again afterwards.
 */
function aroundRemoval(name: string, remove: () => void): void {
  const signal = S[ALIASES[name] ?? name];
  if (!block || !isFollowing || !signal || signal === S.SIGCONT) {
    return remove();
  }
  // Another copy of the library may be doing this already.
  if (block.isHoldingBack(signal)) return remove();
  try {
    if (block.holdBack(signal, true)) sleepSync(TAKE_IN_MILLISECONDS);
    remove();
  } finally {
    // A `once` listener is removed just before it runs, and must still get its turn.
    if (block.holdBack(signal, false)) {
      queueMicrotask(() => send(signal, "process"));
    }
  }
}

function watch(cleanup?: Cleanup): () => void {
  return watchListeners(onListenerChange, cleanup, aroundRemoval);
}

/**
 * Has the routine catch every signal that would end or stop the process. The handlers
 * stay for good, and with nothing to restore they only pass signals on. Call it with
 * the block locked, since a handler that passes a signal on changes what is installed.
 */
export function catchSignals(opened: Block): void {
  const isFirstLook = !block;
  block = opened;
  for (const name in S) {
    const signal = S[name]!;
    if (LEFT_ALONE.includes(signal)) continue;
    if (!isFirstLook && opened.catches(signal)) continue;
    const isFatal = (): boolean => isDeadly(signal, isFirstLook);
    catchIfNeeded(opened, signal, isHandled(name, signal), isFatal);
  }
  if (!isFirstLook) return;
  for (const signal of KEYED) block.mark(signal, "keyed", true);
  for (const signal of CRASHES) block.mark(signal, "crashes", true);
  const [first, last] = platform.realtimeSignals;
  for (let signal = first; signal <= last; signal++) {
    catchIfNeeded(opened, signal, false, () => false);
  }
}

/** Keeps the routine in place as the program's listeners change, until undone. */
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
  // At its first listener Deno also catches these, which would end a program under nohup.
  const ignored = host.keepsHandlers
    ? [S.SIGHUP, S.SIGINT, S.SIGTERM].filter((n) => handlerOf(n) === SIG_IGN)
    : [];
  const stop = listen(name, listener);
  for (const signal of ignored) {
    if (handlerOf(signal) === SIG_IGN) continue;
    parked.set(signal, getDisposition(signal));
    setDisposition(signal, newDisposition(SIG_IGN));
  }
  if (parked.size > 0) watch();
  return stop;
}
