// @ts-nocheck: tests need no types
// Full-screen programs.

import {
  cbreakMode,
  hasTerminal,
  onResume,
  openTty,
  rawMode,
  readEvents,
  readKey,
  setMode,
  suspend,
  windowSize,
} from "@ttykit/termios";
import {
  cursorPosition,
  kittyFlags,
  query,
  terminalColors,
} from "@ttykit/termios/query";
import { brief } from "../support/events.ts";
import { cued, exit, linger, main, pid, say, sleep, spin } from "./common.ts";

const NO_WRAP = { enter: "\x1b[?7l", leave: "\x1b[?7h" };
const FULL = { altScreen: true, hideCursor: true, sequences: NO_WRAP };

function fail() {
  throw new Error("visible failure");
}

await main({
  async ends(how, guard = "hooks") {
    const mode = rawMode({ ...FULL, guard, isig: true });
    mode.write(`\x1b[H\x1b[31;7mdrawn by ${pid}.`);
    if (how === "busy") spin();
    await readKey();
    if (how === "dispose") mode.restore();
    if (how === "exit") exit(3);
    if (how === "throw") setTimeout(fail, 1);
    if (how === "reject") setTimeout(() => Promise.resolve().then(fail), 1);
  },
  async handledError() {
    const mode = rawMode(FULL);
    mode.write("drawn");
    if (globalThis.Deno) {
      addEventListener("error", (event) => event.preventDefault());
    } else globalThis.process.on("uncaughtException", () => {});
    setTimeout(fail, 1);
    await sleep(50);
    mode.write(" and kept");
    await readKey();
  },
  async shares() {
    const first = rawMode(FULL);
    using second = setMode({ altScreen: true, sequences: NO_WRAP });
    second.write("drawn");
    for await (const _ of readEvents({ mouse: true, kitty: true })) break;
    first.restore();
    second.write(" and kept");
    await readKey();
  },
  async away(how) {
    using mode = rawMode({ ...FULL, isig: true });
    using _resume = onResume(() => mode.write("redrawn"));
    mode.write("first");
    await readKey();
    if (how === "key") mode.write(" and kept");
    if (how === "suspend") suspend();
    if (how === "pause") {
      const pause = mode.pause();
      say("paused");
      await readKey();
      pause.close();
      mode.write("redrawn");
    }
    await readKey();
  },
  async oddText() {
    const leave = "%s %d \\n \\033 'a' \"b\" $HOME `id` é\r\nnext line\r\n";
    setMode({
      guard: "watchdog",
      sequences: { enter: `pid ${pid}.\r\n`, leave },
    });
    await linger();
  },
  async reports(kind, then) {
    using _mode = cbreakMode();
    const wanted = {
      mouse: { mouse: "motion" },
      kitty: { kitty: 3 },
      paste: { paste: true },
      theme: { theme: true },
    };
    const events = readEvents(wanted[kind]);
    const first = events.next();
    say("reading", pid);
    if (then === "busy") spin();
    await first;
    await events.return();
    if (then === "stay") await linger();
    if (then === "read") {
      say("next", brief(await readKey()), brief(await readKey()));
    }
  },
  async notices() {
    using _mode = cbreakMode({ altScreen: true });
    setTimeout(() => say("reading", pid), 1);
    for await (const event of readEvents({ resize: true, resume: true })) {
      if (event.type === "key") break;
      say(event);
    }
  },
  async lateNotices() {
    using _mode = cbreakMode();
    say("rows", windowSize().rows, "pid", pid, "end");
    for (let streams = 0; streams < 3; streams++) {
      await cued();
      for await (const event of readEvents({ resize: true })) {
        say("first", event.rows ?? event.key);
        break;
      }
    }
  },
  writes() {
    using tty = openTty();
    using mode = rawMode();
    tty.write("é".repeat(100_000));
    mode.write(new Uint8Array(300_000).fill(0x78));
    mode.write(`\r\nhas ${hasTerminal()}\r\n`);
  },
  async asks() {
    const patient = { timeout: 60_000 };
    const answers = await Promise.all([
      cursorPosition(patient),
      kittyFlags(patient),
      terminalColors(patient),
      query("\x1b[5n", patient).then((replies) =>
        replies.map((bytes) => [...bytes])
      ),
    ]);
    say(answers);
  },
});
