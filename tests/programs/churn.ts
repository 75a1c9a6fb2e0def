// @ts-nocheck: tests need no types
// Enters and leaves modes without end, in the manner that its argument names.

import { cbreakMode, noEcho, rawMode, readKey } from "@ttykit/termios";
import { isMainThread, Worker } from "node:worker_threads";
import { args, deno, linger, say } from "./common.ts";

const deadline = Date.now() + 60_000;

function cycle() {
  const [first, second] = [rawMode({ hideCursor: true }), noEcho()];
  first.restore();
  second.pause().close();
  second.restore();
}

const MANNERS = {
  plain: () => rawMode().restore(),
  nested: cycle,
  screen: () => cbreakMode({ altScreen: true }).restore(),
  polling: () => readKey({ timeout: 0 }),
};

if (isMainThread && args[0] === "worker") {
  new Worker(new URL(import.meta.url));
  await linger();
} else {
  // Deno then ends the process from another thread, while this one runs on.
  if (args[1] === "observed") {
    (deno?.addSignalListener ?? globalThis.process.on.bind(globalThis.process))(
      "SIGWINCH",
      () => {},
    );
  }
  const step = isMainThread ? MANNERS[args[0]] : cycle;
  // A signal that Deno has taken in before the first mode is beyond any guard.
  if (args[1] === "observed") await step();
  say("ready");
  while (Date.now() < deadline) {
    const waiting = step();
    if (waiting) await waiting;
  }
}
