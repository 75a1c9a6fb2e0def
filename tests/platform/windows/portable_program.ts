// @ts-nocheck: tests need no types
// The programs of ./portable_check.ts.

import { formatKey, openTerminal } from "@ttykit/termios/portable";
import process from "node:process";
import { say } from "./program_tools.ts";

const [kind, scenario] = process.argv.slice(2);
const terminal = await openTerminal({ native: kind === "native" });

const SCENARIOS = {
  async key() {
    using _mode = terminal.cbreakMode();
    say("kind", terminal.kind);
    say("key", formatKey(await terminal.readKey()));
  },
  async password() {
    say("password", await terminal.readPassword("Secret: "));
  },
  throws() {
    terminal.rawMode();
    setTimeout(() => JSON.parse("{"), 0);
  },
};

await SCENARIOS[scenario]();
