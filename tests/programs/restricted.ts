// @ts-nocheck: tests need no types
// Waits for keys where Node refuses the library's socket, and counts what that leaves behind.

import { readKey } from "@ttykit/termios";
import { readdirSync } from "node:fs";
import net from "node:net";
import { args, say } from "./common.ts";

const counts = () =>
  ["fd", "task"].map((what) => readdirSync(`/proc/self/${what}`).length);

// The first wait starts what lasts for good: the guard's thread, and perhaps the pool.
await readKey({ timeout: 20 });
const before = counts();
if (args[0] === "broken") {
  net.Socket = function () {
    throw new Error("no socket");
  };
}
const results = new Set();
for (let i = 0; i < 5; i++) {
  results.add(await readKey({ timeout: 20 }).catch(({ message }) => message));
}
say("results", [...results], "left", counts().map((now, i) => now - before[i]));
if (args[0] !== "broken") say("key", (await readKey()).key);
