// @ts-nocheck: tests need no types
// Programs that read in a loop, beside a timer.

import {
  cbreakMode,
  hasTerminal,
  readKey,
  readKeys,
  readKeySync,
  readPassword,
} from "@ttykit/termios";
import { query } from "@ttykit/termios/query";
import { writeFileSync } from "node:fs";
import process from "node:process";
import { cued, exit, main, say, spin } from "./common.ts";

const READS = {
  readKey,
  readKeySync,
  readPassword: () => readPassword(""),
  query: () => query("\x1b[5n"),
  readKeys: async () => (await readKeys().next()).value ?? null,
};

/** Does a millisecond of work after each `step`, and says how many steps a timer had to wait. */
async function workBeside(step) {
  let [steps, mostSteps] = [0, 0];
  const timer = setInterval(() => steps = 0, 10);
  for (let i = 0; i < 400; i++) {
    await step();
    spin(1);
    mostSteps = Math.max(mostSteps, ++steps);
  }
  clearInterval(timer);
  say("most steps", mostSteps);
}

await main({
  async afterHangUp(name, file) {
    process.on("SIGHUP", () => {});
    say("ready");
    await cued();
    const report = { reads: 0, ticks: 0, results: [] };
    const timer = setInterval(() => report.ticks++, 10);
    for (const end = Date.now() + 500; Date.now() < end; report.reads++) {
      const result = await READS[name]();
      if (!report.results.includes(result)) report.results.push(result);
    }
    clearInterval(timer);
    writeFileSync(file, JSON.stringify({ ...report, has: hasTerminal() }));
    exit(0);
  },
  async polling() {
    await workBeside(() => readKey({ timeout: 0 }));
  },
  async queued(how) {
    using _mode = cbreakMode();
    say("ready");
    // The keys are then in the library's own queue, not in the kernel's.
    if (how === "behind a query") await query("\x1b[5n");
    else await cued();
    const keys = readKeys();
    await workBeside(() => keys.next());
    await keys.return();
  },
});
