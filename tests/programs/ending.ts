// @ts-nocheck: tests need no types
// Enters a mode and ends in one of many ways.

import {
  cbreakMode,
  rawMode,
  readEvents,
  readKeySync,
  setMode,
} from "@ttykit/termios";
import { open, readOnce } from "../support/libc.ts";
import { exit, linger, main, say, setRaw, sleep, spin } from "./common.ts";

/** No `using` here: only the guard can restore. */
function enter(guard) {
  if (guard === "runtime") setRaw(true);
  else if (guard === "reports") readEvents({ paste: true, mouse: true }).next();
  else if (guard === "watched reports") {
    readEvents({ paste: true, mouse: true, guard: "watchdog" }).next();
  } else if (guard !== "nothing") return rawMode({ guard });
}

function fail() {
  throw new Error("first line\nsecond line");
}

const ENDINGS = {
  return() {},
  exit: () => exit(3),
  throw: fail,
  timer: () => setTimeout(fail, 1),
  rejection: () => setTimeout(() => Promise.resolve().then(fail), 1),
  async signal() {
    await sleep(1);
    say("waiting");
    await linger();
  },
  busy() {
    say("waiting");
    spin();
  },
  async busyLater() {
    await sleep(1);
    say("waiting");
    spin();
  },
};

await main({
  async end(guard, ending) {
    enter(guard);
    say("entered");
    await ENDINGS[ending]();
  },
  listenerThrows(guard, event, order) {
    const listen = () =>
      event === "error"
        ? addEventListener(event, fail)
        : globalThis.process.on(event, fail);
    if (order === "before") listen();
    enter(guard);
    if (order === "after") listen();
    ENDINGS[event === "unhandledRejection" ? "rejection" : "timer"]();
  },
  block(how) {
    const mode = cbreakMode();
    say("waiting");
    if (how === "loop") spin();
    else readOnce(mode.fd);
  },
  slowed() {
    setMode({ speed: 56780 });
    ENDINGS.busy();
  },
  async blockAfterMode() {
    {
      using _mode = cbreakMode();
      await sleep(1);
    }
    say("waiting");
    spin();
  },
  async readSyncLater() {
    using _mode = cbreakMode();
    await sleep(1);
    say("waiting");
    readKeySync();
  },
  async secondTerminal(path) {
    rawMode();
    rawMode({ fd: open(path) });
    await ENDINGS.signal();
  },
  async watchdogEnded() {
    const mode = rawMode({ guard: "watchdog" });
    say("watched");
    readOnce(0);
    mode.restore();
    await ENDINGS.signal();
  },
  async thenRaw(api) {
    setMode({ guard: "watchdog" });
    if (api === "own") setRaw(true);
    else globalThis.process.stdin.setRawMode(true);
    say("waiting");
    await linger();
  },
  async watchdogOnTop() {
    cbreakMode({ intr: "%", eol2: null, time: 3, speed: 300, tabdly: 3 });
    await sleep(1);
    rawMode({ guard: "watchdog" });
    rawMode({ tostop: true });
    await ENDINGS.busyLater();
  },
  async watchdogInCbreak() {
    cbreakMode({ guard: "watchdog" });
    await ENDINGS.busyLater();
  },
  async watchdogPaused() {
    rawMode({ guard: "watchdog" }).pause();
    await ENDINGS.signal();
  },
});
