// @ts-nocheck: tests need no types
// Carries out the steps that tests/behaviour/auto/generated_test.ts has generated.

import { spawnSync } from "node:child_process";
import process from "node:process";
import { args, linger, pid, setRaw, sleep } from "./common.ts";
import { open, write } from "../support/libc.ts";

const [guarding, script] = args;
if (guarding === "auto") await import("@ttykit/termios/auto");

const terminal = open("/dev/tty");

/** Has the judge look at the screen. The library does not see this write. */
const askForLook = (name) => write(terminal, `\x1b_${name}\x1b\\`);

const STEPS = {
  stdout: (bytes) => process.stdout.write(Uint8Array.from(bytes)),
  stderr: (bytes) => process.stderr.write(Uint8Array.from(bytes)),
  log: (text) => console.log(text),
  error: (text) => console.error(text),
  child: (text) => spawnSync("printf", ["%s", text], { stdio: "inherit" }),
  raw: setRaw,
  look: () => askForLook("look"),
  async stop() {
    const continued = new Promise((done) => process.once("SIGCONT", done));
    const timer = setTimeout(() => process.exit(99), 60_000);
    process.kill(pid, "SIGTSTP");
    await continued;
    clearTimeout(timer);
    // A redraw that comes later than this is judged with the steps that follow.
    await sleep(20);
    askForLook("continued");
  },
  exit: (code) => process.exit(code),
  throw: () =>
    void setTimeout(() => {
      throw new Error(["visible", "failure"].join(" "));
    }),
  async signal(name) {
    process.kill(pid, name);
    await linger();
  },
};

for (const [name, value] of JSON.parse(script)) await STEPS[name](value);
