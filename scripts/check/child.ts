// Enters a mode and never leaves it, so that only the guard can restore the terminal.

import { cbreakMode } from "@ttykit/termios";

cbreakMode();
console.log("ready");
// On Windows no other process can send a signal. The parent ends our stdin to ask for one.
await new Response(Deno.stdin.readable).text();
Deno.kill(Deno.pid, "SIGTERM");
