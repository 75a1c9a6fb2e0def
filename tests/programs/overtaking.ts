// @ts-nocheck: tests need no types
import { constants } from "node:os";
import process from "node:process";
import { libc } from "../support/libc.ts";
import { linger, pid, say, sleep } from "./common.ts";

export const ignore = () => {};

/** Sends `signal` to a listener that goes before it can run, ten times, and then to none. */
export async function overtakeRemovals(signal) {
  say("entered");
  for (let i = 0; i < 10; i++) {
    if (process.listenerCount(signal) === 0) process.on(signal, ignore);
    libc.kill(pid, constants.signals[signal]);
    process.off(signal, ignore);
    await sleep(1);
  }
  libc.kill(pid, constants.signals[signal]);
  await linger();
}
