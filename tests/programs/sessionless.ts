// @ts-nocheck: tests need no types
// A program with no controlling terminal.

import { hasTerminal, rawMode, readKey, readPassword } from "@ttykit/termios";
import { main } from "./common.ts";

await main({
  async ask() {
    const isThere = hasTerminal();
    const password = await readPassword("Secret: ");
    using mode = rawMode({ hideCursor: true });
    mode.write(`${isThere} ${password.length}, now a key\r\n`);
    mode.write(`key ${(await readKey()).key}\r\n`);
  },
});
