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
    const files = new Map(
      fds.map((fd) => [fd === 1 ? Bun.stdout : Bun.stderr, fd]),
    );
    undo.push(wrap(Bun, "write", (write, args) => {
      const fd = files.get(args[0]);
      if (!fd) return write(...args);
      // It has written to a terminal by the time that it returns its promise.
      let result: unknown;
      observed(
        fd,
        dataOf([args[1]]),
        listener,
        () => void (result = write(...args)),
      );
      return result;
    }));
    if (fds.includes(1)) undo.push(aroundWrite(console, "write", 1, listener));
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
