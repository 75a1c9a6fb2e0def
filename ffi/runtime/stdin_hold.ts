// Stops `process.stdin` from reading while one of the library's readers waits. All three runtimes
// use this, each with its own way to find the stream and to stop it.

import type { StdinHold, StdinReceiver } from "./contract.ts";
import { all, wrap } from "./wrap.ts";

interface StreamHandle {
  reading?: boolean;
  readStart(): number;
  readStop(): number;
}

/** The part of `process.stdin` that is used. */
export interface StdinStream {
  _handle?: StreamHandle;
  listenerCount(event: string): number;
  on(event: "newListener", listener: (event: unknown) => void): unknown;
  off(event: "newListener", listener: (event: unknown) => void): unknown;
}

export interface StoppedStdin {
  readonly stdin: StdinStream;
  restart(): void;
}

let holdCount = 0;
let waitCount = 0;
let stopped: StoppedStdin | undefined;
let newestReceiver: StdinReceiver;

/**
 * Stops a stream that has a handle, as those of Node and Deno do. The stream goes on believing that
 * it reads, so its state needs no repair.
 */
export function stopHandle(stdin: StdinStream): StoppedStdin | undefined {
  const { _handle: handle } = stdin;
  if (!handle) return undefined;
  const unwrap = all([
    wrap(handle, "readStart", () => 0),
    // Older versions of Deno cannot cancel a read that has begun. What it gets is the reader's.
    wrap(stdin, "push", (push, [chunk, ...rest]) => {
      if (!(chunk instanceof Uint8Array)) return push(chunk, ...rest);
      newestReceiver(chunk);
      return true;
    }),
  ]);
  handle.readStop();
  return {
    stdin,
    restart(): void {
      unwrap();
      if (handle.reading) handle.readStart();
    },
  };
}

function restart(): void {
  stopped?.stdin.off("newListener", onNewListener);
  stopped?.restart();
  stopped = undefined;
}

function onNewListener(event: unknown): void {
  if (waitCount === 0 && (event === "data" || event === "readable")) restart();
}

function hasConsumer(stdin: StdinStream): boolean {
  return stdin.listenerCount("data") + stdin.listenerCount("readable") > 0;
}

/** Holds the stream. `stop` returns `undefined` if the program has not created it. */
export function holdWith(
  stop: () => StoppedStdin | undefined,
  receive: StdinReceiver,
): StdinHold {
  holdCount++;
  let isWaiting = false;
  const setWaiting = (willWait: boolean): void => {
    if (willWait !== isWaiting) waitCount += willWait ? 1 : -1;
    isWaiting = willWait;
    if (willWait) {
      newestReceiver = receive;
      if (stopped) return;
      stopped = stop();
      stopped?.stdin.on("newListener", onNewListener);
      return;
    }
    if (!stopped || waitCount > 0) return;
    if (holdCount === 0) {
      restart();
    } else if (hasConsumer(stopped.stdin)) {
      // Not at once: the next wait usually follows, and Bun reads as it restarts.
      setTimeout(() => waitCount === 0 && restart(), 0);
    }
  };
  return {
    setWaiting,
    close(): void {
      holdCount--;
      setWaiting(false);
    },
  };
}
