// Deno's runtime adapter: what a program does to its standard streams.

import type {
  OutputListener,
  RawModeWrapper,
  StdinAccess,
  StdinHold,
} from "./contract.ts";
import { aroundConsole } from "./console_output.ts";
import { loadedNodeProcess, nodeProcess } from "./exit_hooks.ts";
import { aroundNodeOutput, aroundNodeResize, aroundWrite } from "./output.ts";
import {
  holdWith,
  type StdinDriver,
  stopHandle,
  type StoppedStdin,
  watchReads,
} from "./stdin_hold.ts";
import { all, wrap, wrapRawMode } from "./wrap.ts";

/** This loads Deno's Node layer. */
function readStreamPrototype(): object {
  const tty = nodeProcess()?.getBuiltinModule("node:tty") as
    | { ReadStream: { prototype: object } }
    | undefined;
  return tty?.ReadStream.prototype ?? {};
}

export function aroundRawMode(around: RawModeWrapper): () => void {
  return wrapRawMode([
    [Deno.stdin, "setRaw"],
    [Deno.FsFile.prototype, "setRaw"],
    [readStreamPrototype(), "setRawMode"],
  ], around);
}

export function aroundOutput(
  fds: number[],
  listener: OutputListener,
): () => void {
  const undo = [
    aroundNodeOutput(nodeProcess(), fds, listener),
    aroundConsole(nodeProcess(), fds, listener, (value) => Deno.inspect(value)),
  ];
  for (const fd of fds) {
    const stream = fd === 1 ? Deno.stdout : Deno.stderr;
    // A stream has one writer at a time.
    let unwrapWriter = (): void => {};
    undo.push(
      () => unwrapWriter(),
      aroundWrite(stream, "write", fd, listener),
      aroundWrite(stream, "writeSync", fd, listener),
      wrap(stream.writable, "getWriter", (getWriter) => {
        const writer = getWriter() as object;
        unwrapWriter();
        unwrapWriter = aroundWrite(writer, "write", fd, listener);
        return writer;
      }),
    );
  }
  return all(undo);
}

export function terminalStreams(): number[] {
  const { state, partial } = Deno.permissions.querySync({ name: "ffi" });
  if (state !== "granted" || partial) return [];
  const streams = [Deno.stdin, Deno.stdout, Deno.stderr];
  return [0, 1, 2].filter((fd) => streams[fd].isTerminal());
}

export function aroundResize(mustRedraw: () => boolean): () => void {
  return aroundNodeResize(nodeProcess(), mustRedraw);
}

export function returnToStdin(bytes: Uint8Array): void {
  nodeProcess()?.stdin.unshift(bytes);
}

function stopStdin(): StoppedStdin | undefined {
  const process = loadedNodeProcess();
  if (!process) return undefined;
  // Newer versions create the stream when it is first asked for, and then list it.
  const isLazy = Object.getOwnPropertyDescriptor(process, "stdin")?.get;
  const isListed = process._getActiveHandles?.().some(({ fd }) => fd === 0);
  if (isLazy && isListed === false) return undefined;
  // With this, Deno 2.3 to 2.7 would give its read up, and throw away the key that it then gets.
  const { _handle: handle } = process.stdin;
  if (handle?.cancelHandle !== undefined) handle.cancelHandle = undefined;
  // Deno cannot cancel a read on Windows, nor in its older versions anywhere.
  return stopHandle(process.stdin, false);
}

const DRIVER: StdinDriver = {
  stop: stopStdin,
  watchForStart: (listener) =>
    loadedNodeProcess() && watchReads(readStreamPrototype(), listener),
  rawModeMethods: () => [
    [Deno.stdin, "setRaw"],
    [readStreamPrototype(), "setRawMode"],
  ],
};

/** This holds `process.stdin` only. A read of `Deno.stdin` that has begun cannot be taken back. */
export function holdStdin(access: StdinAccess): StdinHold {
  return holdWith(DRIVER, access);
}
