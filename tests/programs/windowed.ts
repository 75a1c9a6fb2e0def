// @ts-nocheck: tests need no types
// Programs for a real terminal emulator. They report to the file $LOG.

import {
  formatKey,
  matchesKey,
  rawMode,
  readEvents,
  suspend,
} from "@ttykit/termios";
import {
  cursorPosition,
  kittyFlags,
  query,
  terminalCapabilities,
  terminalColors,
} from "@ttykit/termios/query";
import { appendFileSync } from "node:fs";
import process from "node:process";
import { main, pid, spin } from "./common.ts";

const PATIENT = { timeout: 20_000 };

const log = (line) => appendFileSync(process.env.LOG, `${line}\n`);

/** The emulator's own account of its modes. */
async function state(label = "state") {
  const onOrOff = async (mode) => {
    const [reply] = await query(`\x1b[?${mode}$p`, PATIENT);
    return {
      1: "on",
      2: "off",
    }[/;(\d)/.exec(new TextDecoder().decode(reply))[1]];
  };
  const [screen, cursor, mouse] = await Promise.all(
    [1049, 25, 1006].map(onOrOff),
  );
  log(
    `${label} screen ${screen}, cursor ${cursor}, mouse ${mouse}, kitty ${await kittyFlags(
      PATIENT,
    )}`,
  );
}

async function logReplies(request) {
  const replies = await query(request, PATIENT);
  log(
    `ready ${
      JSON.stringify(replies.map((reply) => new TextDecoder().decode(reply)))
    }`,
  );
}

await main({
  state,
  async full(order) {
    const enter = () => rawMode({ altScreen: true, hideCursor: true });
    if (order === "screen first") enter();
    setTimeout(() => {
      if (order === "reader first") enter();
      log("ready");
    }, 1);
    for await (
      const event of readEvents({ mouse: true, kitty: 3, resume: true })
    ) {
      if (event.type === "resume") log("resume");
      if (event.type === "mouse" || matchesKey(event, "q")) break;
      if (matchesKey(event, "ctrl+z")) suspend();
      if (matchesKey(event, "s")) await state("inside:");
      if (matchesKey(event, "c")) setTimeout(() => JSON.parse("{"), 0);
      if (matchesKey(event, "t")) {
        process.kill(pid, "SIGTERM");
        spin();
      }
    }
  },
  async ask() {
    log(
      `ready ${
        JSON.stringify([
          await cursorPosition(PATIENT),
          await terminalColors(PATIENT),
        ])
      }`,
    );
  },
  async keys(options, request) {
    using _mode = rawMode();
    setTimeout(() => request ? logReplies(request) : log("ready"), 1);
    for await (const event of readEvents(JSON.parse(options))) {
      if (/^(Shift|Control|Alt|CapsLock)$/.test(event.key)) continue;
      if (matchesKey(event, "q")) break;
      log(`key ${formatKey(event)} ${event.text}`);
    }
  },
  async paste(base64) {
    using _mode = rawMode();
    // The query ends when the outer terminal has answered, so it has the text by then.
    setTimeout(async () => {
      await query(`\x1bPtmux;\x1b\x1b]52;c;${base64}\x07\x1b\\`, PATIENT);
      log("ready");
    }, 1);
    for await (const event of readEvents({ extendedKeys: true, paste: true })) {
      if (event.type === "paste") {
        return log(`paste ${JSON.stringify(event.text)}`);
      }
    }
  },
  async theme() {
    setTimeout(() => log("ready"), 1);
    for await (const event of readEvents({ theme: true })) {
      if (matchesKey(event, "q")) break;
      if (event.type === "theme") log(`theme ${event.dark ? "dark" : "light"}`);
    }
  },
  query: logReplies,
  async clipboard(size) {
    const text = btoa("x".repeat(size));
    using mode = rawMode();
    mode.write(`\x1b]52;c;${text}\x07`);
    const replies = await query("\x1b]52;c;?\x07", PATIENT);
    log(
      `ready ${
        replies.map((reply) => new TextDecoder().decode(reply).includes(text))
      }`,
    );
  },
  async capabilities() {
    const { name, ...features } = await terminalCapabilities(PATIENT);
    const found = Object.keys(features).filter((one) => features[one]);
    const position = await cursorPosition(PATIENT);
    log(
      `ready ${
        JSON.stringify([name?.match(/\w+/)[0] ?? null, found, position])
      }`,
    );
  },
  async flags() {
    log(
      `ready ${
        JSON.stringify([
          await kittyFlags(PATIENT),
          await cursorPosition(PATIENT),
        ])
      }`,
    );
  },
});
