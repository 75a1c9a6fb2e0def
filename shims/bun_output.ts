// Seeing what a program writes on Bun, which has ways of its own beside Node's.

import { aroundConsole, unlessThrown } from "../ffi/runtime/console_output.ts";
import type { OutputListener } from "../ffi/runtime/contract.ts";
import {
  aroundNodeOutput,
  aroundWrite,
  dataOf,
  observed,
} from "../ffi/runtime/output.ts";
import { all, wrap } from "../ffi/runtime/wrap.ts";
import { watchUncaughtErrors } from "./bun_errors.ts";
import { realProcess } from "./process.ts";

declare const Bun: {
  stdout: unknown;
  stderr: unknown;
  inspect(value: unknown, options: { depth: number }): string;
};

/** How deep Bun's console prints, which is less than `Bun.inspect` does. */
const CONSOLE_DEPTH = 2;

function inspect(value: unknown): string {
  return Bun.inspect(value, { depth: CONSOLE_DEPTH });
}

function aroundBunWrite(fds: number[], listener: OutputListener): () => void {
  const files = new Map(
    fds.map((fd) => [fd === 1 ? Bun.stdout : Bun.stderr, fd]),
  );
  return wrap(Bun, "write", (write, args) => {
    const fd = files.get(args[0]);
    if (!fd) return write(...args);
    // It has written to a terminal by the time that it returns its promise.
    let result: unknown;
    const writeNow = (): void => void (result = write(...args));
    observed(fd, dataOf(args[1]), listener, writeNow, []);
    return result;
  });
}

/** Bun prints an uncaught error before the "exit" listeners run, so it is output like any other. */
function aroundErrors(listener: OutputListener): () => void {
  return watchUncaughtErrors((error) => {
    const afterWrite = listener.beforeWrite("\n", 2);
    const text = afterWrite && unlessThrown(() => {
      const isObject = Object(error) === error;
      return isObject ? `${inspect(error)}\n` : `error: ${String(error)}\n`;
    });
    afterWrite?.(undefined, text);
  });
}

export function aroundOutputOnBun(
  fds: number[],
  listener: OutputListener,
): () => void {
  const undo = [
    aroundNodeOutput(realProcess(), fds, listener),
    aroundConsole(realProcess(), fds, listener, inspect),
    aroundBunWrite(fds, listener),
  ];
  if (fds.includes(1)) undo.push(aroundWrite(console, "write", 1, listener));
  if (fds.includes(2)) undo.push(aroundErrors(listener));
  return all(undo);
}
