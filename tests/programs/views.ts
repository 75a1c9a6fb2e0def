// @ts-nocheck: tests need no types
// For Node: counts the views of C memory that the library makes, and those it lets go.

import { rawMode, readKey } from "@ttykit/termios";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { say, sleep } from "./common.ts";

const { cache } = createRequire(import.meta.url);
const native = Object.values(cache)
  .find(({ id }) => id.endsWith("koffi.node")).exports;
const [{ view }, views] = [native, []];
native.view = (...args) => {
  const made = view(...args);
  views.push(new WeakRef(made));
  return made;
};

{
  using _mode = rawMode();
  await readKey({ timeout: 1 });
}
await sleep(1);
setFlagsFromString("--expose-gc");
runInNewContext("gc")();
say("made", views.length, "freed", views.filter((one) => !one.deref()).length);
