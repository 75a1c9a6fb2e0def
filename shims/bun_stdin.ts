// Stopping `process.stdin` on Bun, where it takes its bytes from the web stream of `Bun.stdin`.

import type { StoppedStdin } from "../ffi/runtime/stdin_hold.ts";
import { beforeEachCall, wrap } from "../ffi/runtime/wrap.ts";
import { isBunBefore, realProcess } from "./process.ts";

type Stdin = NodeJS.ReadStream & {
  _readableState?: { reading: boolean; sync: boolean };
};

declare const Bun: { stdin: { stream(): { locked: boolean } } };

/**
 * The stream's own `on` takes the descriptor for a "readable" listener. It is called on another
 * stream, since adding and removing a listener would resume one that the program has paused.
 */
function takeDescriptor(stdin: Stdin): void {
  const { Readable } = realProcess().getBuiltinModule("node:stream");
  const nothing = (): void => {};
  Reflect.apply(stdin.on, new Readable({ read: nothing }), [
    "readable",
    nothing,
  ]);
}

/** Bun lets go of the descriptor on "pause". Returns the function that undoes that. */
function pause(stdin: Stdin): (() => void) | undefined {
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
  const isInUse = stdin._readableState?.reading ||
    stdin.listenerCount("readable") > 0;
  // Something else has the descriptor, such as the console's iterator.
  if (!isInUse) return undefined;
  stdin.emit("pause");
  // Bun acts on "pause" in the next tick, so this has to come after that.
  return () =>
    realProcess().nextTick(() => {
      if (stdin.listenerCount("readable") > 0) takeDescriptor(stdin);
    });
}

/**
 * Bun 1.2 never stops reading once it has begun, and while paused it keeps the bytes to itself. So
 * the stream is kept reading, and the hold takes each chunk from it.
 */
function keepReading(stdin: Stdin): (() => void) | undefined {
  // This stays true until the stream's first read.
  if (stdin._readableState?.sync !== false && !Bun.stdin.stream().locked) {
    return undefined;
  }
  const read = (): void => {
    if (!Bun.stdin.stream().locked) takeDescriptor(stdin);
    stdin.read(0);
  };
  // Bun acts on "pause" in the next tick.
  const onPause = (): void => realProcess().nextTick(read);
  stdin.on("pause", onPause);
  onPause();
  return () => {
    stdin.off("pause", onPause);
    if (stdin.listenerCount("readable") === 0 && !stdin.readableFlowing) {
      stdin.emit("pause");
    }
  };
}

export function stopOnBun(): StoppedStdin | undefined {
  const canPause = !isBunBefore("1.3.0");
  if (canPause && !Bun.stdin.stream().locked) return undefined;
  const { stdin } = realProcess();
  const restart = canPause ? pause(stdin) : keepReading(stdin);
  // Bun stops only in its next tick, and starts again for any new consumer.
  return restart && { stdin, mayStillRead: true, restart };
}

export function watchForStartOnBun(listener: () => void): () => void {
  // The stream's state shows what it is doing only once the call that started it has returned.
  return beforeEachCall(
    Bun.stdin.stream(),
    "getReader",
    () => queueMicrotask(listener),
  );
}
