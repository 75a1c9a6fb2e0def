// After a hang-up every read returns `null` at once. A program that survives SIGHUP and reads in a
// loop would then use a whole CPU. So a read that finds a hang-up again soon after another is slow.

import { sleepSync } from "../../ffi/libc/poll.ts";
import { shouldYield, yieldTurn } from "../io/turns.ts";
import { Waits } from "../io/waiting.ts";

const PAUSE_MILLISECONDS = 50;
/** Two reads that find a hang-up within this time are taken for a loop. */
const LOOP_MILLISECONDS = 1000;

let lastHangUpAt = -Infinity;

/** Notes a hang-up, and returns for how long to pause. That is never longer than `timeout`. */
function pauseFor(timeout: number): number {
  const now = performance.now();
  const isLoop = now - lastHangUpAt < LOOP_MILLISECONDS;
  lastHangUpAt = now;
  return isLoop ? Math.min(timeout, PAUSE_MILLISECONDS) : 0;
}

/** Resolves to the result of a read that has found a hang-up. */
export async function afterHangUp(timeout: number): Promise<null> {
  const milliseconds = pauseFor(timeout);
  if (milliseconds > 0) {
    const waits = new Waits();
    try {
      await waits.for(-1, "read", performance.now() + milliseconds);
    } finally {
      waits.close();
    }
  }
  if (shouldYield()) await yieldTurn();
  return null;
}

/** {@linkcode afterHangUp}, blocking the thread. */
export function afterHangUpSync(timeout: number): null {
  sleepSync(pauseFor(timeout));
  return null;
}
