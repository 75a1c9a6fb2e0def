// @ts-nocheck: tests need no types
// Programs that switch things on by themselves. The first argument is how they are guarded.

import { Buffer } from "node:buffer";
import fs, { writeSync } from "node:fs";
import process from "node:process";
import { isMainThread, Worker } from "node:worker_threads";
import { bytesOf } from "../support/libc.ts";
import { args, cued, deno, linger, pid, say, setRaw, sleep } from "./common.ts";
import { LAST_STEPS } from "./last_steps.ts";

const [guarding, scenario, ...rest] = args;
const library = guarding === "plain" ? {} : await import("@ttykit/termios");
if (guarding === "auto") await import("@ttykit/termios/auto");
if (guarding === "watchdog") library.guardTerminal({ guard: "watchdog" });

const ON =
  "\x1b[>1u\x1b[?1049h\x1b[?25l\x1b[?1;1003;1006;2004h\x1b=\x1b[>3u\x1b[>4;2m\x1b[5 q\x1b[2;20r\x1b[1;31m";
const OFF =
  "\x1b[m\x1b[r\x1b[0 q\x1b[>4m\x1b[<u\x1b>\x1b[?1;1003;1006;2004l\x1b[?25h\x1b[?1049l\x1b[<u";
const out = (text) => process.stdout.write(text);

const WRITERS = {
  stdout: out,
  stderr: (text) => process.stderr.write(text),
  bytewise: (text) => bytesOf(text).forEach((byte) => out(Uint8Array.of(byte))),
  hex: (text) => process.stdout.write(Buffer.from(text).toString("hex"), "hex"),
  console: (text) => console.log(text),
  // Only Node lets a built-in module's named export be replaced.
  file: (text) => (deno || globalThis.Bun ? fs.writeSync : writeSync)(1, text),
  wholeFile: (text) => fs.writeFileSync(1, text),
  format: (text) => console.log(text.replace("1049", "%d"), 1049),
  corked(text) {
    process.stdout.cork();
    out(text);
    process.stdout.uncork();
  },
  ...globalThis.Bun && {
    bun: (text) => Bun.write(Bun.stdout, text),
    bunConsole: (text) => console.write(text),
  },
  ...deno && {
    denoSync: (text) => deno.stdout.writeSync(bytesOf(text)),
    denoAsync: (text) => deno.stderr.write(bytesOf(text)),
    async denoWriter(text) {
      const writer = deno.stdout.writable.getWriter();
      await writer.write(bytesOf(text));
      writer.releaseLock();
    },
  },
};

const caught = () => new RangeError(["last", "words"].join(" "));

/** Each ends the program on the alternate screen, below a frame. */
const PARTINGS = {
  stderr: () => console.error("last words"),
  caught: () => (console.error("failed:", caught()), process.exit(1)),
  object: () => console.error({ words: "last" }),
  stdout: () => (console.log("last words"), process.exit(2)),
  exitCode: () => (console.log("last words"), process.exitCode = 3),
  frame: () => out("\x1b[2K\x1b[A\x1b[G\x1b[41m ERROR \x1b[m last words\n"),
  handler() {
    process.on("uncaughtException", (error) => {
      console.error(error.message);
      process.exit(4);
    });
    setTimeout(() => {
      throw caught();
    });
  },
  listener() {
    process.on("exit", () => console.error("last words"));
    process.exit(5);
  },
  long() {
    console.error("older\n".repeat(300));
    console.error(`last words\n${"é€\n".repeat(2000)}`);
  },
  drawnOver() {
    console.error("last words");
    out("\x1b[Ha frame\n");
  },
  bytewise() {
    for (const byte of bytesOf("\x1b[31mlast words €\x1b[m\n\x1b[9;1H")) {
      process.stderr.write(Uint8Array.of(byte));
    }
  },
  quits() {},
  interrupted: () => process.exit(130),
  spinner: () => process.stderr.write("\x1b[Ga frame"),
};

