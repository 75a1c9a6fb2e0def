// @ts-nocheck: tests need no types
// Reads while the clock stands still, as it does under @sinonjs/fake-timers.

import { readEvents, readKey, readKeySync } from "@ttykit/termios";
import { args, say } from "./common.ts";

if (args[0] === "method") performance.now = () => 0;
else globalThis.performance = { now: () => 0 };
Date.now = () => 0;

say("sync", readKeySync({ timeout: 50 }));
say("events", await readEvents({ mouse: true, timeout: 10 }).next());
say("got", (await readKey()).key);
