// Where no runtime has a hook for something, its own function is wrapped.

import { libc } from "../libc.ts";
import { platform } from "../platform.ts";
import type { Call, Cleanup } from "./contract.ts";

/**
 * Has `around` stand in for `owner[name]`, and gives the function that undoes
 * this. If other code has wrapped it in turn, ours stays and does nothing.
 */
export function wrap(
  owner: object,
  name: string,
  around: (call: Call, args: unknown[]) => unknown,
): () => void {
  const methods = owner as Record<string, Call>;
  const original = methods[name];
  const wasOwn = Object.keys(owner).includes(name);
  let active = true;
  const wrapper = methods[name] = (...args) =>
    active ? around(original.bind(owner), args) : original.apply(owner, args);
  return () => {
    active = false;
    if (methods[name] !== wrapper) return;
    if (wasOwn) methods[name] = original;
    else delete methods[name];
  };
}

/**
 * Runs `install` once `owner[name]` is read if it is a getter, else at once.
 * Gives the function that undoes this.
 */
export function whenRead(
  owner: object,
  name: string,
  install: () => () => void,
): () => void {
  const original = Object.getOwnPropertyDescriptor(owner, name);
  if (!original?.get) return install();
  let undo = (): void => {
    if (Object.getOwnPropertyDescriptor(owner, name)?.get === get) {
      Object.defineProperty(owner, name, original);
    }
  };
  const get = (): unknown => {
    Object.defineProperty(owner, name, original);
    undo = install();
    return Reflect.get(owner, name);
  };
  Reflect.defineProperty(owner, name, { ...original, get });
  return () => undo();
}

const killListeners = new Map<string, () => void>();
let unwrapKill: (() => void) | undefined;

/**
 * A signal that a program sends itself ends it inside that call. Once caught, it
 * would wait for the event loop, and be lost if the mode or the program ended
 * first. So `listener` is called as soon as it is sent. `install` applies
 * {@linkcode wrapKill} wherever this runtime has a `kill`.
 */
export function onOwnKill(
  signal: string,
  listener: () => void,
  install: () => () => void,
): () => void {
  killListeners.set(signal, listener);
  unwrapKill ??= install();
  return () => {
    killListeners.delete(signal);
    if (killListeners.size > 0) return;
    unwrapKill?.();
    unwrapKill = undefined;
  };
}

export function wrapKill(owner: object): () => void {
  return wrap(owner, "kill", (kill, args) => {
    const result = kill(...args);
    const [pid, sent = "SIGTERM"] = args;
    if (![0, libc().getpid(), -libc().getpgrp()].includes(Number(pid))) {
      return result;
    }
    for (const [signal, listener] of [...killListeners]) {
      // A stop is not lost by waiting, and acting now would stop the job twice.
      if (
        signal !== "SIGTSTP" &&
        (sent === signal || sent === platform.signals[signal])
      ) listener();
    }
    return result;
  });
}

/**
 * An "uncaughtException" listener that throws ends the process with no further
 * event. For the rest of this turn, that releases the terminals first.
 */
export function releaseIfListenerThrows(
  process: object,
  cleanup: Cleanup,
): void {
  queueMicrotask(wrap(process, "emit", (emit, args) => {
    // Not a catch and a throw, which would change where the error seems to be from.
    let threw = true;
    try {
      const result = emit(...args);
      threw = false;
      return result;
    } finally {
      if (threw) {
        cleanup.release();
        setTimeout(cleanup.retake, 0);
      }
    }
  }));
}
