// Asks with prompt.ts, and needs no permission: deno run examples/ask_name.ts

import { openTerminal } from "@ttykit/termios/portable";
import { prompt } from "./prompt.ts";

using terminal = await openTerminal();
const name = terminal && await prompt(terminal, "Your name?");
console.log(`Hello, ${name ?? "stranger"}`);
