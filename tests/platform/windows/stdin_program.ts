// @ts-nocheck: tests need no types
// The programs of ./program.ts that also read `process.stdin`.

import * as T from "@ttykit/termios";
import { once } from "node:events";
import process from "node:process";
import { createInterface } from "node:readline/promises";
import { linger, say, sleep } from "./program_tools.ts";

/** Returns once the runtime's thread is waiting in its read. */
async function showStdin() {
  process.stdin.on("data", (data) => say("stdin", String(data)));
  await sleep(300);
}

export const STDIN_SCENARIOS = {
  async besideStdin(how) {
    if (how === "raw") process.stdin.setRawMode(true);
    await showStdin();
    const reading = Promise.resolve().then(async () => {
      const keys = [];
      for await (const { key } of T.readKeys()) {
        if (keys.push(key) === 3) return keys;
      }
    });
    await sleep(200);
    say("reading");
    say("keys", await reading);
    await linger();
  },
  async afterLineRead(reader) {
    await showStdin();
    say("reading");
    const result = reader === "readPassword"
      ? await T.readPassword("")
      : (await T[reader]({ timeout: 20_000 }))?.key;
    await sleep(300);
    say("result", result);
    await linger();
  },
  async rawStdin() {
    await showStdin();
    // A key would end the line, so the judge's cue is a change of the window.
    await new Promise((resolve) => {
      const resizing = T.onResize(() => resolve(resizing.close()));
      say("waiting");
    });
    const mode = T.rawMode();
    await sleep(300);
    say("raw");
    await once(process.stdin, "data");
    await sleep(300);
    mode.restore();
    await sleep(300);
    say("restored");
    await linger();
  },
  async afterQuestion() {
    const lines = createInterface({ input: process.stdin });
    const asking = lines.question("");
    say("asking");
    say("answers", [await asking, await T.readPassword("Secret: ")]);
  },
  async cbreakStdin() {
    using _mode = T.cbreakMode();
    say("reading");
    let text = "";
    for await (const chunk of process.stdin) {
      text += chunk;
      if (text.endsWith("q")) break;
    }
    say("stdin", text);
  },
};
