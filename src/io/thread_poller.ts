// Polls on a thread of the library's own. A socket carries orders to that thread, and its notices
// back. The runtime's event loop watches the socket, so the runtime's pool plays no part.

import { close, socketPair, write } from "../../ffi/libc/descriptors.ts";
import { type Interest, type OffThread, poll } from "../../ffi/libc/poll.ts";
import { type Argument, Job } from "../../ffi/native/job.ts";
import { ENUMS } from "../../ffi/native/threads_code.ts";
import { platform } from "../../ffi/os/platform.ts";
import {
  type DescriptorWatch,
  watchDescriptor,
} from "../../ffi/runtime/mod.ts";
import type { Poller } from "./poller.ts";

const ACTION = "wait for a terminal";
const [WAKE_UP, CALL, STOP] = [ENUMS.WAKE_UP, ENUMS.CALL, ENUMS.STOP]
  .map((order) => Uint8Array.of(order));

export class ThreadPoller implements Poller {
  readonly #job: Job;
  readonly #ourEnd: number;
  /** The thread's end of the socket. It is in every poll, so that an order ends that. */
  readonly #orders: Interest;
  readonly #watch: DescriptorWatch;
  #isWoken = false;
  #call:
    | { resolve(result: number): void; reject(error: unknown): void }
    | undefined;

  readonly #calls: OffThread = {
    poll: (...args) => this.#callOnThread("poll", args),
    select: (...args) => this.#callOnThread(platform.selectSymbol, args),
  };

  constructor() {
    const [ourEnd, threadsEnd] = socketPair(ACTION);
    this.#ourEnd = ourEnd;
    this.#orders = { fd: threadsEnd, write: false, ready: false };
    try {
      this.#job = Job.create(threadsEnd);
      this.#job.start("serve_calls", ACTION);
    } catch (error) {
      close(ourEnd);
      close(threadsEnd);
      throw error;
    }
    this.#watch = watchDescriptor(
      ourEnd,
      () => this.#job.isDone && this.#call?.resolve(this.#job.result),
      (error) => this.#call?.reject(error),
    );
  }

  #callOnThread(name: string, args: readonly Argument[]): Promise<number> {
    return new Promise((resolve, reject) => {
      this.#call = { resolve, reject };
      this.#job.setCall(name, args);
      write(this.#ourEnd, CALL);
      // On macOS a poll may be followed by a select, which the same wake-up must end.
      if (this.#isWoken) write(this.#ourEnd, WAKE_UP);
    });
  }

  async poll(
    interests: readonly Interest[],
    milliseconds: number,
  ): Promise<void> {
    this.#isWoken = false;
    this.#watch.setExpecting(true);
    try {
      await poll([this.#orders, ...interests], milliseconds, this.#calls);
    } finally {
      this.#watch.setExpecting(false);
    }
  }

  wake(): void {
    if (!this.#isWoken) write(this.#ourEnd, WAKE_UP);
    this.#isWoken = true;
  }

  close(): void {
    write(this.#ourEnd, STOP);
    this.#job.end();
    if (this.#watch.close() === "left open") close(this.#ourEnd);
  }
}
