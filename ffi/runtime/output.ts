// Seeing what a program writes, by the ways that all three runtimes have.

import type { Call, OutputListener } from "./contract.ts";
import type { StdinStream } from "./stdin_hold.ts";
import { all, wrap } from "./wrap.ts";

interface Stream {
  fd: number;
  writableCorked: number;
  emit(event: string): unknown;
}

/** The part of Node's `process` that is used. */
export interface NodeOutput {
  stdin: StdinStream & { unshift(bytes: Uint8Array): void };
  stdout: Stream;
  stderr: Stream;
  getBuiltinModule(name: string): object | undefined;
}

type Data = string | Uint8Array | undefined;

/** One way to write may be built on another, and its data must count once. */
let isWriting = false;

/**
 * Calls `write` with `args`, which sends `data` to `fd`. If it returns a number, or a promise of
 * one, that is how many bytes went.
 */
export function observed(
  fd: number,
  data: Data,
  listener: OutputListener,
  write: Call,
  args: unknown[],
): unknown {
  if (isWriting || data === undefined) return write(...args);
  const afterWrite = listener.beforeWrite(data, fd);
  if (!afterWrite) return write(...args);
  const tell = (result: unknown): void =>
    afterWrite(typeof result === "number" ? result : undefined);
  let result: unknown = 0;
  isWriting = true;
  try {
    result = write(...args);
  } finally {
    isWriting = false;
    if (!(result instanceof Promise)) tell(result);
  }
  if (!(result instanceof Promise)) return result;
  // A new promise, so that a failure which the program ignores is still unhandled.
  let count: unknown = 0;
  return result.then((value) => count = value).finally(() => tell(count));
}

function bytesIn(data: unknown): Uint8Array | undefined {
  if (data instanceof Uint8Array) return data;
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : undefined;
}

/** Returns what a stream's `write(data, encoding)` sends. */
export function dataOf(data: unknown, encoding?: unknown): Data {
  if (typeof data !== "string") return bytesIn(data);
  const isEncoded = typeof encoding === "string" &&
    /^(hex|base64|ucs-?2|utf-?16)/i.test(encoding);
  // On a terminal Bun ignores the encoding.
  if (!isEncoded || "Bun" in globalThis) return data;
  const { Buffer } = globalThis as unknown as { Buffer?: { from: Call } };
  return bytesIn(Buffer?.from(data, encoding));
}

function textOf(data: Data = ""): string {
  return typeof data === "string" ? data : new TextDecoder().decode(data);
}

/** Follows `owner[name](data)`, which writes to `fd`, until the result is called. */
export function aroundWrite(
  owner: object,
  name: string,
  fd: number,
  listener: OutputListener,
): () => void {
  if (Object.isFrozen(owner)) listener.noteBlindSpot();
  return wrap(
    owner,
    name,
    (write, args) =>
      observed(fd, dataOf(args[0], args[1]), listener, write, args),
  );
}

/** Follows `owner`, a stream or its prototype. What is written while it is corked waits. */
function aroundStream(
  owner: object,
  fds: number[],
  listener: OutputListener,
): () => void {
  if (Object.isFrozen(owner)) listener.noteBlindSpot();
  const corked = ["", "", ""];
  const around = (
    name: string,
    action: (call: Call, args: unknown[], stream: Stream) => unknown,
  ): () => void =>
    wrap(owner, name, (call, args, self) => {
      const stream = (self ?? owner) as Stream;
      return fds.includes(stream.fd)
        ? action(call, args, stream)
        : call(...args);
    }, { isLate: true }); // Deno links the prototype up with its first stream.
  /** Returns what has waited for `fd`, followed by `data`. */
  const takeCorked = (fd: number, data?: Data): Data => {
    const waiting = corked[fd];
    corked[fd] = "";
    return waiting ? waiting + textOf(data) : data;
  };
  return all([
    around("write", (write, args, { fd, writableCorked }) => {
      const data = dataOf(args[0], args[1]);
      // On a terminal Bun writes at once, corked or not.
      if (!writableCorked || "Bun" in globalThis) {
        return observed(fd, data, listener, write, args);
      }
      corked[fd] += textOf(data);
      return write(...args);
    }),
    around("uncork", (uncork, args, { fd, writableCorked }) => {
      const data = writableCorked === 1 ? takeCorked(fd) : undefined;
      return observed(fd, data, listener, uncork, args);
    }),
    around("end", (end, args, { fd }) => {
      const data = takeCorked(fd, dataOf(args[0], args[1]));
      return observed(fd, data, listener, end, args);
    }),
  ]);
}

