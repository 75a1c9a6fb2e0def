// @ts-nocheck: tests need no types
// The programs that ./judge.ts starts. On Deno they need only --allow-ffi.

import * as T from "@ttykit/termios";
import * as posix from "@ttykit/termios/posix";
import * as Q from "@ttykit/termios/query";
import process from "node:process";
import { text } from "node:stream/consumers";
import { isMainThread, Worker } from "node:worker_threads";
import { brief } from "../../support/brief.ts";
import { addControlHandler, linger, say } from "./program_tools.ts";
import { STDIN_SCENARIOS } from "./stdin_program.ts";

const PATIENT = { timeout: 60_000 };

/** Says `label`, and waits for a key without leaving the settings changed. */
async function step(label) {
  say(label);
  await T.readKey();
}

function failureOf(action) {
  try {
    action();
  } catch ({ code, message }) {
    return `${code} ${message}`;
  }
}

const ENDINGS = {
  return() {},
  exit: () => process.exit(3),
  throw: () => void setTimeout(() => JSON.parse("{"), 1),
  reject: () => void setTimeout(() => Promise.reject(new Error("no")), 1),
  abort: () => process.abort(),
  kill: () => process.kill(process.pid, "SIGINT"),
  killGroup: () => process.kill(0, "SIGINT"),
  outOfHeap() {
    for (const kept = [];;) kept.push(new Array(100_000).fill(kept.length));
  },
  busy() {
    for (const end = Date.now() + 90_000; Date.now() < end;);
  },
};

const ENTERINGS = {
  nothing() {},
  hooks: () => T.rawMode({ isig: true, altScreen: true, hideCursor: true }),
  runtime() {
    if (globalThis.Deno) Deno.stdin.setRaw(true);
    else process.stdin.setRawMode(true);
  },
};

/** Says the events that come before a "q". With `isBusy`, it blocks the thread once it reads. */
async function sayEvents(options, isBusy) {
  const events = T.readEvents(options);
  const first = events.next();
  say("reading");
  if (isBusy) ENDINGS.busy();
  const seen = [(await first).value];
  for await (const event of events) {
    if (event.key === "q") break;
    seen.push(event);
  }
  say("events", seen.map(brief));
}

