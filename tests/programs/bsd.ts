// @ts-nocheck: tests need no types
// Programs that meet the ways in which macOS and FreeBSD differ.

import { cbreakMode, rawMode, readKey, setMode } from "@ttykit/termios";
import { writeFileSync } from "node:fs";
import process from "node:process";
import { linger, main, say } from "./common.ts";

await main({
  async pendingInput() {
    // Leaving raw mode sets PENDIN, as a shell's line editor does.
    rawMode().restore();
    cbreakMode({ guard: "watchdog" });
    say("reading");
    await readKey();
    say("waiting");
    await linger();
  },
  async flowControl() {
    setMode({ crtscts: true, min: 12, erase: 200 });
    cbreakMode({ guard: "watchdog" });
    say("waiting");
    await linger();
  },
  async hungUp(file) {
    process.on("SIGHUP", () => {});
    const key = readKey();
    say("reading");
    writeFileSync(file, `got ${await key.catch((error) => error.stack)}`);
  },
});
