// @ts-nocheck: tests need no types
// Programs that have a pty of their own.

import { guardTerminal } from "@ttykit/termios";
import { openPty, spawnPty } from "@ttykit/termios/pty";
import { main, pid, say } from "./common.ts";

await main({
  async timesOut() {
    await openPty().expect("x", { timeout: 20 }).catch(() =>
      console.log("late")
    );
  },
  async interact(script, how) {
    if (how === "guarded") guardTerminal();
    await using child = spawnPty("sh", {
      args: ["-c", script, String(pid)],
      answerQueries: true,
    });
    const onOutput = how === "throws" ? () => JSON.parse("{") : undefined;
    say(
      "ended",
      await child.interact({ onOutput }).then(
        ({ code }) => code,
        ({ name }) => name,
      ),
    );
  },
});
