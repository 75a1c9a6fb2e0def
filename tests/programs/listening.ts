// @ts-nocheck: tests need no types
// A program that listens for the signals that the library listens for too.

import { cbreakMode, onResize } from "@ttykit/termios";
import { openTerminal } from "@ttykit/termios/portable";
import { spawnPty } from "@ttykit/termios/pty";
import process from "node:process";
import { cued, linger, main, say, sleep } from "./common.ts";

const USES = {
  async "a mode"() {
    using _mode = cbreakMode();
    await sleep(1);
  },
  "onResize": () => onResize(() => {}).close(),
  async "a portable mode"() {
    using terminal = await openTerminal({ native: false });
    using _mode = terminal.rawMode();
    using _listener = terminal.onResize(() => {});
    await sleep(1);
  },
  async "spawnPty"() {
    await using child = spawnPty("true");
    await child.status;
  },
};

await main({
  async after(use, ...signals) {
    let isReady = false;
    for (const signal of signals) {
      process.on(signal, () => isReady && say("heard", signal));
    }
    await USES[use]();
    isReady = true;
    say("ready");
    await linger();
  },
  async flooded(kind) {
    let hasHeard = false;
    process.on("SIGINT", () => hasHeard = true);
    using terminal = await openTerminal({ native: kind === "native" });
    using _mode = terminal.cbreakMode();
    say("ready");
    await cued();
    say("heard", hasHeard);
  },
  async removes(kind) {
    const listener = () => {};
    process.on("SIGTERM", listener);
    using terminal = await openTerminal({ native: kind === "native" });
    using _mode = terminal.cbreakMode({ hideCursor: true });
    process.off("SIGTERM", listener);
    say("ready");
    await linger();
  },
  async resized() {
    using _mode = cbreakMode();
    // On an old Bun, the signal is lost from this listener's removal to the end of that turn.
    process.once("SIGWINCH", () => setTimeout(() => say("heard once")));
    using _listener = onResize(({ rows }) => say("rows", rows));
    say("ready");
    await linger();
  },
});
