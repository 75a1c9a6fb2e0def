// The runtime adapter for Node and Bun: holding `process.stdin`. On Node it is never created here,
// since that would make fd 0 non-blocking.

import type { StdinAccess, StdinHold } from "../ffi/runtime/contract.ts";
import {
  holdWith,
  type StdinDriver,
  stopHandle,
  watchReads,
} from "../ffi/runtime/stdin_hold.ts";
import { stopOnBun, watchForStartOnBun } from "./bun_stdin.ts";
import { isBun, realProcess } from "./process.ts";

const NOT_CREATED = Symbol("stdin has not been created");

function readStreamPrototype(): object {
  return realProcess().getBuiltinModule("node:tty").ReadStream.prototype;
}

/**
 * Node has no way to ask whether the stream exists. But its getter creates the stream with the
 * `ReadStream` that node:tty exports at that moment, so this makes that step fail.
 */
function existingStdin(): NodeJS.ReadStream | undefined {
  const tty = realProcess().getBuiltinModule("node:tty");
  const { ReadStream } = tty;
  Reflect.set(tty, "ReadStream", function (): never {
    throw NOT_CREATED;
  });
  try {
    return realProcess().stdin;
  } catch (error) {
    if (error === NOT_CREATED) return undefined;
    throw error;
  } finally {
    Reflect.set(tty, "ReadStream", ReadStream);
  }
}

const ON_NODE: StdinDriver = {
  stop() {
    const stdin = existingStdin();
    return stdin && stopHandle(stdin, true);
  },
  watchForStart: (listener) => watchReads(readStreamPrototype(), listener),
  rawModeMethods: () => [[readStreamPrototype(), "setRawMode"]],
};

const ON_BUN: StdinDriver = {
  stop: () => stopOnBun(),
  watchForStart: (listener) => watchForStartOnBun(listener),
  rawModeMethods: ON_NODE.rawModeMethods,
};

export function holdStdin(access: StdinAccess): StdinHold {
  return holdWith(isBun() ? ON_BUN : ON_NODE, access);
}
