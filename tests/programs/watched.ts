// @ts-nocheck: tests need no types
// Says what settings it finds, and then waits in a mode to be restarted.

import { rawMode, readKey } from "@ttykit/termios";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { linger, say } from "./common.ts";

export async function start(version) {
  const { stdout } = spawnSync("sh", ["-c", "stty -g </dev/tty"], {
    encoding: "utf8",
  });
  say("version", version, "found", stdout.trim());
  const { GUARD: guard = "hooks", THEN: then = "read" } = process.env;
  rawMode({ guard, altScreen: true, isig: true });
  say("waiting");
  if (then === "stall") await new Promise(() => {});
  if (then === "read") say("key", (await readKey()).key);
  await linger();
}