const SCENARIOS = {
  ...STDIN_SCENARIOS,
  /** A reader would change the settings, so it waits for the window to change. */
  async modes() {
    let proceed;
    using _resize = T.onResize(() => proceed());
    const alive = setTimeout(() => {}, 90_000);
    const shown = (label) => new Promise((go) => (proceed = go, say(label)));
    const quiet = T.noEcho();
    await shown("quiet");
    const cbreak = T.cbreakMode({ hideCursor: true });
    await shown("cbreak");
    const raw = T.rawMode();
    await shown("raw");
    const pause = raw.pause();
    await shown("paused");
    pause.close();
    cbreak.restore();
    quiet.restore();
    await shown("raw alone");
    const last = T.setMode({ isig: true, opost: true });
    raw.restore();
    await shown("set");
    last.restore();
    clearTimeout(alive);
  },
  refusals() {
    const refused = [{ icanon: false }, { ixon: true }, { intr: "%" }];
    say("refused", refused.map((one) => failureOf(() => T.setMode(one))));
    const termios = posix.tcgetattr(0);
    const { icanon, echo, isig, opost, erase } = termios.settings();
    posix.tcsetattr(0, posix.TCSAFLUSH, termios);
    posix.tcflush(0, posix.TCIOFLUSH);
    say("posix", [icanon, echo, isig, opost, erase, [0, 1].map(posix.isatty)]);
    say("file", failureOf(() => T.rawMode({ fd: 1 })));
    say("closed", failureOf(() => T.rawMode({ fd: 9 })));
    using _resume = T.onResume(() => say("resumed"));
    T.suspend();
  },
  async unsupported() {
    const { openPty, spawnPty } = await import("@ttykit/termios/pty");
    const { listSerialPorts, openSerial } = await import(
      "@ttykit/termios/serial"
    );
    await import("@ttykit/termios/input");
    await import("@ttykit/termios/auto");
    const calls = [
      () => openPty(),
      listSerialPorts,
      () => spawnPty("cmd"),
      () => openSerial("COM1", { baudRate: 9600 }),
      () => T.rawMode({ guard: "watchdog" }),
      () => posix.useLibc("msvcrt.dll"),
      () => posix.tcflow(0, posix.TCOON),
      () => posix.tcsendbreak(0, 0),
      () => posix.tcsetpgrp(0, 1),
      () => posix.tcsetwinsize(0, { rows: 1, columns: 1 }),
      ..."tcdrain tcgetpgrp tcgetsid ttyname ctermid ptsname grantpt getpt"
        .split(" ").map((name) => () => posix[name](0)),
    ];
    say("failures", calls.map(failureOf));
  },
  async noConsole() {
    say("failures", [
      T.hasTerminal(),
      failureOf(T.rawMode),
      failureOf(T.openTty),
    ]);
    await SCENARIOS.password();
  },
  async piped() {
    say("has", [T.hasTerminal(), T.windowSize()]);
    await step("reading");
    say("stdin", await text(process.stdin));
  },
  writes() {
    using tty = T.openTty();
    using mode = T.cbreakMode();
    for (const byte of new TextEncoder().encode("<é€Ж>")) {
      mode.write(Uint8Array.of(byte));
    }
    tty.write(`${"ñ".repeat(9000)}.`);
  },
  async resize() {
    say("reading");
    for await (const event of T.readEvents({ resize: true })) {
      return say("event", event);
    }
  },
  async keys(reader) {
    using _mode = T.rawMode();
    const next = {
      readKey: T.readKey,
      readKeySync: T.readKeySync,
    }[reader] ?? ((stream) => async () => (await stream.next()).value)(
      T[reader](),
    );
    say("reading");
    const keys = [];
    for (let key; (key = await next()).key !== "q";) keys.push(brief(key));
    say("keys", keys);
    process.exit();
  },
  async bytes() {
    const chunks = T.readBytes();
    const first = chunks.next();
    say("reading");
    say("bytes", new TextDecoder().decode((await first).value));
    await chunks.return();
  },
  async reports(then) {
    using _mode = T.cbreakMode();
    await sayEvents({ paste: true, mouse: true, focus: true }, then === "busy");
    say("next", brief(await T.readKey()));
  },
  async extended(also) {
    const options = { extendedKeys: true, paste: also === "paste" };
    await sayEvents(options, also === "busy");
  },
  async loops() {
    let hasTicked = false;
    setTimeout(() => hasTicked = true, 10);
    while (!hasTicked) await T.readKey({ timeout: 0 });
    say("ticked");
  },
  async oneKey() {
    say("key", brief(await T.readKey()));
  },
  async givesUp() {
    say("timeout", [
      await T.readKey({ timeout: 30 }),
      T.readKeySync({ timeout: 30 }),
    ]);
    const signal = AbortSignal.timeout(30);
    say("abort", await T.readKey({ signal }).catch(({ name }) => name));
    await linger();
  },
  async exitWhileWaiting() {
    setTimeout(() => process.exit(4), 100);
    await T.readKey();
  },
  async password(listens) {
    if (listens) process.on("SIGINT", () => say("handled"));
    say("password", await T.readPassword("Secret: ").catch(({ code }) => code));
  },
  ends(entering, ending) {
    ENTERINGS[entering]();
    say("entered");
    ENDINGS[ending]();
  },
  async existing(ending) {
    T.guardTerminal();
    ENTERINGS.runtime();
    await new Promise((done) => process.stdout.write("\x1b[?25l", done));
    say("entered");
    ENDINGS[ending]();
  },
  async handles(order) {
    const listen = () => process.on("SIGINT", () => say("handled"));
    if (order === "before") listen();
    using _mode = T.cbreakMode({ hideCursor: true });
    if (order === "after") listen();
    await step("reading");
  },
  /** An older handler never returns, so the process neither goes on nor exits. */
  async neverExits() {
    addControlHandler("user32.dll", "WaitMessage");
    using _mode = T.cbreakMode({ hideCursor: true });
    say("entered");
    await linger();
  },
  /** Any function that gives non-zero handles the event. */
  async nativeHandler() {
    addControlHandler("kernel32.dll", "GetCurrentProcessId");
    using _mode = T.cbreakMode({ hideCursor: true });
    using _resume = T.onResume(() => say("resumed"));
    await step("entered");
  },
  tabAtEnd() {
    T.rawMode({ isig: true, sequences: { enter: "", leave: "<\t>" } });
    say("entered");
    ENDINGS.busy();
  },
  async failsUnderAuto() {
    await import("@ttykit/termios/auto");
    process.stdout.write("\x1b[?1049h\x1b[?25l");
    console.error("no such file");
    process.exit(3);
  },
  async worker(how) {
    const worker = new Worker(new URL(import.meta.url));
    await new Promise((resolve) => worker.on("message", resolve));
    say("entered");
    if (how === "exit") process.exit(3);
    await linger();
  },
  async asks() {
    using _mode = T.cbreakMode();
    const [colors, flags] = await Promise.all([
      Q.terminalColors(PATIENT),
      Q.kittyFlags(PATIENT),
    ]);
    say("answers", [colors.background, flags, await Q.cursorPosition(PATIENT)]);
    say("key", brief(await T.readKey()));
  },
  async position() {
    say("position", await Q.cursorPosition(PATIENT));
  },
};

if (isMainThread) await SCENARIOS[process.argv[2]](...process.argv.slice(3));
else {
  const { parentPort } = await import("node:worker_threads");
  ENTERINGS.hooks();
  const reading = T.readKey();
  parentPort.postMessage("entered");
  await reading;
}
