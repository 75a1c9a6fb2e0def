// @ts-nocheck: tests need no types
import { spawnPty } from "@ttykit/termios/pty";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { buffer } from "node:stream/consumers";
import { libc } from "./libc.ts";
import { within } from "./session.ts";

export const sh = (script, options = {}) =>
  spawnPty("sh", { args: ["-c", script], ...options });

/** All that is left of a child's output. */
export async function rest(child) {
  // On Node 22.3, a Response's arrayBuffer() can be the whole pool that holds its bytes.
  return new Uint8Array(await within(buffer(child.readable)));
}

export const textOf = async (child) =>
  new TextDecoder().decode(await rest(child));

/** Runs a shell script that reads and writes `fd`, until the result is disposed of. */
export function scriptOn(fd, script) {
  const child = spawn("sh", ["-c", script], {
    stdio: [fd, fd, "ignore"],
    detached: true,
  });
  const ended = once(child, "exit");
  return {
    async [Symbol.asyncDispose]() {
      libc.kill(-child.pid, constants.signals.SIGKILL);
      await within(ended);
    },
  };
}
