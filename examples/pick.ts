// A fuzzy picker. It reads lines from stdin and prints the one that you choose. It needs picker.ts.
//
//   ls | deno run --allow-ffi examples/pick.ts | xargs echo

import { suspend } from "@ttykit/termios";
import { openTerminal } from "@ttykit/termios/portable";
import process from "node:process";
import { text } from "node:stream/consumers";
import { pick } from "./picker.ts";

using terminal = await openTerminal();
if (process.stdin.isTTY || !terminal) {
  console.error("Usage, from a terminal: ls | pick");
  process.exit(2);
}
const lines = (await text(process.stdin)).split("\n").filter(Boolean);
const choice = await pick(terminal, lines, suspend);
if (choice === undefined) process.exitCode = 1;
else console.log(choice);
