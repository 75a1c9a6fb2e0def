// @ts-nocheck: tests need no types
// Makes an ordinary mistake six calls deep. The first argument says whether ./auto is imported.

import fs from "node:fs";
import process from "node:process";
import { args, deno, say } from "./common.ts";

const [guarding, mistake, ending] = args;

const MISTAKES = {
  appendFileSync: () => fs.appendFileSync("no/such/file", "x"),
  writeFileSync: () => fs.writeFileSync("no/such/file", "x"),
  writeSync: () => fs.writeSync(999, "x"),
  writeFile: () => fs.writeFile("file", 5, () => {}),
  write: () => process.stdout.write(5),
  kill: () => process.kill(2 ** 22 + 1),
  listener: () =>
    deno ? deno.addSignalListener("SIGKILL", say) : process.on("exit", 5),
  construct: () => new console.log("printed"),
  trace: () => console.trace("traced"),
};

function descend(depth) {
  // The brackets keep this from being a tail call, whose frame Bun would drop.
  return [depth > 1 ? descend(depth - 1) : MISTAKES[mistake]()];
}

if (guarding === "auto") await import("@ttykit/termios/auto");
setTimeout(() => {
  if (ending === "uncaught") return void descend(6);
  try {
    descend(6);
  } catch (error) {
    say(error.stack);
  }
});
