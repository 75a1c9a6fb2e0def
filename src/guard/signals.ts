// Standing in for a signal's default action, with a clean-up first.

import { listen, raise } from "../../ffi/runtime/signal_hooks.ts";
import {
  getDisposition,
  isIgnored,
  send,
  setDisposition,
} from "../../ffi/signals.ts";
import { sleep } from "../../ffi/poll.ts";
import type { Cleanup, Listening, Signal } from "../../ffi/runtime/contract.ts";

interface Interception {
  listening: Listening;
  cleanups: Set<Cleanup>;
}

const REGISTRY = Symbol.for("@ttykit/termios.interceptions");

/**
 * Shared by every copy of the library in the program, whatever its version.
 * Otherwise each would take the other for the program's own handler, and
 * nothing would end the process.
 */
function interceptions(): Map<Signal, Interception> {
  const scope = globalThis as { [REGISTRY]?: Map<Signal, Interception> };
  return scope[REGISTRY] ??= new Map();
}

/** Releases newest first, and retakes in the opposite order. */
function combine(cleanups: Iterable<Cleanup>): Cleanup {
  const all = [...new Set(cleanups)];
  return {
    release: () => [...all].reverse().forEach((cleanup) => cleanup.release()),
    retake: () => all.forEach((cleanup) => cleanup.retake()),
  };
}

function programHandles(listening: Listening, cleanup: Cleanup): boolean {
  let released = false;
  const shared = listening.shared(() => {
    released = true;
    cleanup.release();
  });
  if (shared && released) cleanup.retake();
  return shared;
}

function startListening(signal: Signal): Listening {
  return listen(signal, () => {
    const interception = interceptions().get(signal);
    if (!interception) return;
    const cleanup = combine(interception.cleanups);
    if (programHandles(interception.listening, cleanup)) return;
    takeDefaultAction(signal, "process", cleanup);
  });
}

/**
 * Has `cleanup` run around the default action of `signal`, unless the program
 * handles or ignores it. Returns the function that undoes this.
 */
export function intercept(signal: Signal, cleanup: Cleanup): () => void {
  if (isIgnored(signal)) return () => {};
  const interception = interceptions().get(signal) ??
    { listening: startListening(signal), cleanups: new Set<Cleanup>() };
  interceptions().set(signal, interception);
  interception.cleanups.add(cleanup);
  return () => {
    interception.cleanups.delete(cleanup);
    if (interception.cleanups.size > 0) return;
    interceptions().delete(signal);
    interception.listening.stop();
  };
}

/** Stops or ends the process by `signal`. Returns if the process goes on. */
export function takeDefaultAction(
  signal: Signal,
  target: "process" | "job",
  own: Cleanup,
): void {
  if (isIgnored(signal)) return;
  const interception = interceptions().get(signal);
  const cleanup = combine([...interception?.cleanups ?? [], own]);
  cleanup.release();
  if (signal === "SIGTSTP") {
    const handler = getDisposition(signal);
    setDisposition(signal);
    send(signal, target);
    setDisposition(signal, handler);
  } else {
    interception?.listening.stop();
    if (target === "job") send(signal, target);
    raise(signal);
    if (interception) interception.listening = startListening(signal);
  }
  cleanup.retake();
}

/** A listener keeps no process alive, so a signal just sent needs a moment. */
const DELIVERY_MILLISECONDS = 50;

/**
 * Does what the terminal would have done for a signal key with ISIG on. If the
 * program handles the signal, gives a promise for its handler having had a turn.
 */
export function signalFromKey(
  signal: Signal,
  target: "process" | "job",
  cleanup: Cleanup,
): Promise<void> | undefined {
  if (isIgnored(signal)) return undefined;
  const existing = interceptions().get(signal)?.listening;
  const listening = existing ?? listen(signal, () => {});
  const handled = programHandles(listening, cleanup);
  if (!existing) listening.stop();
  if (!handled) return void takeDefaultAction(signal, target, cleanup);
  send(signal, target);
  return sleep(DELIVERY_MILLISECONDS);
}
