// @ts-nocheck: tests need no types
// Readers beside the runtime's own stdin stream.

import { readKeys, readKeySync, readPassword } from "@ttykit/termios";

import { isNonblocking } from "../support/libc.ts";
import { main, say, sleep } from "./common.ts";

// Importing node:process would create the stream.
const { process } = globalThis;

/** Between two reads, a stream that has a listener may read. So that case has no `pause`. */
async function readFive(pause = 30) {
  let text = "";
  setTimeout(() => say("reading"), 20);
  for await (const { key } of readKeys()) {
    if ((text += key).length === 5) break;
    if (pause > 0) await sleep(pause);
  }
  say("got", text);
}

async function openLines() {
  const { createInterface } = await import("node:readline/promises");
  return () => createInterface(process.stdin, process.stdout);
}

/** The child makes the descriptor blocking again. */
async function runChild() {
  const { execSync } = await import("node:child_process");
  execSync("true", { stdio: "inherit" });
}

async function askTown(lines) {
  say("lives in", await lines.question("Town? "));
  lines.close();
  process.exit(0);
}

await main({
  async keysAfterChild() {
    process.stdin.on("data", () => {});
    await sleep(20);
    await runChild();
    await readFive(0);
    process.exit(0);
  },
  async keysBeforeListener() {
    await import("node:process");
    setTimeout(() => process.stdin.on("data", () => {}), 10);
    await readFive(0);
    process.exit(0);
  },
  async keysSync() {
    process.stdin.on("data", () => {});
    await sleep(20);
    say("reading");
    say("got", Array.from({ length: 5 }, () => readKeySync().key).join(""));
    process.exit(0);
  },
  async passwordAfterChild() {
    const lines = (await openLines())();
    await sleep(20);
    await runChild();
    say("got", (await readPassword("Secret: go")).length);
    await askTown(lines);
  },
  async passwordBeforeReadline() {
    const secret = readPassword("Secret: ");
    await sleep(20);
    const lines = (await openLines())();
    await sleep(20);
    say("go");
    say("got", (await secret).length);
    await askTown(lines);
  },
  // Closing readline ends its raw mode, which would turn echo on.
  async passwordBeforeClose() {
    const open = await openLines();
    const lines = open();
    await sleep(20);
    const secret = readPassword("Secret: ");
    await sleep(20);
    lines.close();
    say("go");
    say("got", (await secret).length);
    await askTown(open());
  },
  async abortedInLoop() {
    const lines = (await openLines())();
    const controller = new AbortController();
    setTimeout(() => say("reading"), 20);
    try {
      for await (const _ of readKeys({ signal: controller.signal })) {
        controller.abort();
      }
    } catch (error) {
      say(error.name);
    }
    await askTown(lines);
  },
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
