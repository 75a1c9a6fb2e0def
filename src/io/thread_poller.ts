// Polls on a thread of the library's own. A socket carries orders to that thread, and its notices
// back. The runtime's event loop watches the socket, so the runtime's pool plays no part.

import { close, read, socketPair, write } from "../../ffi/libc/descriptors.ts";
import {
  type Interest,
  isReady,
  type OffThread,
  poll,
} from "../../ffi/libc/poll.ts";
import { type Argument, Job } from "../../ffi/native/job.ts";
import { ENUMS } from "../../ffi/native/threads_code.ts";
import { host, platform } from "../../ffi/os/platform.ts";
import {
  type DescriptorWatch,
  watchDescriptor,
} from "../../ffi/runtime/mod.ts";
import { type Poller, WORKER_POLL_MILLISECONDS } from "./poller.ts";

const ACTION = "wait for a terminal";
const [WAKE_UP, CALL, STOP] = [ENUMS.WAKE_UP, ENUMS.CALL, ENUMS.STOP]
  .map((order) => Uint8Array.of(order));

/** The far side of the socket: what makes the calls, and sends a notice after each. */
interface Caller {
  /** For how many milliseconds one call may last. */
  readonly longestCall: number;
  /** Starts a call, and returns the job that will have its result. */
  call(name: string, args: readonly Argument[], isWoken: boolean): Job;
  /** Called when that job is done. */
  finish(job: Job): void;
  /** Closes the far end too. */
  close(): void;
}

/** One thread makes every call. It ends at STOP, or when our end of the socket is closed. */
function lastingThread(ourEnd: number, farEnd: number): Caller {
  const job = Job.create(farEnd);
  job.start("serve_calls", ACTION);
  return {
    longestCall: Infinity,
    call(name, args, isWoken): Job {
      job.setCall(name, args);
      write(ourEnd, CALL);
      // The thread has read any earlier wake-up on its way to that order.
      if (isWoken) write(ourEnd, WAKE_UP);
      return job;
    },
    finish(): void {},
    close(): void {
      write(ourEnd, STOP);
      job.end();
    },
  };
}

/** Where nothing may ever tell a lasting thread to end, each call is short and has its own. */
function threadForEachCall(farEnd: number): Caller {
  return {
    longestCall: WORKER_POLL_MILLISECONDS,
    call(name, args, isWoken): Job {
      // Wake-ups that were meant for earlier polls must not end this one.
      if (!isWoken && isReady(farEnd, false, 0)) {
        read(farEnd, new Uint8Array(64));
      }
      const job = Job.create(farEnd);
      job.setCall(name, args);
      job.start("make_call", ACTION);
      return job;
    },
    finish: (job) => job.end(),
    close: () => close(farEnd),
  };
}

interface Call {
  readonly job: Job;
  resolve(result: number): void;
  reject(error: unknown): void;
}

export class ThreadPoller implements Poller {
  readonly #ourEnd: number;
  /** The far end of the socket. It is in every poll, so that an order ends that. */
  readonly #orders: Interest;
  #watch: DescriptorWatch | undefined;
  #caller: Caller | undefined;
  #isWoken = false;
  #call: Call | undefined;

  readonly #calls: OffThread = {
    poll: (...args) => this.#callOnThread("poll", args),
    select: (...args) => this.#callOnThread(platform.selectSymbol, args),
  };

  /** Returns `undefined` if the event loop may not watch the socket. A failure leaves nothing open. */
  static open(): ThreadPoller | undefined {
    const poller = new ThreadPoller();
    try {
      poller.#start();
    } finally {
      if (!poller.#caller) poller.close();
    }
    return poller.#caller && poller;
  }

  private constructor() {
    const [ourEnd, farEnd] = socketPair(ACTION);
    this.#ourEnd = ourEnd;
    this.#orders = { fd: farEnd, write: false, ready: false };
  }

  #start(): void {
    this.#watch = watchDescriptor(
      this.#ourEnd,
      () => this.#onNotice(),
      (error) => this.#call?.reject(error),
    );
    if (!this.#watch) return;
    this.#caller = host.mayEndUnnoticed
      ? threadForEachCall(this.#orders.fd)
      : lastingThread(this.#ourEnd, this.#orders.fd);
  }

  #onNotice(): void {
    const call = this.#call;
    if (!call?.job.isDone) return;
    this.#call = undefined;
    call.resolve(call.job.result);
    this.#caller!.finish(call.job);
  }

  #callOnThread(name: string, args: readonly Argument[]): Promise<number> {
    return new Promise((resolve, reject) => {
      // On macOS a poll may be followed by a select, which the same wake-up must end.
      const job = this.#caller!.call(name, args, this.#isWoken);
      this.#call = { job, resolve, reject };
    });
  }

  async poll(
    interests: readonly Interest[],
    milliseconds: number,
  ): Promise<void> {
    this.#isWoken = false;
    this.#watch!.setExpecting(true);
    const limit = Math.min(milliseconds, this.#caller!.longestCall);
    try {
      await poll([this.#orders, ...interests], limit, this.#calls);
    } finally {
      this.#watch!.setExpecting(false);
    }
  }

  wake(): void {
    if (!this.#isWoken) write(this.#ourEnd, WAKE_UP);
    this.#isWoken = true;
  }

  close(): void {
    if (this.#caller) this.#caller.close();
    else close(this.#orders.fd);
    if (this.#watch?.close() !== "closed") close(this.#ourEnd);
  }
}
