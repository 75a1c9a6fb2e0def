// Seeing what a program writes, by the ways that all three runtimes have.

import type { Call, OutputListener } from "./contract.ts";
import { wrap } from "./wrap.ts";

/** The part of Node's `process` that is used. */
export interface NodeOutput {
  stdout: object;
  stderr: object;
  getBuiltinModule(name: string): object | undefined;
}

type Data = string | Uint8Array | undefined;

/** One way to write may be built on another, and its data must count once. */
let isWriting = false;

/** Makes `write`. What it gives, or resolves to, says how many bytes went if it is a number. */
function observed(
  data: Data,
  listener: OutputListener,
  write: () => unknown,
): unknown {
  if (isWriting || data === undefined) return write();
  const finish = listener(data);
  if (!finish) return write();
  const tell = (result: unknown): void =>
    finish(typeof result === "number" ? result : undefined);
  let result: unknown = 0;
  isWriting = true;
  try {
    return result = write();
  } finally {
    isWriting = false;
    if (!(result instanceof Promise)) tell(result);
    // The caller has the same promise, and hears of a failure itself.
    else result.then(tell, () => finish(0));
  }
}

function bytesIn(data: unknown): Uint8Array | undefined {
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : undefined;
}

/** What a stream's `write(data, encoding)` sends. */
function dataOf([data, encoding]: unknown[]): Data {
  if (typeof data !== "string") return bytesIn(data);
  const isEncoded = /^(hex|base64|ucs-?2|utf-?16)/i.test(String(encoding));
  // On a terminal Bun ignores the encoding.
  if (!isEncoded || "Bun" in globalThis) return data;
  const { Buffer } = globalThis as unknown as { Buffer?: { from: Call } };
  return bytesIn(Buffer?.from(data, encoding));
}

/** Follows `owner[name](data)`, until the result is called. */
export function aroundWrite(
  owner: object,
  name: string,
  listener: OutputListener,
): () => void {
  return wrap(
    owner,
    name,
    (write, args) => observed(dataOf(args), listener, () => write(...args)),
  );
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
 * Follows the streams of `process` for `fds`, and `fs.writeSync`. `hasOwnConsole` says that
 * the console does not write through those.
 */
export function aroundNodeOutput(
  process: NodeOutput | undefined,
  fds: number[],
  listener: OutputListener,
  hasOwnConsole: boolean,
): () => void {
  const undo: (() => void)[] = [];
  for (const fd of fds) {
    const stream = fd === 1 ? process?.stdout : process?.stderr;
    if (stream) undo.push(aroundWrite(stream, "write", listener));
    const methods = fd === 1 ? ["log", "info", "debug"] : ["error", "warn"];
    for (const name of hasOwnConsole ? methods : []) {
      undo.push(wrap(console, name, (print, args) => {
        const text = args.filter((one) => typeof one === "string").join(" ");
        return observed(`${text}\n`, listener, () => print(...args));
      }));
    }
  }
  const fs = fds.length > 0 && process?.getBuiltinModule("node:fs");
  if (!fs) return () => undo.forEach((step) => step());
  undo.push(wrap(fs, "writeSync", (write, args) => {
    const data = fds.includes(args[0] as number) ? fileDataOf(args) : undefined;
    return observed(data, listener, () => write(...args));
  }));
  // Otherwise `import { writeSync }` could keep the function as it was.
  const updateImports = (): unknown =>
    (process!.getBuiltinModule("node:module") as {
      syncBuiltinESMExports?: Call;
    })
      .syncBuiltinESMExports?.();
  updateImports();
  return () => [...undo, updateImports].forEach((step) => step());
}