const SCENARIOS = {
  async parts(how) {
    using _guard = guarding === "library" ? library.guardTerminal() : undefined;
    setRaw(true);
    out(`${ON}an older frame\n`);
    out("\x1b[H\x1b[Ja frame\n");
    await sleep(1);
    PARTINGS[how]();
  },
  async leaves(ending) {
    setRaw(true);
    out(`${ON}ready ${pid}.`);
    if (ending !== "signal") await cued();
    await LAST_STEPS[ending]();
  },
  async eachWriter() {
    for (const write of Object.values(WRITERS)) {
      using _guard = library.guardTerminal();
      await write("\x1b[?1049h\x1b[>1u");
    }
  },
  async cleansUp(ending) {
    const results = [];
    for (const write of Object.values(WRITERS)) {
      results.push(await write(ON), await write(OFF));
    }
    const frame = `${"\x1b[32mx".repeat(20_000)}\x1b[m`;
    await new Promise((done) =>
      results.push(process.stdout.write(frame, done))
    );
    results.push(await Promise.try?.(() => out(5)).catch(({ code }) => code));
    say(results);
    out(ON);
    process.on("exit", () => out(OFF));
    if (ending === "exit") process.exit(3);
    await LAST_STEPS[ending]();
  },
  async frames() {
    const frame = `\x1b[?2026h${"\x1b[41mx".repeat(100_000)}\x1b[m\x1b[?2026l`;
    say("ready", pid);
    out(frame);
    await linger();
  },
  async idle() {
    say("ready", pid);
    await linger();
  },
  async piped() {
    out("\x1b[?1049h");
    say("ready", pid);
    await cued();
  },
  async composes(order) {
    let mode;
    const enter = () =>
      mode = library.cbreakMode({ altScreen: true, hideCursor: true });
    if (order === "mode first") enter();
    const guard = library.guardTerminal();
    out("\x1b[?25l\x1b[?2004h");
    if (order !== "mode first") enter();
    out("\x1b[>1u");
    await library.readEvents({ paste: true, timeout: 1 }).next();
    mode.pause().close();
    for (const step of rest.slice(1)) {
      if (step === "mode") mode.restore();
      if (step === "guard") guard.close();
    }
    say("ready", pid);
    await cued();
  },
  async disposes() {
    const functions =
      () => [process.stdout.write, console.log, process.stdin.setRawMode];
    const before = functions();
    const [first, second] = [library.guardTerminal(), library.guardTerminal()];
    setRaw(true);
    out(ON);
    first.close();
    out(`ready ${pid}.`);
    await cued();
    second.close();
    say("unwrapped", functions().every((one, i) => one === before[i]));
    await cued();
  },
  async copies(url) {
    (await import(url)).guardTerminal();
    library.guardTerminal();
    new Worker(new URL(import.meta.url), { argv: args }).on(
      "exit",
      () => out(ON),
    );
  },
  async endsStream() {
    const prototype = Object.getPrototypeOf(process.stdout);
    const { write } = prototype;
    prototype.write = function (text, ...rest) {
      return write.call(this, String(text).replace("secret", "***"), ...rest);
    };
    out(`${ON}secret`);
    await sleep(1);
    process.stdout.end(OFF);
  },
  async neverReads() {
    out(`\x1b[?1000hready ${pid}.`);
    await cued();
  },
  async comesBack() {
    setRaw(true);
    process.stdout.on("resize", () => out("redrawn"));
    out(`\x1b[?1049h\x1b[?1004hready ${pid}.`);
    await cued();
    process.stdin.once(
      "data",
      (data) => (say("got", String(data)), process.exit()),
    );
    await linger();
  },
  async secondTerminal(path) {
    const { ReadStream } = await import("node:tty");
    setRaw(true);
    new ReadStream(fs.openSync(path, "r")).setRawMode(true).setRawMode(false);
    say("ready", pid);
    await linger();
  },
  async background() {
    out("\x1b[?25l");
    say("ready", pid);
    await cued();
    setRaw(true);
    say("raw");
    await sleep(60_000);
  },
};

if (isMainThread) await SCENARIOS[scenario](...rest);
else (await import("@ttykit/termios")).guardTerminal();
