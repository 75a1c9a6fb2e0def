// Seeing what a program writes, by the ways that all three runtimes have.

import type { Call, OutputListener } from "./contract.ts";
import { wrap } from "./wrap.ts";

interface Stream {
  fd: number;
  writableCorked: number;
  emit(event: string): unknown;
}

/** The part of Node's `process` that is used. */
export interface NodeOutput {
  stdin: { unshift(bytes: Uint8Array): void };
  stdout: Stream;
  stderr: Stream;
  getBuiltinModule(name: string): object | undefined;
}

type Data = string | Uint8Array | undefined;

/** One way to write may be built on another, and its data must count once. */
let isWriting = false;

/** Makes `write`. What it gives, or resolves to, says how many bytes went if it is a number. */
export function observed(
  fd: number,
  data: Data,
  listener: OutputListener,
  write: () => unknown,
): unknown {
  if (isWriting || data === undefined) return write();
  const finish = listener(data, fd);
  if (!finish) return write();
  const tell = (result: unknown): void =>
    finish(typeof result === "number" ? result : undefined);
  let result: unknown = 0;
  isWriting = true;
  try {
    result = write();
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
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : undefined;
}

/** What a stream's `write(data, encoding)` sends. */
export function dataOf([data, encoding]: unknown[]): Data {
  if (typeof data !== "string") return bytesIn(data);
  const isEncoded = /^(hex|base64|ucs-?2|utf-?16)/i.test(String(encoding));
  // On a terminal Bun ignores the encoding.
  if (!isEncoded || "Bun" in globalThis) return data;
  const { Buffer } = globalThis as unknown as { Buffer?: { from: Call } };
  return bytesIn(Buffer?.from(data, encoding));
}

/** Follows `owner[name](data)`, which writes to `fd`, until the result is called. */
export function aroundWrite(
  owner: object,
  name: string,
  fd: number,
  listener: OutputListener,
): () => void {
  return wrap(
    owner,
    name,
    (write, args) => observed(fd, dataOf(args), listener, () => write(...args)),
  );
}

/** Follows `owner`, a stream or its prototype. What is written while it is corked waits. */
function aroundStream(
  owner: object,
  fds: number[],
  listener: OutputListener,
): (() => void)[] {
  const corked = ["", "", ""];
  const around = (
    name: string,
    action: (call: () => unknown, args: unknown[], stream: Stream) => unknown,
  ) =>
    wrap(owner, name, (call, args, self) => {
      const stream = (self ?? owner) as Stream;
      return fds.includes(stream.fd)
        ? action(() => call(...args), args, stream)
        : call(...args);
    }, { isLate: true }); // Deno links the prototype up with its first stream.
  const flushing = (fd: number, data: Data, call: () => unknown): unknown => {
    const waiting = corked[fd];
    corked[fd] = "";
    return observed(
      fd,
      waiting ? waiting + textOf(data) : data,
      listener,
      call,
    );
  };
  return [
    around("write", (write, args, { fd, writableCorked }) => {
      // On a terminal Bun writes at once, corked or not.
      if (!writableCorked || "Bun" in globalThis) {
        return observed(fd, dataOf(args), listener, write);
      }
      corked[fd] += textOf(dataOf(args));
      return write();
    }),
    around(
      "uncork",
      (uncork, _, { fd, writableCorked }) =>
        writableCorked === 1 ? flushing(fd, undefined, uncork) : uncork(),
    ),
    around("end", (end, args, { fd }) => flushing(fd, dataOf(args), end)),
  ];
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
  });
}

function textOf(data: Data = ""): string {
  return typeof data === "string" ? data : new TextDecoder().decode(data);
}

interface Util {
  format: Call;
  inspect: Call;
}

/** What the console prints, with `show` giving the text of each object. */
function printed(
  util: Util | undefined,
  args: unknown[],
  show: (object: unknown) => unknown,
): string {
  const plain = args.map((one) => Object(one) === one ? show(one) : one);
  const isFormat = util && typeof args[0] === "string" && args[0].includes("%");
  return `${isFormat ? util.format(...plain) : plain.map(String).join(" ")}\n`;
}

/** Follows a method of a console that writes to `fd` by itself. */
function aroundConsole(
  process: NodeOutput | undefined,
  name: string,
  fd: number,
  listener: OutputListener,
): () => void {
  return wrap(console, name, (print, args) => {
    const util = process?.getBuiltinModule("node:util") as Util | undefined;
    const inspect = (object: unknown): unknown => {
      try {
        return util?.inspect(object, { customInspect: false }) ?? "";
      } catch {
        // The program's own getter has thrown, which the console may have let pass.
        return "";
      }
    };
    // Objects switch nothing, so they are formatted a second time only on request.
    const tell: OutputListener = (data) =>
      listener(data, fd, () => printed(util, args, inspect));
    return observed(
      fd,
      printed(util, args, () => ""),
      tell,
      () => print(...args),
    );
  });
}

/** What `fs.writeSync(fd, data, offset, length)` sends. */
function fileDataOf([, data, where, size]: unknown[]): Data {
  if (typeof data === "string") return dataOf([data, size]);
  const { offset = 0, length = Infinity } = Object(where) === where
    ? where as { offset?: number; length?: number }
    : { offset: Number(where ?? 0), length: Number(size ?? Infinity) };
  return bytesIn(data)?.subarray(offset, offset + length);
}

/**
 * Follows the streams of `process` for `fds`, and the blocking writes of `fs`. `hasOwnConsole` says that
 * the console does not write through those.
 */
export function aroundNodeOutput(
  process: NodeOutput | undefined,
  fds: number[],
  listener: OutputListener,
  hasOwnConsole: boolean,
): () => void {
  const undo: (() => void)[] = [];
  // On Deno, creating a stream would make an unsettled top-level await hang. Bun's
  // streams have a `write` of their own.
  const owners = "Bun" in globalThis
    ? fds.map((fd) => fd === 1 ? process!.stdout : process!.stderr)
    : [streamPrototype(process)];
  for (const owner of owners) undo.push(...aroundStream(owner, fds, listener));
  for (const fd of fds) {
    const methods = fd === 1 ? ["log", "info", "debug"] : ["error", "warn"];
    for (const name of hasOwnConsole ? methods : []) {
      undo.push(aroundConsole(process, name, fd, listener));
    }
  }
  const fs = fds.length > 0 && process?.getBuiltinModule("node:fs");
  if (!fs) return () => undo.forEach((step) => step());
  undo.push(wrap(fs, "writeSync", (write, args) => {
    const fd = args[0] as number;
    const data = fds.includes(fd) ? fileDataOf(args) : undefined;
    return observed(fd, data, listener, () => write(...args));
  }));
  for (const name of ["writeFileSync", "appendFileSync"]) {
    undo.push(wrap(fs, name, (write, args) => {
      const fd = args[0] as number;
      const data = fds.includes(fd) ? dataOf(args.slice(1)) : undefined;
      return observed(fd, data, listener, () => write(...args));
    }));
  }
  // Otherwise `import { writeSync }` could keep the function as it was.
  // Only Node, whose console is not its own, can update those.
  const updateImports = (): unknown =>
    !hasOwnConsole &&
    (process!.getBuiltinModule("node:module") as {
      syncBuiltinESMExports?: Call;
    })
      .syncBuiltinESMExports?.();
  updateImports();
  return () => [...undo, updateImports].forEach((step) => step());
}
