// Every asynchronous wait in this thread shares one poll, so that an idle descriptor costs no
// thread.

import { TermiosError } from "../../ffi/libc/errors.ts";
import type { Interest } from "../../ffi/libc/poll.ts";
import { canRunJobs } from "../../ffi/native/job.ts";
import { host } from "../../ffi/os/platform.ts";
import { isExiting, now } from "../../ffi/runtime/mod.ts";
import type { Poller } from "./poller.ts";
import { openPoolPoller } from "./pool_poller.ts";
import { ThreadPoller } from "./thread_poller.ts";
import { noteWait } from "./turns.ts";

interface Waiter extends Interest {
  /** The waiters of the same owner. */
  readonly siblings: Set<Waiter>;
  deadline: number;
  resolve(): void;
  reject(error: unknown): void;
}

const waiters = new Set<Waiter>();
/** It is open from the first wait until every owner of waits has closed. */
let poller: Poller | undefined;
let ownerCount = 0;
let isPolling = false;

function openPoller(): Poller {
  if (!host.watchesDescriptors || !canRunJobs()) return openPoolPoller();
  try {
    return ThreadPoller.open() ?? openPoolPoller();
  } catch (error) {
    // The pool's threads exist already, so they serve a process that may start no more.
    const isOutOfThreads = error instanceof TermiosError &&
      error.syscall === "pthread_create";
    if (isOutOfThreads) return openPoolPoller();
    throw error;
  }
}

function closePollerIfUnused(): void {
  if (ownerCount > 0 || isPolling) return;
  poller?.close();
  poller = undefined;
}

function remove(waiter: Waiter): void {
  waiters.delete(waiter);
  waiter.siblings.delete(waiter);
}

async function pollWhileWaitedFor(current: Poller): Promise<void> {
  isPolling = true;
  while (waiters.size > 0) {
    const batch = [...waiters];
    let deadline = Infinity;
    for (const waiter of batch) deadline = Math.min(deadline, waiter.deadline);
    const startedAt = now();
    try {
      await current.poll(batch, deadline - startedAt);
    } catch (error) {
      for (const waiter of batch) {
        remove(waiter);
        waiter.reject(error);
      }
    }
    const endedAt = now();
    noteWait(endedAt - startedAt);
    for (const waiter of waiters) {
      if (!waiter.ready && waiter.deadline > endedAt) continue;
      remove(waiter);
      waiter.resolve();
    }
  }
  isPolling = false;
  closePollerIfUnused();
}

/** The waits of one owner, who closes this when done. */
export class Waits {
  readonly #own = new Set<Waiter>();
  #isCounted = false;

  /**
   * Resolves when `fd` is ready, at `deadline` on the clock of {@linkcode now},
   * or on {@linkcode interrupt}. By then the other thread has let go of `fd`.
   */
  for(
    fd: number,
    direction: "read" | "write",
    deadline = Infinity,
  ): Promise<void> {
    return new Promise((resolve, reject) => {
      // Node would wait for a thread of its pool, and then run no callback anyway.
      if (isExiting()) return;
      poller ??= openPoller();
      if (!this.#isCounted) ownerCount++;
      this.#isCounted = true;
      const waiter: Waiter = {
        fd,
        write: direction === "write",
        ready: false,
        siblings: this.#own,
        deadline,
        resolve,
        reject,
      };
      waiters.add(waiter);
      this.#own.add(waiter);
      if (isPolling) poller.wake();
      else pollWhileWaitedFor(poller);
    });
  }

  /** Ends this owner's waits early. */
  interrupt(): void {
    for (const waiter of this.#own) waiter.deadline = 0;
    if (this.#own.size > 0) poller!.wake();
  }

  close(): void {
    this.interrupt();
    if (this.#isCounted) ownerCount--;
    this.#isCounted = false;
    closePollerIfUnused();
  }
}