function streamPrototype(process: NodeOutput | undefined): object {
  const tty = process?.getBuiltinModule("node:tty") as {
    WriteStream: { prototype: object };
  } | undefined;
  return tty?.WriteStream.prototype ?? {};
}

/** On SIGWINCH a stream emits "resize" only for a new size, unless it `mustRedraw`. */
export function aroundNodeResize(
  process: NodeOutput | undefined,
  mustRedraw: () => boolean,
): () => void {
  return wrap(streamPrototype(process), "_refreshSize", (refresh, _, self) => {
    refresh();
    if ((self as Stream).fd === 1 && mustRedraw()) {
      (self as Stream).emit("resize");
    }
  }, { callsListeners: true });
}

/** Returns what `fs.writeSync(fd, data, offset, length)` sends. */
function fileDataOf([, data, where, size]: unknown[]): Data {
  if (typeof data === "string") return dataOf(data, size);
  const { offset = 0, length = Infinity } = Object(where) === where
    ? where as { offset?: number; length?: number }
    : { offset: Number(where ?? 0), length: Number(size ?? Infinity) };
  return bytesIn(data)?.subarray(offset, offset + length);
}

/** Follows the functions of `fs` that write to a descriptor. */
function aroundFiles(
  fs: object,
  fds: number[],
  listener: OutputListener,
  indirectWriters: string[],
): () => void {
  const wholeFile = (args: unknown[]): Data => dataOf(args[1], args[2]);
  const unknown = (): undefined => {
    if (!isWriting) listener.noteUnknownOutput();
  };
  const writers: [name: string, dataIn: (args: unknown[]) => Data][] = [
    ["writeSync", fileDataOf],
    ["writeFileSync", wholeFile],
    ["appendFileSync", wholeFile],
    // These write on another thread, or several pieces at once. Their text is not followed.
    ["write", unknown],
    ["writev", unknown],
    ["writevSync", unknown],
    ["writeFile", unknown],
    ["appendFile", unknown],
  ];
  const direct = writers.filter(([name]) => !indirectWriters.includes(name));
  return all(direct.map(([name, dataIn]) =>
    wrap(fs, name, (write, args) => {
      const fd = args[0] as number;
      const data = fds.includes(fd) ? dataIn(args) : undefined;
      return observed(fd, data, listener, write, args);
    })
  ));
}

/**
 * Follows the streams of `process` for `fds`, and the writes of `fs` to them. `indirectWriters` are
 * the functions of `fs` that call another of them, and so need no wrapper.
 */
export function aroundNodeOutput(
  process: NodeOutput | undefined,
  fds: number[],
  listener: OutputListener,
  indirectWriters: string[] = [],
): () => void {
  // On Deno, creating a stream would make an unsettled top-level await hang. Bun's
  // streams have a `write` of their own, and cannot be created from a frozen prototype.
  const prototype = streamPrototype(process);
  const owners = "Bun" in globalThis && !Object.isFrozen(prototype)
    ? fds.map((fd) => fd === 1 ? process!.stdout : process!.stderr)
    : [prototype];
  const fs = fds.length > 0 && process?.getBuiltinModule("node:fs");
  return all([
    ...owners.map((owner) => aroundStream(owner, fds, listener)),
    ...fs ? [aroundFiles(fs, fds, listener, indirectWriters)] : [],
  ]);
}
