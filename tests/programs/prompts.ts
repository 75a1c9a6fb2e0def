// @ts-nocheck: tests need no types
// Programs on other people's packages, which know nothing of the library. They are run
// from a folder that has those packages.

import { args, cued, linger, pid, sleep } from "./common.ts";
import { LAST_STEPS } from "./last_steps.ts";

const [name, ending] = args;
const load = (name) => import(name);
const message = `ready ${pid}.`;

const PROGRAMS = {
  async Inquirer() {
    const { select } = await load("@inquirer/prompts");
    select({ message, choices: ["one", "two"] }).catch(() => {});
  },
  async clack() {
    const { select } = await load("@clack/prompts");
    select({ message, options: [{ value: "one" }, { value: "two" }] });
  },
  async "clack's spinner"() {
    (await load("@clack/prompts")).spinner().start(message);
  },
  async ora() {
    (await load("ora")).default(message).start();
  },
  async Ink() {
    const [{ render, Text, useInput }, { createElement, useEffect, useState }] =
      await Promise.all([load("ink"), load("react")]);
    render(createElement(() => {
      const [text, setText] = useState("");
      useInput(() => {});
      useEffect(() => setText(message), []);
      useEffect(() => {
        if (ending === "render") cued().then(() => setText(null));
      }, []);
      if (text === null) throw new Error(["visible", "failure"].join(" "));
      return createElement(Text, null, text);
    }));
  },
  async "Ink on a full screen"() {
    globalThis.process.stdout.write("\x1b[?1049h\x1b[?1000;1006h");
    await PROGRAMS.Ink();
  },
};

await PROGRAMS[name]();
await sleep(1);
// clack's spinner takes SIGTERM for a cancellation, and the program then goes on.
if (name === "clack's spinner") {
  globalThis.process.on("SIGTERM", () => globalThis.process.exit(1));
}
if (ending === "signal") linger();
else if (ending !== "render") cued().then(LAST_STEPS[ending]);
