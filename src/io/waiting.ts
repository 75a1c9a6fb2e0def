// Every asynchronous wait in this thread shares one off-thread poll, so idle
// descriptors cost no thread each and leave the runtime's pool to file I/O.

import { close, pipe, read, write } from "../../ffi/libc/descriptors.ts";
import { host } from "../../ffi/os/platform.ts";
import { type Interest, poll } from "../../ffi/libc/poll.ts";
import {
  beforeJoiningThreads,
  isExiting,
  unrefTimer,
} from "../../ffi/runtime/mod.ts";
import { noteWait } from "./turns.ts";

interface Waiter extends Interest {
  owner: Waits;
  deadline: number;
  resolve(): void;
  reject(error: unknown): void;
}

/** A terminated Worker runs no hook, and its thread lives until poll returns. */
const LONGEST_POLL = host.isWorker ? 250 : Infinity;

const waiters = new Set<Waiter>();
const oneByte = new Uint8Array(1);
/** The pipe whose byte makes the poll return. It is open while it has users. */
let wakeUpPipe: { reader: number; writer: number; unhook(): void } | undefined;
let users = 0;
let polling = false;
let isWoken = false;

function wakePoll(): void {
  if (!polling || isWoken) return;
  isWoken = true;
  write(wakeUpPipe!.writer, oneByte);
}

function closeWakeUpPipeIfUnused(): void {
  if (!wakeUpPipe || users > 0 || polling) return;
  close(wakeUpPipe.reader);
  close(wakeUpPipe.writer);
  wakeUpPipe.unhook();
  wakeUpPipe = undefined;
}

async function run({ reader }: { reader: number }): Promise<void> {
  polling = true;
  while (waiters.size > 0) {
    const batch = [...waiters];
    let deadline = Infinity;
    for (const waiter of batch) deadline = Math.min(deadline, waiter.deadline);
    const startedAt = performance.now();
    try {
      await poll(
        [{ fd: reader, write: false, ready: false }, ...batch],
        Math.min(deadline - startedAt, LONGEST_POLL),
      );
    } catch (error) {
      for (const waiter of batch) waiter.reject(error);
      for (const waiter of batch) waiters.delete(waiter);
    }
    if (isWoken) read(reader, oneByte);
    isWoken = false;
    const now = performance.now();
    noteWait(now - startedAt);
    for (const waiter of waiters) {
      if (!waiter.ready && waiter.deadline > now) continue;
      waiters.delete(waiter);
      waiter.resolve();
    }
  }
  polling = false;
  closeWakeUpPipeIfUnused();
}

/**
 * Calls `check` ten times a second, for a change that has no event, until the result is
 * called. It does not keep the process alive.
 */
export function checkRegularly(check: () => void): () => void {
  const timer = setInterval(check, 100);
  unrefTimer(timer);
  return () => clearInterval(timer);
}

/** The waits of one owner, who closes this when done. */
export class Waits {
  #counted = false;

  /**
   * Resolves when `fd` is ready, at `deadline` on the `performance.now()` clock,
   * or on {@linkcode interrupt}. By then the other thread has let go of `fd`.
   */
  for(
    fd: number,
    direction: "read" | "write",
    deadline = Infinity,
  ): Promise<void> {
    return new Promise((resolve, reject) => {
      // Node would wait for the other thread, and then run no callback anyway.
      if (isExiting()) return;
      wakeUpPipe ??= {
        ...pipe("wait for a terminal"),
        unhook: beforeJoiningThreads(wakePoll),
      };
      if (!this.#counted) users++;
      this.#counted = true;
      const write = direction === "write";
      waiters.add({
        fd,
        write,
        ready: false,
        owner: this,
        deadline,
        resolve,
        reject,
      });
      if (polling) wakePoll();
      else run(wakeUpPipe);
    });
  }

  /** Ends this owner's waits early. */
  interrupt(): void {
    for (const waiter of waiters) {
      if (waiter.owner !== this) continue;
      waiter.deadline = 0;
      wakePoll();
    }
  }

  close(): void {
    this.interrupt();
    if (this.#counted) users--;
    this.#counted = false;
    closeWakeUpPipeIfUnused();
  }
}
