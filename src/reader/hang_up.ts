// After a hang-up every read returns `null` at once. A program that survives SIGHUP and reads in a
// loop would then use a whole CPU. So a read that finds a hang-up again soon after another is slow.

import type { Source } from "./source.ts";

const PAUSE_MILLISECONDS = 50;
/** Two reads that find a hang-up within this time are taken for a loop. */
const LOOP_MILLISECONDS = 1000;

/** Notes a hang-up, and returns for how long to pause. That is never longer than `timeout`. */
function pauseFor(source: Source, timeout: number): number {
  const { hungUpAt = -Infinity } = source.memory;
  const now = source.memory.hungUpAt = source.now();
  const isLoop = now - hungUpAt < LOOP_MILLISECONDS;
  return isLoop ? Math.min(timeout, PAUSE_MILLISECONDS) : 0;
}

/** Resolves to the result of a read that has found a hang-up. */
export async function afterHangUp(
  source: Source,
  timeout: number,
): Promise<null> {
  const milliseconds = pauseFor(source, timeout);
  if (milliseconds > 0) await source.sleep(milliseconds);
  if (source.shouldYield()) await source.yieldTurn();
  return null;
}

/** {@linkcode afterHangUp}, blocking the thread. */
export function afterHangUpSync(source: Source, timeout: number): null {
  source.sleepSync?.(pauseFor(source, timeout));
  return null;
}
