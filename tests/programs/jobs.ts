// @ts-nocheck: tests need no types
// Programs to stop, continue and send to the background.

import {
  cbreakMode,
  noEcho,
  onResize,
  onResume,
  rawMode,
  readEvents,
  readKey,
  readKeySync,
  readPassword,
  setMode,
  suspend,
} from "@ttykit/termios";
import { spawnSync } from "node:child_process";
import { open, readOnce } from "../support/libc.ts";
import { cued, linger, main, pid, say, sleep, spin } from "./common.ts";

await main({
  async owner() {
    using mode = cbreakMode();
    let owned = true;
    say("ready", pid);
    for (let changes = 0; changes < 2; await sleep(5)) {
      if (mode.ownsTerminal === owned) continue;
      say("owns", owned = !owned);
      changes++;
    }
  },
  async keys(kind, guard = "hooks") {
    using _mode = (kind === "raw" ? rawMode : cbreakMode)({ guard });
    using _resume = onResume(() => say("resumed"));
    using _resize = onResize(({ rows }) => say("rows", rows));
    setTimeout(() => say("ready", pid), 1);
    for await (const event of readEvents({ paste: true, kitty: true })) {
      if (event.ctrlKey && event.key === "z") suspend();
      else if (event.key === "q") break;
      else say("key", event.key);
    }
  },
  async endsInBackground(how) {
    const mode = rawMode({ guard: how === "watchdog" ? how : "hooks" });
    say("ready", pid);
    suspend();
    noEcho().restore();
    await sleep(50);
    if (how === "restore") mode.restore();
    say("leaving");
  },
  async startsLate() {
    await cued();
    using _mode = rawMode();
    say("ready", pid);
    await readKey();
  },
  async afterMode() {
    {
      using _mode = cbreakMode();
      await sleep(1);
    }
    say("ready", pid);
    await cued();
    say("finished");
  },
  sync() {
    say("ready", pid);
    say("key", readKeySync().key);
  },
  blocking() {
    using _mode = rawMode({ isig: true });
    say("ready", pid);
    readOnce(open("/dev/tty"));
  },
  async spinner() {
    await cued();
    using _mode = setMode({ hideCursor: true });
    say("ready", pid);
    await readKey();
  },
  async draws() {
    using mode = rawMode({ altScreen: true });
    say("ready", pid);
    suspend();
    mode.write("background frame");
    say("went on");
    await readKey();
    mode.write("foreground frame");
  },
  async password() {
    say("ready", pid);
    say("got", await readPassword("Secret: "));
  },
  async editor() {
    using mode = rawMode();
    say("ready", pid);
    for await (const { key } of readEvents({ paste: true })) {
      if (key === "q") break;
      {
        using _pause = mode.pause();
        spawnSync("sh", [
          "-c",
          'echo "edi""ting"; read -r line; stty -echo ixany; echo "child got $line"',
        ], { stdio: "inherit" });
      }
      say("back");
    }
  },
  async busy() {
    cbreakMode({ altScreen: true });
    await sleep(1);
    say("ready", pid);
    spin();
  },
  async keepsWriting() {
    const mode = cbreakMode({ altScreen: true });
    using _resume = onResume(() => say("resumed"));
    say("ready", pid);
    // Each write catches up with the native guard, and so may be the first to notice `fg`.
    for (const end = Date.now() + 60_000; Date.now() < end; await sleep(1)) {
      mode.write("");
    }
  },
  async idle() {
    cbreakMode();
    await sleep(1);
    say("ready", pid);
    await linger();
  },
});
