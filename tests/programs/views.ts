// @ts-nocheck: tests need no types
// For Node: counts the views of C memory that the library makes, and those it lets go.

import { rawMode, readKey } from "@ttykit/termios";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { say, sleep } from "./common.ts";

const { process } = globalThis;
const [{ dlopen }, views] = [process, []];
process.dlopen = (addon, path) => {
  dlopen(addon, path);
  const { view } = addon.exports;
  addon.exports.view = (...args) => {
    const made = view(...args);
    views.push(new WeakRef(made));
    return made;
  };
};

{
  using _mode = rawMode();
  await readKey({ timeout: 1 });
}
await sleep(1);
setFlagsFromString("--expose-gc");
runInNewContext("gc")();
say("made", views.length, "freed", views.filter((one) => !one.deref()).length);
