// What the kernel does with a signal, beneath the runtime's listeners.

import { libc } from "./libc.ts";
import { C, platform } from "./platform.ts";
import type { Signal } from "./runtime/contract.ts";

/** A `struct sigaction`. Its handler comes first on every supported OS. */
export type Disposition = Uint8Array;

const LARGEST_SIGACTION = 152;
const LARGEST_SIGSET = 128;

export const SIG_DFL = 0n;
const SIG_IGN = 1n;

export function getDisposition(signal: Signal): Disposition {
  const action = new Uint8Array(LARGEST_SIGACTION);
  libc().sigaction(platform.signals[signal], null, action);
  return action;
}

/** Without `action`, sets the default disposition. */
export function setDisposition(
  signal: Signal,
  action: Disposition = new Uint8Array(LARGEST_SIGACTION),
): void {
  libc().sigaction(platform.signals[signal], action, null);
}

export function handlerOf(action: Disposition): bigint {
  return new BigUint64Array(action.buffer)[0];
}

export function isIgnored(signal: Signal): boolean {
  return handlerOf(getDisposition(signal)) === SIG_IGN;
}

/** A `sigset_t` of these signal numbers. */
export function signalSet(numbers: number[]): Uint8Array {
  const set = new Uint8Array(LARGEST_SIGSET);
  for (const n of numbers) set[n - 1 >> 3] |= 1 << (n - 1 & 7);
  return set;
}

/** Runs `action`, which the terminal would stop a background job for. */
export function withoutSigttou(action: () => void): void {
  const previous = signalSet([]);
  libc().pthread_sigmask(
    C.SIG_BLOCK,
    signalSet([platform.signals.SIGTTOU]),
    previous,
  );
  try {
    action();
  } finally {
    libc().pthread_sigmask(C.SIG_SETMASK, previous, null);
  }
}

/** Sends `signal` to this process, or to its whole job as a key press would. */
export function send(signal: Signal, target: "process" | "job"): void {
  const c = libc();
  c.kill(target === "job" ? 0 : c.getpid(), platform.signals[signal]);
}
