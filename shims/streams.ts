// The runtime adapter for Node and Bun: what a program does to its standard streams.

import type {
  OutputListener,
  RawModeWrapper,
} from "../ffi/runtime/contract.ts";
import { aroundNodeOutput, aroundNodeResize } from "../ffi/runtime/output.ts";
import { all, wrapRawMode } from "../ffi/runtime/wrap.ts";
import { aroundOutputOnBun } from "./bun_output.ts";
import { isBun, realProcess } from "./process.ts";

export function aroundRawMode(around: RawModeWrapper): () => void {
  const { ReadStream } = realProcess().getBuiltinModule("node:tty");
  return wrapRawMode([[ReadStream.prototype, "setRawMode"]], around);
}

/** Node's versions of these call `fs.writeFileSync` or `fs.write`. */
const INDIRECT_WRITERS = ["appendFileSync", "appendFile", "writeFile"];

/** Follows the streams and `fs`, which on Node the console writes through too. */
function aroundOutputOnNode(
  fds: number[],
  listener: OutputListener,
): () => void {
  const process = realProcess();
  // Otherwise `import { writeSync }` would keep the function as it was.
  const { syncBuiltinESMExports } = process.getBuiltinModule("node:module");
  const undo = aroundNodeOutput(process, fds, listener, INDIRECT_WRITERS);
  syncBuiltinESMExports();
  return all([syncBuiltinESMExports, undo]);
}

export function aroundOutput(
  fds: number[],
  listener: OutputListener,
): () => void {
  return isBun()
    ? aroundOutputOnBun(fds, listener)
    : aroundOutputOnNode(fds, listener);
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
