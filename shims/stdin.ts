// Stopping `process.stdin` from reading while one of the library's readers waits.
// It is never created here, since on Node that makes fd 0 non-blocking.

import type { StdinHold } from "../ffi/runtime/contract.ts";
import { wrap } from "../ffi/runtime/wrap.ts";
import { isBun, realProcess } from "./process.ts";

interface NodeHandle {
  reading?: boolean;
  readStart(): number;
  readStop(): number;
}

type Stdin = NodeJS.ReadStream & {
  _handle?: NodeHandle;
  _readableState?: { reading: boolean };
};

declare const Bun: { stdin: { stream(): { locked: boolean } } };

/** The stream goes on believing that it reads, so its state needs no repair. */
function stopOnNode({ _handle: handle }: Stdin): (() => void) | undefined {
  if (!handle) return undefined;
  const unwrap = wrap(handle, "readStart", () => 0);
  handle.readStop();
  return () => {
    unwrap();
    if (handle.reading) handle.readStart();
  };
}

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

let holds = 0;
let waits = 0;
let stopped: { stdin: Stdin; restart(): void } | undefined;

function restart(): void {
  stopped?.stdin.off("newListener", onNewListener);
  stopped?.restart();
  stopped = undefined;
}

function onNewListener(event: unknown): void {
  if (waits === 0 && (event === "data" || event === "readable")) restart();
}

function stop(isNonblocking: () => boolean): void {
  const exists = isBun() ? Bun.stdin.stream().locked : isNonblocking();
  if (!exists) return;
  const { stdin } = realProcess();
  const restart = isBun() ? stopOnBun(stdin) : stopOnNode(stdin);
  if (!restart) return;
  stopped = { stdin, restart };
  stdin.on("newListener", onNewListener);
}

export function holdStdin(isNonblocking: () => boolean): StdinHold {
  holds++;
  let isWaiting = false;
  const setWaiting = (now: boolean): void => {
    if (now !== isWaiting) waits += now ? 1 : -1;
    isWaiting = now;
    if (!stopped) return now ? stop(isNonblocking) : undefined;
    const { stdin } = stopped;
    const isInUse =
      stdin.listenerCount("data") + stdin.listenerCount("readable") > 0;
    if (waits > 0) return;
    if (holds === 0) restart();
    // Not at once: the next wait usually follows, and Bun reads as it restarts.
    else if (isInUse) setTimeout(() => waits === 0 && restart(), 0);
  };
  return {
    setWaiting,
    close(): void {
      holds--;
      setWaiting(false);
    },
  };
}
