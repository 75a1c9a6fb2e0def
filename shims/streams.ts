// The seam on Node and Bun: what a program does to its standard streams.

import type {
  OutputListener,
  RawModeWrapper,
} from "../ffi/runtime/contract.ts";
import { aroundNodeOutput } from "../ffi/runtime/output.ts";
import { wrapRawMode } from "../ffi/runtime/wrap.ts";
import { isBun, realProcess } from "./process.ts";

export function aroundRawMode(around: RawModeWrapper): () => void {
  const { ReadStream } = realProcess().getBuiltinModule("node:tty");
  return wrapRawMode([[ReadStream.prototype, "setRawMode"]], around);
}

export function aroundOutput(
  fds: number[],
  listener: OutputListener,
): () => void {
  return aroundNodeOutput(realProcess(), fds, listener, isBun());
}

export function terminalStreams(): number[] {
  return [0, 1, 2].filter(realProcess().getBuiltinModule("node:tty").isatty);
}
