// @ts-nocheck: tests need no types
// Programs that ./auto could make worse. The first argument says whether they import it.

import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import process from "node:process";
import tty from "node:tty";
import { promisify } from "node:util";
import { args, deno, linger, pid, say, setRaw, sleep } from "./common.ts";

const [guarding, scenario, ...rest] = args;
const out = (text) => process.stdout.write(text);
const sh = (script) => spawnSync("sh", ["-c", script], { stdio: "inherit" });
const ALTERNATE = "\x1b[?1049h\x1b[H";
const SECRET = ["hunter", "2"].join("");
const INSPECT = Symbol.for("nodejs.util.inspect.custom");

let inspections = 0;

class Account {
  password = SECRET;
  [INSPECT]() {
    return `Account number ${++inspections}`;
  }
}

class LoginError extends Error {
  [INSPECT] = () => `LoginError number ${++inspections}`;
}

/** Each prints a secret on the alternate screen in a way that the user cannot read. */
const HIDINGS = {
  inspect: () => console.error(new Account()),
  nested: () => console.error({ users: new Map([["a", [new Account()]]]) }),
  error: () => console.error(new LoginError(SECRET)),
  format: () => console.error("%o", new Account()),
  toString: () => console.error("%s", { SECRET, toString: () => "masked" }),
  cleared: () => (console.error(SECRET), out("\x1b[2J")),
  consoleClear: () => (console.error(SECRET), console.clear()),
  childClears: () => (console.error(SECRET), sh("printf '\\033[2J'")),
  fileClears: () => (console.error(SECRET), promisify(fs.write)(1, "\x1b[2J")),
  lineErased: () => (console.error(SECRET), out("\x1b[A\x1b[2K")),
  overwritten: () => (console.error(SECRET), out("\x1b[H*******\n")),
  backspaces: () => console.error(`${SECRET}${"\b \b".repeat(7)}`),
  concealed: () => console.error(`\x1b[8m${SECRET}\x1b[28m`),
  concealedByStdout:
    () => (out("\x1b[8m"), console.error(SECRET), out("\x1b[m")),
  sameColour: () => console.error(`\x1b[31;41m${SECRET}\x1b[m`),
  scrolledByLaterLines() {
    console.error(SECRET.padEnd(300));
    console.error("a later line\n".repeat(30));
  },
  tallAndCleared() {
    console.error(SECRET + "\na later line".repeat(30));
    out("\x1b[2J");
  },
  scrolledAway: () => console.error(`${SECRET}${"\n".repeat(300)}`),
};

function heapAfterCollection() {
  if (globalThis.Bun) Bun.gc(true);
  else gc();
  return process.memoryUsage().heapUsed;
}

/** Everything that the library may wrap a method of. */
const owners = () => [
  ...[globalThis, console, process, process.stdout, process.stderr, fs],
  ...[tty.ReadStream.prototype, tty.WriteStream.prototype],
  ...deno ? [deno.stdin, deno.stdout, deno.stderr, deno.FsFile.prototype] : [],
  ...globalThis.Bun ? [Bun] : [],
];

function methodsOf(owner) {
  const properties = Object.entries(Object.getOwnPropertyDescriptors(owner));
  return new Map(
    properties.filter(([, { value }]) => typeof value === "function"),
  );
}

/** These run before the import. */
const PREPARATIONS = {
  frozen(what) {
    const found = { console, fs, stream: tty.WriteStream.prototype };
    Object.freeze(found[what] ?? deno?.stdout ?? {});
  },
};

