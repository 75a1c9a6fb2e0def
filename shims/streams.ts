// The seam on Node and Bun: what a program does to its standard streams.

import type {
  OutputListener,
  RawModeWrapper,
} from "../ffi/runtime/contract.ts";
import {
  aroundNodeOutput,
  aroundNodeResize,
  aroundWrite,
  dataOf,
  observed,
} from "../ffi/runtime/output.ts";
import { wrap, wrapRawMode } from "../ffi/runtime/wrap.ts";
import { isBun, realProcess } from "./process.ts";

declare const Bun: { stdout: unknown; stderr: unknown };

export function aroundRawMode(around: RawModeWrapper): () => void {
  const { ReadStream } = realProcess().getBuiltinModule("node:tty");
  return wrapRawMode([[ReadStream.prototype, "setRawMode"]], around);
}

export function aroundOutput(
  fds: number[],
  listener: OutputListener,
): () => void {
  const undo = [aroundNodeOutput(realProcess(), fds, listener, isBun())];
  if (isBun()) {
    const files = fds.map((fd) => fd === 1 ? Bun.stdout : Bun.stderr);
    undo.push(wrap(Bun, "write", (write, args) => {
      const data = files.includes(args[0]) ? dataOf([args[1]]) : undefined;
      // It has written to a terminal by the time that it returns its promise.
      let result: unknown;
      observed(data, listener, () => void (result = write(...args)));
      return result;
    }));
    if (fds.includes(1)) undo.push(aroundWrite(console, "write", listener));
  }
  return () => undo.forEach((step) => step());
}

export function terminalStreams(): number[] {
  return [0, 1, 2].filter(realProcess().getBuiltinModule("node:tty").isatty);
}

export function aroundResize(mustRedraw: () => boolean): () => void {
  return aroundNodeResize(realProcess(), mustRedraw);
}

export function returnToStdin(bytes: Uint8Array): void {
  realProcess().stdin.unshift(bytes);
}
