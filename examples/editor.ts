// Hands the terminal to $EDITOR and takes it back.
// On Deno it also needs --allow-run, --allow-env and --allow-read.

import { matchesKey, rawMode, readKey } from "@ttykit/termios";
import { spawnSync } from "node:child_process";

using mode = rawMode({ opost: true });
for (;;) {
  console.log("Press e to edit, or any other key to quit.");
  if (!matchesKey(await readKey(), "e")) break;
  using _pause = mode.pause();
  spawnSync("sh", ["-c", "${EDITOR:-vi} </dev/tty"], { stdio: "inherit" });
}
