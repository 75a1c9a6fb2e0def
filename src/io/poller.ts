import type { Interest } from "../../ffi/libc/poll.ts";

/** A terminated Worker runs no hook, and the thread that polls for it lives until poll returns. */
export const WORKER_POLL_MILLISECONDS = 250;

/** Waits for descriptors without blocking the JavaScript thread. One poll may run at a time. */
export interface Poller {
  /** Resolves when one of `interests` is ready or the time is up. It may also resolve sooner. */
  poll(interests: readonly Interest[], milliseconds: number): Promise<void>;
  /** Makes the poll in progress resolve soon. */
  wake(): void;
  /** Call it only while no poll is in progress. */
  close(): void;
}
