// The `timeout` and `signal` that every wait takes.

import {
  checkMilliseconds,
  checkObject,
  checkSignal,
  INT_MAX,
} from "../util/check.ts";
import { now } from "../../ffi/runtime/mod.ts";

/** Options that limit how long a call waits. */
export interface WaitOptions {
  /**
   * The time limit in milliseconds, or `Infinity` for none. When it passes, the call rejects with
   * an `Error` whose `code` is `"ETIMEDOUT"`.
   *
   * The default depends on the call:
   *
   * - `write`, `paste`, `click`, `wait` and `drain` have no time limit.
   * - The other calls wait for 10,000 milliseconds.
   */
  timeout?: number;
  /** Cancels the wait. When the signal aborts, the call rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** The time limit of the calls that wait for a reply. */
export const REPLY_MILLISECONDS = 10_000;

export interface Limit {
  readonly timeout: number;
  readonly signal: AbortSignal | undefined;
}

/** Checks `options`, which may also have the keys `others`. */
export function checkLimit(
  options: WaitOptions,
  defaultTimeout: number,
  ...others: string[]
): Limit {
  checkObject("options", options, ["timeout", "signal", ...others]);
  const { timeout = defaultTimeout, signal } = options;
  return {
    timeout: checkMilliseconds("timeout", timeout),
    signal: checkSignal(signal),
  };
}

/**
 * For `write` and `drain`, which have no limit by default. What is no object is ignored, since a
 * program may pass them as callbacks, as in `lines.forEach(port.write)`.
 */
export function checkOptionalLimit(options: WaitOptions): Limit {
  const isGiven = typeof options === "object" && options !== null;
  return checkLimit(isGiven ? options : {}, Infinity);
}

/** The error for a wait whose time is up. A loop that retries knows it by its `code`. */
export function timedOut(message: string): Error {
  return Object.assign(new Error(message), { code: "ETIMEDOUT" });
}

/** The error for a wait whose output or child has ended. */
export function endedEarly(message: string): Error {
  return Object.assign(new Error(message), { code: "EOF" });
}

/** A timer that fires later than this was held up by a blocked thread. */
const LATE_MILLISECONDS = 5;
/** What was done in time, but could not be noticed, then gets this long to be noticed. */
const GRACE_MILLISECONDS = 50;

/** Calls `onTimeout` after `timeout` milliseconds, unless the result is called first. */
export function startTimer(timeout: number, onTimeout: () => void): () => void {
  if (timeout > INT_MAX) return () => {};
  const dueAt = now() + timeout;
  let timer = setTimeout(() => {
    const isLate = now() - dueAt > LATE_MILLISECONDS;
    if (isLate) timer = setTimeout(onTimeout, GRACE_MILLISECONDS);
    else onTimeout();
  }, timeout);
  return () => clearTimeout(timer);
}

/**
 * Calls `run` with a signal that aborts at the limit. At a timeout, its reason is an error that says
 * "Cannot `action`", and has the text of `describe`.
 */
export async function withinLimit<T>(
  { timeout, signal }: Limit,
  action: string,
  describe: () => string,
  run: (signal: AbortSignal | undefined) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  if (timeout > INT_MAX) return await run(signal);
  const controller = new AbortController();
  const forward = (): void => controller.abort(signal!.reason);
  signal?.addEventListener("abort", forward);
  const stopTimer = startTimer(timeout, () => {
    const message = `Cannot ${action}: ${timeout} ms passed, and ${describe()}`;
    controller.abort(timedOut(message));
  });
  try {
    return await run(controller.signal);
  } finally {
    stopTimer();
    signal?.removeEventListener("abort", forward);
  }
}

/** Settles as `promise` does, or rejects as soon as `signal` aborts. */
export function unlessAborted<T>(
  promise: Promise<T>,
  signal: AbortSignal | undefined,
): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal.reason);
    if (signal.aborted) onAbort();
    signal.addEventListener("abort", onAbort);
    promise.then(resolve, reject)
      .finally(() => signal.removeEventListener("abort", onAbort));
  });
}
