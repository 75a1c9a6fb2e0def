// Uses a mode in a Worker. The file is both the program and the Worker.

import { rawMode, readKey, suspend } from "@ttykit/termios";
import { spawnPty } from "@ttykit/termios/pty";
import {
  isMainThread,
  parentPort,
  Worker,
  workerData,
} from "node:worker_threads";
import { args, exit, linger, say } from "./common.ts";

if (isMainThread) {
  const worker = new Worker(new URL(import.meta.url), { workerData: args[0] });
  worker.on("message", () => setTimeout(() => exit(0), 50));
  if (args[0] === "watchdog") await linger();
} else {
  using _mode = rawMode({ guard: workerData });
  if (workerData === "hooks") {
    try {
      suspend();
    } catch (error) {
      say(error.message);
    }
    await using child = spawnPty("sh", { args: ["-c", "exit 4"] });
    say("child", (await child.status).code);
    say("key", (await readKey()).key);
  } else {
    say("waiting");
    await readKey();
    parentPort.postMessage("exit while I read");
    await readKey();
  }
}
