// @ts-nocheck: tests need no types
// Readers in a program whose child takes the foreground and ends without giving it back.

import {
  cbreakMode,
  readKey,
  readKeys,
  readKeySync,
  readPassword,
} from "@ttykit/termios";
import { spawnSync } from "node:child_process";
import { linger, main, pid, say } from "./common.ts";

const runShell = () =>
  spawnSync("bash", ["--norc", "-ic", "/bin/true"], { stdio: "inherit" });

const READS = {
  async key() {
    const key = readKey();
    say("ready", pid);
    say("got", (await key).key);
  },
  sync() {
    say("ready", pid);
    say("got", readKeySync().key);
  },
  async password() {
    say("got", (await readPassword(`ready ${pid}\n`)).length);
  },
};

await main({
  async inPause(read) {
    using mode = cbreakMode();
    {
      using _pause = mode.pause();
      runShell();
    }
    await READS[read]();
  },
  async inMode(read) {
    using _mode = cbreakMode();
    runShell();
    await READS[read]();
  },
  async inLoop() {
    setTimeout(() => say("press"), 1);
    for await (const { key } of readKeys()) {
      if (key !== "s") return say("got", key);
      runShell();
      setTimeout(() => say("ready", pid), 1);
    }
  },
  async beforeAnyMode(read) {
    runShell();
    await READS[read]();
  },
  // The job has been continued since it was last seen in the foreground.
  async afterStop() {
    using _mode = cbreakMode();
    spawnSync("sh", ["-c", `kill -CONT ${pid}`]);
    runShell();
    await READS.key();
  },
  async waits() {
    using _mode = cbreakMode();
    readKey();
    say("ready", pid);
    await linger();
  },
});
