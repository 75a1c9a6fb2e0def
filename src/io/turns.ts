// A read or write that needs no wait resolves in a microtask. A loop of those would never let the
// event loop run, and so would hold up the program's timers and signal listeners.

import { nextTurn, now } from "../../ffi/runtime/mod.ts";

/** How long a run of transfers may last before the event loop gets a turn. */
const RUN_MILLISECONDS = 10;

/**
 * A shorter wait proves nothing: on one CPU, Deno and Bun can deliver its result without having
 * looked at their timers.
 */
const SURE_TURN_MILLISECONDS = 1;

/** When the first transfer since the last turn was made. */
let runStartedAt: number | undefined;

/** Notes a wait that has lasted `milliseconds`. */
export function noteWait(milliseconds: number): void {
  if (milliseconds >= SURE_TURN_MILLISECONDS) runStartedAt = undefined;
}

/** Call it at each transfer. If it returns true, await {@linkcode yieldTurn}. */
export function shouldYield(): boolean {
  const time = now();
  runStartedAt ??= time;
  return time - runStartedAt > RUN_MILLISECONDS;
}

/** Resolves once the event loop has had a turn. */
export async function yieldTurn(): Promise<void> {
  await nextTurn();
  runStartedAt = undefined;
}
