// @ts-nocheck: tests need no types
import {
  cbreakMode,
  formatKey,
  rawMode,
  readEvents,
  readKey,
  readKeys,
  readKeySync,
  readPassword,
} from "@ttykit/termios";
import { cursorPosition, query } from "@ttykit/termios/query";
import process from "node:process";
import { openDescriptors, readOnce } from "../support/libc.ts";
import { cued, exit, main, say, sleep, spin } from "./common.ts";

const ABANDON = {
  timeout: () => readKey({ timeout: 30 }),
  abort: () => readKey({ signal: AbortSignal.timeout(30) }).catch(() => {}),
  async break() {
    for await (const _ of readKeys()) break;
  },
};

await main({
  async flushAfterQuery() {
    await cursorPosition();
    using _mode = cbreakMode({ when: "flush" });
    say("Sure?");
    say("got", (await readKey()).key);
  },
  async countsDescriptors() {
    await readKey({ timeout: 0 });
    const before = openDescriptors().length;
    for (let i = 0; i < 5; i++) await readKey({ timeout: 0 });
    say("grew by", openDescriptors().length - before);
  },
  async abandon(how) {
    say("reading");
    await ABANDON[how]();
  },
  async pending(how) {
    readKey();
    await sleep(50);
    if (how === "exit") exit(5);
    throw new Error("while reading");
  },
  async names(asks) {
    using _mode = asks && rawMode({ opost: true });
    if (asks) say("asked", await query("\x1b[9x", { timeout: 60_000 }));
    const names = [];
    for await (const key of readKeys()) {
      if (key.text === ".") break;
      names.push(formatKey(key));
    }
    say(`got ${names.join(" ")}.`);
  },
  atExit() {
    process.on("exit", () => void readKey());
    exit(5);
  },
  async sync(when) {
    if (when === "signal-exit") (await import(when)).onExit(() => {});
    if (when === "later") await sleep(1);
    if (when.startsWith("handled")) {
      process.on("SIGINT", () => say("handler ran"));
    }
    using _mode = when === "raw" ? rawMode() : undefined;
    say("got", readKeySync());
    if (when === "handled late") spin(200);
  },
  async password(mask, mode) {
    using _mode = mode === "raw" ? rawMode() : undefined;
    const password = await readPassword("Secret: ", { mask });
    say("got", password?.length > 100 ? password.length : [password]);
    if (mode === "rest") say("rest", [new TextDecoder().decode(readOnce(0))]);
  },
  async watchedKeys() {
    using _mode = rawMode();
    say("ready");
    const keys = [];
    while (keys.length < 60) {
      keys.push((await readKey({ guard: "watchdog" })).key);
    }
    say("got", keys.join(""));
  },
  async anyKey() {
    setTimeout(() => say("waiting"), 20);
    say("got", await readKey());
  },
  async handledPassword() {
    process.on("SIGINT", () => exit(9));
    await readPassword("Secret: ");
  },
  async lateStart() {
    say("started");
    await cued();
    say("got", await readPassword("Secret: "));
  },
  async count() {
    let [keys, pasted] = [0, 0];
    for await (
      const event of readEvents({ paste: true, escapeTimeout: 10_000 })
    ) {
      if (event.key === "q") break;
      if (event.type === "paste") pasted += event.text.length;
      else keys++;
    }
    say("keys", keys, "pasted", pasted);
  },
});
