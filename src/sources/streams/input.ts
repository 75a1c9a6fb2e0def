// Pulls a terminal's input from a stream, one chunk at a time and only when a reader asks.

import { checkData, hasMethods, invalid } from "../../util/check.ts";
import { codedError } from "../../util/coded_error.ts";
import { Intake } from "../pushed/intake.ts";

export interface StreamInput {
  readonly intake: Intake;
  request(): void;
  /** Lets go of the stream, and leaves it open. */
  close(): void;
}

/** The part of a Node stream that is used. */
interface NodeReadable {
  readableFlowing: boolean | null;
  readonly readable: boolean;
  readonly errored?: unknown;
  on(event: string, listener: (value: unknown) => void): unknown;
  off(event: string, listener: (value: unknown) => void): unknown;
  pause(): unknown;
  resume(): unknown;
  unshift(bytes: Uint8Array): void;
}

type Next = () => Promise<{ done?: boolean; value?: unknown }>;

/** What is kept of an input between two terminals on it. */
interface Kept {
  readonly intake: Intake;
  isInUse: boolean;
  /** An iterator cannot be told to stop waiting, so its last request may outlast its terminal. */
  request?: () => void;
}

const keptByInput = new WeakMap<object, Kept>();

function receive(intake: Intake, chunk: unknown): void {
  try {
    intake.receive(checkData("a chunk of input", chunk));
  } catch (error) {
    intake.fail(error);
  }
}

/** Returns a function that asks `next` for a chunk, unless it is already waiting for one. */
function pulling(
  next: Next,
  intake: Intake,
  isReleased = (): boolean => false,
): () => void {
  let isPulling = false;
  return async () => {
    if (isPulling) return;
    isPulling = true;
    try {
      const { done, value } = await next();
      if (done) intake.end();
      else receive(intake, value);
    } catch (error) {
      if (!isReleased()) intake.fail(error);
    }
    isPulling = false;
  };
}

function fromWebStream(stream: ReadableStream, intake: Intake): StreamInput {
  const reader = stream.getReader();
  let isReleased = false;
  return {
    intake,
    request: pulling(() => reader.read(), intake, () => isReleased),
    close(): void {
      isReleased = true;
      // This rejects a read that waits, and the stream keeps its next chunk.
      reader.releaseLock();
    },
  };
}

/** Its iterator would destroy it at the end, or else keep on reading it. */
function fromNodeStream(stream: NodeReadable, intake: Intake): StreamInput {
  const { readableFlowing: wasFlowing } = stream;
  const listeners = Object.entries({
    data(chunk: unknown): void {
      stream.pause();
      receive(intake, chunk);
    },
    error: (error: unknown) => intake.fail(error),
    end: () => intake.end(),
    close: () => intake.end(),
  });
  stream.pause();
  for (const [event, listener] of listeners) stream.on(event, listener);
  if (stream.errored) intake.fail(stream.errored);
  else if (!stream.readable) intake.end();
  return {
    intake,
    request: () => void stream.resume(),
    close(): void {
      stream.pause();
      for (const [event, listener] of listeners) stream.off(event, listener);
      if (stream.readable) {
        const unread = intake.takeUnread();
        if (unread.length > 0) stream.unshift(unread);
      }
      if (wasFlowing) stream.resume();
      // A stream that was never paused starts at its first "data" listener.
      if (wasFlowing === null) stream.readableFlowing = null;
    },
  };
}

function fromIterable(input: AsyncIterable<unknown>, kept: Kept): StreamInput {
  if (!kept.request) {
    const iterator = input[Symbol.asyncIterator]();
    kept.request = pulling(() => iterator.next(), kept.intake);
  }
  return { intake: kept.intake, request: kept.request, close(): void {} };
}

export function checkInput(input: unknown): object {
  if (
    !hasMethods(input, Symbol.asyncIterator) && !hasMethods(input, "getReader")
  ) {
    const expected = "a ReadableStream or an async iterable";
    throw invalid(TypeError, "input", input, expected);
  }
  if (keptByInput.get(input)?.isInUse || (input as ReadableStream).locked) {
    const reason = "another terminal or reader has its input";
    throw codedError("connect a terminal", "EBUSY", reason);
  }
  return input;
}

/** Call {@linkcode checkInput} first. */
export function openInput(input: object): StreamInput {
  const kept = keptByInput.get(input) ??
    { intake: new Intake(), isInUse: false };
  const opened = hasMethods(input, "getReader")
    ? fromWebStream(input as ReadableStream, kept.intake)
    : hasMethods(input, "on", "pause", "unshift")
    ? fromNodeStream(input as NodeReadable, kept.intake)
    : fromIterable(input as AsyncIterable<unknown>, kept);
  keptByInput.set(input, kept);
  kept.isInUse = true;
  return {
    ...opened,
    close(): void {
      kept.isInUse = false;
      opened.close();
    },
  };
}
