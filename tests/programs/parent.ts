// @ts-nocheck: tests need no types
// Programs that have a pty of their own.

import { guardTerminal, rawMode, readKey } from "@ttykit/termios";
import { openPty, spawnPty } from "@ttykit/termios/pty";
import { libc } from "../support/libc.ts";
import { cued, main, pid, say, sleep } from "./common.ts";

await main({
  async unkillable(who) {
    const other = "setpriv --reuid=65534 sh -c 'echo $$.; exec sleep 100'";
    const start = who === "child" ? `exec ${other}` : `${other} & wait`;
    const child = spawnPty("sh", { args: ["-c", `trap "" HUP; ${start}`] });
    say("survivor", (await child.match(/(\d+)\./))[1]);
    await child.close();
    say("closed");
  },
  async timesOut() {
    await openPty().expect("x", { timeout: 20 }).catch(() =>
      console.log("late")
    );
  },
  async afterTheEnd() {
    using _mode = rawMode();
    await using child = spawnPty("true");
    await child.status;
    say("ready", pid);
    await cued();
    await child.interact();
    say("next", (await readKey()).key);
  },
  async unread() {
    await using child = spawnPty("head", {
      args: ["-c", "1000000", "/dev/zero"],
    });
    const interacting = child.interact();
    await sleep(500);
    // Nobody reads the terminal, so this shows that the thread runs all the same.
    libc.kill(pid, 15);
    await interacting;
  },
  async interact(script, how) {
    if (how === "guarded") guardTerminal();
    await using child = spawnPty("sh", {
      args: ["-c", script, String(pid)],
      answerQueries: true,
      // In canonical mode the kernel would drop what does not fit.
      settings: how === "stuck" ? { icanon: false, echo: false } : {},
    });
    if (how === "late") await child.expect("asked");
    if (how === "stuck") child.write("x".repeat(2 ** 20)).catch(() => {});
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
