// @ts-nocheck: tests need no types
// Uses a mode in a Worker. The file is both the program and the Worker.

import { cbreakMode, rawMode, readKey, suspend } from "@ttykit/termios";
import { spawnPty } from "@ttykit/termios/pty";
import {
  isMainThread,
  parentPort,
  Worker,
  workerData,
} from "node:worker_threads";
import { args, exit, linger, say } from "./common.ts";

if (isMainThread) {
  const [scenario, guard, main] = args;
  if (main === "mode") cbreakMode({ intr: "%" });
  if (main === "listener") {
    globalThis.process.on("SIGTERM", () => say("handled"));
  }
  const worker = new Worker(new URL(import.meta.url), {
    workerData: [scenario, guard],
  });
  worker.on("message", async () => {
    if (scenario === "terminated") await worker.terminate();
    setTimeout(() => exit(0), 50);
  });
  if (scenario !== "works") await linger();
} else {
  const [scenario, guard] = workerData;
  using _mode = rawMode({ guard, hideCursor: true });
  if (scenario === "works") {
    try {
      suspend();
    } catch (error) {
      say(error.message);
    }
    await using child = spawnPty("sh", { args: ["-c", "exit 4"] });
    await child.interact().catch((error) => say(error.message));
    say("child", (await child.status).code);
    say("key", (await readKey()).key);
  } else {
    say("waiting");
    await readKey();
    parentPort.postMessage("exit while I read");
    await readKey();
  }
}
