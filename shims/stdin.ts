// The runtime adapter for Node and Bun: finding and stopping `process.stdin`. It is never created
// here, since on Node that makes fd 0 non-blocking.

import type { StdinAccess, StdinHold } from "../ffi/runtime/contract.ts";
import {
  holdWith,
  stopHandle,
  type StoppedStdin,
} from "../ffi/runtime/stdin_hold.ts";
import { wrap } from "../ffi/runtime/wrap.ts";
import { isBun, realProcess } from "./process.ts";

type Stdin = NodeJS.ReadStream & { _readableState?: { reading: boolean } };

declare const Bun: { stdin: { stream(): { locked: boolean } } };

/** Bun lets go of the descriptor on "pause", and takes it for any new consumer. */
function stopOnBun(stdin: Stdin): (() => void) | undefined {
  if (stdin.readableFlowing) {
    let isWanted = true;
    stdin.pause();
    // What the program asks for meanwhile takes effect afterwards.
    const undo = ["pause", "resume"].map((name) =>
      wrap(stdin, name, () => {
        isWanted = name === "resume";
        return stdin;
      })
    );
    return () => {
      undo.forEach((step) => step());
      if (isWanted) stdin.resume();
    };
  }
  // Something else has the descriptor, such as the console's iterator.
  if (!stdin._readableState?.reading) return undefined;
  stdin.emit("pause");
  // Bun acts on "pause" in the next tick, so this has to come after that.
  return () =>
    realProcess().nextTick(() => {
      const nothing = (): void => {};
      if (stdin.listenerCount("readable") === 0) return;
      stdin.on("readable", nothing).off("readable", nothing);
    });
}

function stop(isNonblocking: () => boolean): StoppedStdin | undefined {
  const exists = isBun() ? Bun.stdin.stream().locked : isNonblocking();
  if (!exists) return undefined;
  const { stdin } = realProcess();
  if (!isBun()) return stopHandle(stdin, true);
  const restart = stopOnBun(stdin);
  // Bun stops only in its next tick. Till then, on Windows, a thread of its own is still reading.
  const mayStillRead = realProcess().platform === "win32";
  return restart && { stdin, mayStillRead, restart };
}

export function holdStdin(access: StdinAccess): StdinHold {
  return holdWith(() => stop(access.isNonblocking), access);
}
