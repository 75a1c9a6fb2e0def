// Stops `process.stdin` from reading while one of the library's readers waits. All three runtimes
// use this, each with its own way to find the stream and to stop it.

import type { Call, StdinAccess, StdinHold } from "./contract.ts";
import { all, wrap } from "./wrap.ts";

interface StreamHandle {
  reading?: boolean;
  cancelHandle?: number;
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
  /** Whether a read that the stream had begun may still be waiting. */
  readonly mayStillRead: boolean;
  restart(): void;
}

/** How one runtime finds its stream and stops it. */
export interface StdinDriver {
  /** Returns `undefined` if the program has not created or started the stream. */
  stop(): StoppedStdin | undefined;
  /**
   * Calls `listener` when the stream may be about to start, until the result is called. Returns
   * `undefined` if that cannot be watched now.
   */
  watchForStart(listener: () => void): (() => void) | undefined;
  /** The owner and the name of each method that sets stdin's raw mode. */
  rawModeMethods(): [owner: object, name: string][];
}

/** It is typed before the Enter that ends a waiting read. No keyboard has this character. */
const END_MARK = "\uffff";
const END_MARK_BYTES = [0xef, 0xbf, 0xbf];
const [LF, CR] = [0x0a, 0x0d];

let holdCount = 0;
let waitCount = 0;
let stopped: StoppedStdin | undefined;
/** Whether the stopped stream has yet to finish a read that it had begun. */
let isStillReading = false;
/** Who gets what a read that could not be stopped brings. */
let receiver: StdinAccess["receive"];
/** Whether a read has been ended, and its chunk with {@linkcode END_MARK} has yet to come. */
let isMarkDue = false;
let unwrapPush: (() => void) | undefined;
/** Set while a stream that has not started is watched. */
let stopWatching: (() => void) | undefined;

/**
 * Stops a stream that has a handle, as those of Node and Deno do. The stream goes on believing that
 * it reads, so its state needs no repair.
 */
export function stopHandle(
  stdin: StdinStream,
  cancelsRead: boolean,
): StoppedStdin | undefined {
  const { _handle: handle } = stdin;
  if (!handle) return undefined;
  const unwrap = wrap(handle, "readStart", () => 0);
  handle.readStop();
  return {
    stdin,
    mayStillRead: !cancelsRead && handle.reading === true,
    restart(): void {
      unwrap();
      if (handle.reading) handle.readStart();
    },
  };
}

/** {@linkcode StdinDriver.watchForStart}, for streams that start their handle in `_read`. */
export function watchReads(
  prototype: object,
  listener: () => void,
): () => void {
  const onRead = (read: Call, args: unknown[]): unknown => {
    listener();
    return read(...args);
  };
  // Deno links the prototype up with its first stream.
  return wrap(prototype, "_read", onRead, {
    isLate: true,
    callsListeners: true,
  });
}

/** Returns `chunk` without the mark and the line end that follows it. */
function withoutMark(chunk: Uint8Array): Uint8Array {
  const start = chunk.findIndex((_, at) =>
    END_MARK_BYTES.every((byte, i) => chunk[at + i] === byte)
  );
  if (start < 0) return chunk;
  isMarkDue = false;
  let end = start + END_MARK_BYTES.length;
  if (chunk[end] === CR) end++;
  if (chunk[end] === LF) end++;
  return chunk.filter((_, i) => i < start || i >= end);
}

function unwrapPushIfDone(): void {
  if (stopped || isMarkDue) return;
  unwrapPush?.();
  unwrapPush = undefined;
}

/** Sees each chunk that the runtime has read, before the stream does. */
function wrapPush(stdin: StdinStream): () => void {
  return wrap(stdin, "push", (push, [chunk, ...rest]) => {
    if (!(chunk instanceof Uint8Array)) return push(chunk, ...rest);
    const typed = isMarkDue ? withoutMark(chunk) : chunk;
    unwrapPushIfDone();
    if (!stopped || !receiver) return push(typed, ...rest);
    isStillReading = false;
    if (typed.length > 0) receiver(typed);
    // An empty chunk tells the stream that its read is over, so that it starts another.
    push(typed.subarray(0, 0), ...rest);
    return true;
  }, { callsListeners: true });
}

function restart(): void {
  const last = stopped;
  stopped = receiver = undefined;
  unwrapPushIfDone();
  last?.stdin.off("newListener", onNewListener);
  last?.restart();
}

function onNewListener(event: unknown): void {
  if (waitCount === 0 && (event === "data" || event === "readable")) restart();
}

function hasConsumer(stdin: StdinStream): boolean {
  return stdin.listenerCount("data") + stdin.listenerCount("readable") > 0;
}

function endWatch(): void {
  stopWatching?.();
  stopWatching = undefined;
}

function stopWith(driver: StdinDriver, access: StdinAccess): void {
  stopped = driver.stop();
  isStillReading = stopped?.mayStillRead ?? false;
  if (!stopped) {
    stopWatching = driver.watchForStart(() => {
      if (!stopWatching) return;
      endWatch();
      if (waitCount > 0) stopWith(driver, access);
    });
    return;
  }
  stopped.stdin.on("newListener", onNewListener);
  if (!stopped.mayStillRead) return;
  unwrapPush ??= wrapPush(stopped.stdin);
  isMarkDue ||= access.endWaitingRead(END_MARK);
}

/** Keeps each change to stdin's raw mode back. The result makes those changes. */
function deferRawMode(driver: StdinDriver): () => void {
  const changes: (() => void)[] = [];
  const unwrap = all(
    driver.rawModeMethods().map(([owner, name]) =>
      wrap(owner, name, (change, args, self) => {
        const stream = self as { fd?: number; isRaw?: boolean };
        const isStream = name === "setRawMode";
        if (isStream && stream.fd !== 0) return change(...args);
        changes.push(() => change(...args));
        if (!isStream) return undefined;
        stream.isRaw = Boolean(args[0]);
        return stream;
      })
    ),
  );
  return () => {
    unwrap();
    for (const change of changes) change();
  };
}

/** Holds the stream, even if the program creates or starts it during a wait. */
export function holdWith(driver: StdinDriver, access: StdinAccess): StdinHold {
  holdCount++;
  const makeDeferredChanges = access.isForSecret
    ? deferRawMode(driver)
    : undefined;
  let isWaiting = false;
  const setWaiting = (willWait: boolean): void => {
    if (willWait !== isWaiting) waitCount += willWait ? 1 : -1;
    isWaiting = willWait;
    if (willWait) {
      receiver = access.receive ?? receiver;
      if (!stopped && !stopWatching) stopWith(driver, access);
      return;
    }
    if (waitCount > 0) return;
    if (holdCount === 0) {
      endWatch();
      restart();
    } else if (stopped && hasConsumer(stopped.stdin)) {
      // Not at once: the next wait usually follows, and Bun reads as it restarts.
      setTimeout(() => waitCount === 0 && restart(), 0);
    }
  };
  return {
    setWaiting,
    isStillReading: () => stopped !== undefined && isStillReading,
    close(): void {
      holdCount--;
      setWaiting(false);
      makeDeferredChanges?.();
    },
  };
}