const SCENARIOS = {
  async hides(how) {
    out(ALTERNATE);
    await HIDINGS[how]();
    console.error("the reason, after", inspections, "inspections");
    process.exit(1);
  },
  redacts() {
    out(ALTERNATE);
    const error = new Error(SECRET);
    error.stack = error.message = "the reason";
    setTimeout(() => {
      throw error;
    });
  },
  manyWrites() {
    out(ALTERNATE);
    for (let i = 0; i < 300_000; i++) out(" ");
    process.on("exit", () => {
      for (let i = 0; i < 3000; i++) out(" ");
      console.error("\nthe reason");
    });
  },
  async slices() {
    out(ALTERNATE);
    const before = heapAfterCollection();
    for (let i = 0; i < 100; i++) {
      const line = `\x1b[1m${i}\x1b[m`.padEnd(4e6, "x");
      out(line.toLowerCase().slice(0, 60));
    }
    await sleep(1);
    say("kept", Math.round((heapAfterCollection() - before) / 1e6), "MB");
  },
  async childDraws() {
    out(`${ALTERNATE}the parent's frame`);
    process.stdout.on("resize", () => out("\x1b[9;1Hresized"));
    const script =
      `trap "printf '\\033[Hchild again'" WINCH; printf '\\033[2J\\033[Hready ${pid}.'; while kill -0 ${pid}; do sleep 0.05; done 2>/dev/null`;
    spawn("sh", ["-c", script], { stdio: "inherit" });
    await linger();
  },
  async updates() {
    out(`${ALTERNATE}\x1b[1mthe header\x1b[m\x1b[2;1H${SECRET}\r\x1b[K`);
    for (let i = 1; i <= 40_000; i++) out(`\x1b[3;1Hupdate ${i}`);
    out(`\x1b[5;1Hready ${pid}.`);
    await linger();
  },
  childLeaves(ending) {
    out(ALTERNATE);
    sh("printf '\\033[?1049l'");
    out("first line\nsecond line\n");
    if (ending === "signal") process.kill(pid, "SIGALRM");
  },
  async pager(...command) {
    await new Promise((done) =>
      spawn(command[0], command.slice(1), { stdio: "inherit" })
        .on("exit", done)
    );
  },
  async idle() {
    say("ready", pid);
    await linger();
  },
  async setsItself() {
    const { tcgetattr, tcsetattr, TCSANOW } = await import(
      "@ttykit/termios/posix"
    );
    tcsetattr(0, TCSANOW, tcgetattr(0).apply({ echo: false }));
    await SCENARIOS.idle();
  },
  async rawAndIdle() {
    setRaw(true);
    await SCENARIOS.idle();
  },
  async wrappers() {
    const { cbreakMode, guardTerminal } = await import("@ttykit/termios");
    // Deno sets some globals at their first use, or as it loads node:tty.
    process.getBuiltinModule("node:tty");
    queueMicrotask(() => {});
    const before = owners().map(methodsOf);
    const makers = [guardTerminal, () => cbreakMode({ guard: "watchdog" })];
    const changed = new Set();
    for (const chosen of [[0], [1], [0, 1], [1, 0]]) {
      const handles = chosen.map((index) => makers[index]());
      for (const handle of handles) handle[Symbol.dispose]();
      await sleep(1);
      owners().map(methodsOf).forEach((now, i) => {
        for (const name of new Set([...now.keys(), ...before[i].keys()])) {
          const [was, is] = [before[i].get(name), now.get(name)];
          const isSame = was && is &&
            Object.keys(was).every((key) => was[key] === is[key]);
          if (!isSame) changed.add(name);
        }
      });
    }
    say("changed", [...changed]);
  },
  oddValues() {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const cyclic = { big: 1n };
    cyclic.self = cyclic;
    const frozen = Object.freeze({ [INSPECT]: () => "frozen" });
    const values = [proxy, Object.create(Map.prototype), Object.create(null)];
    out(ALTERNATE);
    for (const value of [...values, cyclic, frozen, 1n, Symbol("symbol")]) {
      for (const args of [[value], ["%s", value], ["%j", value], [[value]]]) {
        try {
          console.log(...args);
        } catch ({ name }) {
          console.log("threw", name);
        }
      }
    }
    out("\x1b[?1049l");
  },
  looks() {
    const functions = [console.log, fs.write, fs.writeSync, process.on];
    say(functions.map(({ name, length }) => [name, length]));
    say(Object.getOwnPropertySymbols(fs.write).map(String));
  },
  async listens(count) {
    process.removeAllListeners("warning");
    process.on("warning", ({ type }) => say("warned of", type));
    const events = ["exit", "uncaughtExceptionMonitor", "SIGCONT"];
    for (const event of events) {
      for (let i = 0; i < Number(count); i++) process.on(event, () => {});
    }
    await sleep(1);
    say("limit", process.getMaxListeners());
  },
  frozen() {
    console.log("ran");
  },
  async endsPausedMode() {
    const { rawMode } = await import("@ttykit/termios");
    const mode = rawMode();
    mode.pause();
    mode.restore();
    setRaw(true);
    out(`\x1b[?25lready ${pid}.`);
    await linger();
  },
  async collects() {
    const { cbreakMode, readKey } = await import("@ttykit/termios");
    const { spawnPty } = await import("@ttykit/termios/pty");
    for (let i = 0; i < 5; i++) {
      using _mode = cbreakMode();
      await readKey({ timeout: 5 });
      await spawnPty("true").close();
      heapAfterCollection();
      await sleep(5);
    }
    say("survived");
  },
  setsCursor() {
    out("\x1b[5 q");
  },
};

PREPARATIONS[scenario]?.(...rest);
if (guarding === "auto") await import("@ttykit/termios/auto");
await SCENARIOS[scenario](...rest);
