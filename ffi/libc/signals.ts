// What the kernel does with a signal, beneath the runtime's listeners.

import { libc } from "./libc.ts";
import { C, has, platform } from "../os/platform.ts";

/** A `struct sigaction`. */
export type Disposition = Uint8Array;

const LARGEST_SIGACTION = 152;
const LARGEST_SIGSET = 128;

export const SIG_DFL = 0n;
export const SIG_IGN = 1n;

/** The disposition that calls `handler`, with every signal blocked meanwhile. */
export function newDisposition(handler = SIG_DFL, flags = 0): Disposition {
  const action = new Uint8Array(LARGEST_SIGACTION);
  const { mask, maskSize } = platform.sigaction;
  new DataView(action.buffer).setBigUint64(0, handler, true);
  return addFlags(action.fill(0xff, mask, mask + maskSize), flags);
}

const scratch = new Uint8Array(LARGEST_SIGACTION);
const scratchHandler = new BigUint64Array(scratch.buffer, 0, 1);

/** The handler of `signal`. One that libc keeps for itself counts as ignored. */
export function handlerOf(signal: number): bigint {
  return libc().sigaction(signal, null, scratch) < 0
    ? SIG_IGN
    : scratchHandler[0];
}

export function handlerIn(action: Disposition): bigint {
  return new BigUint64Array(action.buffer, action.byteOffset, 1)[0];
}

export function getDisposition(signal: number): Disposition {
  handlerOf(signal);
  return scratch.slice();
}

export function setDisposition(signal: number, action: Disposition): void {
  libc().sigaction(signal, action, null);
}

/** Sets `action`, unless another thread has just replaced the handler of `expected`. */
export function replaceDisposition(
  signal: number,
  expected: Disposition,
  action: Disposition,
): void {
  libc().sigaction(signal, action, scratch);
  if (scratchHandler[0] === handlerIn(expected)) return;
  libc().sigaction(signal, scratch, null);
}

export function flagsOf(action: Disposition): number {
  return new DataView(action.buffer).getInt32(platform.sigaction.flags, true);
}

export function addFlags(action: Disposition, flags: number): Disposition {
  new DataView(action.buffer)
    .setInt32(platform.sigaction.flags, flagsOf(action) | flags, true);
  return action;
}

/** A `sigset_t` of these signal numbers. */
export function signalSet(numbers: number[]): Uint8Array {
  const set = new Uint8Array(LARGEST_SIGSET);
  for (const n of numbers) set[n - 1 >> 3] |= 1 << (n - 1 & 7);
  return set;
}

/** Runs `action` while this thread takes none of `signals`. */
export function withSignalsBlocked(
  signals: number[],
  action: () => void,
): void {
  if (!has("signals")) return action();
  const previous = signalSet([]);
  libc().sigmask(C.SIG_BLOCK, signalSet(signals), previous);
  try {
    action();
  } finally {
    libc().sigmask(C.SIG_SETMASK, previous, null);
  }
}

/** Runs `action`, which the terminal would stop a background job for. */
export function withoutSigttou(action: () => void): void {
  withSignalsBlocked([platform.signals.SIGTTOU], action);
}

/** This process, or its whole job as a key press would reach it. */
export type Target = "process" | "job";

export function send(signal: number, target: Target): void {
  const c = libc();
  c.kill(target === "job" ? 0 : c.getpid(), signal);
}
