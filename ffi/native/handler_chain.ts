// Copies of the library whose machine code differs each have their own native guard.
// Only one can be a signal's handler, and it passes the signal on to the next.

import { bytesAt } from "../libc/libc.ts";
import { host } from "../os/platform.ts";
import { view } from "../runtime/mod.ts";
import {
  type Disposition,
  handlerIn,
  handlerOf,
  SIG_IGN,
} from "../libc/signals.ts";
import { CODE, ENUMS, LAYOUT } from "./code.ts";
import { wordsIn } from "./words.ts";

const { MEMORY_OFFSET, HOOK_SIZE, HOOKS_OFFSET, MARK_OFFSET } = ENUMS;

export function machineCode(): typeof CODE[keyof typeof CODE] {
  return CODE[host.arch as keyof typeof CODE];
}

let words: Uint32Array | undefined;

export function machineWords(): Uint32Array {
  return words ??= wordsIn(machineCode().words);
}

/** Where the code of the native guard that owns `handler` starts. */
export function startOf(handler: bigint): bigint {
  return handler & -4096n;
}

const verdicts = new Map<bigint, boolean>();

/** Whether `handler` belongs to any version of the native guard. */
export function isGuardHandler(handler: bigint): boolean {
  if (handler <= SIG_IGN) return false;
  if (!verdicts.has(handler)) {
    const mark = bytesAt(startOf(handler) + BigInt(MARK_OFFSET), 8);
    const words = machineWords();
    verdicts.set(
      handler,
      new Uint32Array(mark.buffer)
        .every((word, i) => word === words[MARK_OFFSET / 4 + i]),
    );
  }
  return verdicts.get(handler)!;
}

/** A native guard's handler, and a live view of what it passes one signal on to. */
export interface Link {
  handler: bigint;
  next: Disposition;
}

/** The native guards that `signal` goes through, in order. `first` is its handler. */
export function chainOf(
  signal: number,
  first: bigint = handlerOf(signal),
): Link[] {
  const chain: Link[] = [];
  if (first <= SIG_IGN) return chain;
  const offset = BigInt(MEMORY_OFFSET + HOOKS_OFFSET + signal * HOOK_SIZE);
  for (let handler = first; isGuardHandler(handler);) {
    if (chain.some((link) => link.handler === handler)) break;
    const memory = view(startOf(handler) + offset, LAYOUT.action.size);
    if (!memory) break;
    const next = new Uint8Array(memory);
    chain.push({ handler, next });
    handler = handlerIn(next);
  }
  return chain;
}
