// @ts-nocheck: tests need no types
// Readers beside the runtime's own stdin stream.

import { readKeys, readPassword } from "@ttykit/termios";

import { isNonblocking } from "../support/libc.ts";
import { main, say, sleep } from "./common.ts";

// Importing node:process would create the stream.
const { process } = globalThis;

async function readFive() {
  let text = "";
  setTimeout(() => say("reading"), 20);
  for await (const { key } of readKeys()) {
    if ((text += key).length === 5) break;
    await sleep(30);
  }
  say("got", text);
}

await main({
  // What Ink leaves behind.
  async abandoned() {
    const drain = () => process.stdin.read();
    process.stdin.setRawMode(true).on("readable", drain);
    await sleep(20);
    process.stdin.setRawMode(false).off("readable", drain).unref();
    await readFive();
  },
  async consumed(event) {
    process.stdin.on(event, (data = process.stdin.read()) => {
      say("stdin got", String(data).trim());
      process.exit(0);
    });
    await sleep(20);
    say("got", await readPassword("Secret: "));
  },
  async pausedMeanwhile() {
    process.stdin.on("data", () => {});
    await sleep(20);
    setTimeout(() => process.stdin.pause(), 10);
    await readFive();
  },
  async untouched() {
    await readFive();
    say("non-blocking", isNonblocking(0));
  },
  async readline() {
    const { createInterface } = await import("node:readline/promises");
    const lines = createInterface(process.stdin, process.stdout);
    const name = await lines.question("Name? ");
    say("got", name, (await readPassword("Secret: ")).length);
    say("lives in", await lines.question("Town? "));
    lines.close();
    process.exit(0);
  },
  async repl() {
    (await import("node:repl")).start("repl> ").context.readPassword =
      readPassword;
  },
});
