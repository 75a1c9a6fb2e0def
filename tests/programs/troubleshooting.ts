// @ts-nocheck: tests need no types
// The mistakes that docs/troubleshooting.md describes, each beside its cure.

import {
  cbreakMode,
  formatKey,
  hasTerminal,
  matchesKey,
  noEcho,
  rawMode,
  readEvents,
  readKey,
  readKeys,
  readKeySync,
  readPassword,
} from "@ttykit/termios";
import { spawnPty } from "@ttykit/termios/pty";
import { cursorPosition } from "@ttykit/termios/query";
import { spawnSync } from "node:child_process";
import { readSync } from "node:fs";
import { emitKeypressEvents } from "node:readline";
import { setTimeout } from "node:timers";
import { cued, exit, linger, main, pid, say, setRaw, sleep } from "./common.ts";

/** Importing node:process would open stdin on Node, and make it non-blocking. */
const { process } = globalThis;

const LISTENER_EXIT_CODE = 3;
const FRAME_MILLISECONDS = 16;

const MODES = {
  "no mode": () => undefined,
  "raw mode": () => rawMode(),
  "raw mode with opost": () => rawMode({ opost: true }),
  "raw mode with isig": () => rawMode({ isig: true }),
  "cbreak mode": () => cbreakMode(),
  "paused raw mode": () => {
    const mode = rawMode();
    mode.pause();
    return mode;
  },
  "the runtime's raw mode": () => {
    setRaw(true);
    return { [Symbol.dispose]: () => setRaw(false) };
  },
};

const sayKey = (key) => say("key", key ? formatKey(key) : "null");

/** The first two loops exit at "q", so that the event loop never runs. */
const LOOPS = {
  "readKeySync"() {
    for (;;) {
      const key = readKeySync();
      sayKey(key);
      if (matchesKey(key, "q")) exit(0);
    }
  },
  "fs.readSync"() {
    const byte = new Uint8Array(1);
    for (;;) {
      try {
        readSync(0, byte);
      } catch (error) {
        if (error.code === "EINTR") continue;
        throw error;
      }
      const character = String.fromCharCode(byte[0]);
      say("key", character);
      if (character === "q") exit(0);
    }
  },
  async "readKeys"() {
    for await (const key of readKeys()) sayKey(key);
  },
  "readKeySync until null"() {
    for (let key = readKeySync(); key; key = readKeySync()) sayKey(key);
  },
  async "readKeySync with a timer"() {
    for (;;) {
      readKeySync({ timeout: 0 });
      await sleep(FRAME_MILLISECONDS);
    }
  },
};

await main({
  lines(modeName) {
    using _mode = MODES[modeName]();
    console.log("one\ntwo\nthree");
  },

  async keysUntil(shortcut, modeName) {
    using _mode = MODES[modeName]();
    say("ready");
    for await (const key of readKeys()) {
      sayKey(key);
      if (matchesKey(key, shortcut)) break;
    }
  },

  async extendedKey() {
    using _mode = cbreakMode();
    say("ready");
    for await (const key of readEvents({ extendedKeys: true })) {
      sayKey(key);
      break;
    }
  },

  async listener(signal, loopName) {
    process.on(signal, () => exit(LISTENER_EXIT_CODE));
    using _mode = cbreakMode();
    say("ready");
    await LOOPS[loopName]();
  },

  async twoReads(modeName) {
    using _mode = MODES[modeName]();
    const first = readKey();
    say("ready");
    await first;
    say("busy");
    await cued();
    sayKey(await readKey());
  },

  async readAfter(how) {
    if (how === "race") await Promise.race([readKey(), sleep(1)]);
    else await readKey({ timeout: 1 });
    say("timed out");
    try {
      sayKey(await readKey());
    } catch (error) {
      say(String(error));
    }
  },

  ask(functionName, modeName) {
    using _mode = MODES[modeName]();
    say("answer", [globalThis[functionName]("Sure?")]);
  },

  async killed(guard) {
    using _mode = rawMode({ guard });
    say("ready", pid);
    await linger();
  },

  update(how) {
    if (how === "checked" && !hasTerminal()) return console.log("default");
    try {
      rawMode().restore();
    } catch (error) {
      console.log(String(error));
    }
  },

  permission(modeName) {
    using _mode = MODES[modeName]();
    say("home", Deno.env.get("HOME"));
  },

  async restoreInFinally() {
    const mode = rawMode();
    try {
      say("ready");
      await readKey();
    } finally {
      mode.restore();
    }
  },

  /** A test that wants to type "y" into `command`. */
  async typeInto(how, command, ...args) {
    if (how === "pipe") {
      spawnSync(command, args, { input: "y" });
      return;
    }
    await using child = spawnPty(command, { args });
    await child.expect("ready", { timeout: 60_000 });
    await child.press("y");
    say((await child.wait({ timeout: 60_000 })).output);
  },

  async keypress() {
    say("starting");
    await cued();
    emitKeypressEvents(process.stdin);
    process.stdin.setRawMode(true);
    process.stdin.on("keypress", (_, key) => {
      say("name", key.name);
      process.stdin.setRawMode(false);
      exit(0);
    });
    say("ready");
  },

  /** Discards type-ahead, as getpass does. */
  async password() {
    say("starting");
    await cued();
    using _mode = noEcho({ when: "flush" });
    say("password", [await readPassword("Password: ")]);
  },

  async position(timeout) {
    say("position", await cursorPosition({ timeout: Number(timeout) }));
  },

  async leaveChild(how) {
    const child = spawnPty("cat");
    if (how === "closed") await child.close();
    // This timer fires only if something else keeps the process alive.
    else setTimeout(() => say("still running"), 200).unref();
  },
});
