// Takes one measurement on whichever runtime runs it, and prints the number.
// stdin is a terminal.

import { rawMode, readKey, readKeys } from "@ttykit/termios";
import { InputDecoder } from "@ttykit/termios/input";
import { connectTerminal } from "@ttykit/termios/portable";
import { tcgetattr } from "@ttykit/termios/posix";
import { spawnPty } from "@ttykit/termios/pty";
import { Buffer } from "node:buffer";
import { EventEmitter, once } from "node:events";
import { writeSync } from "node:fs";
import { createRequire } from "node:module";
import { emitKeypressEvents } from "node:readline";
import { Readable } from "node:stream";

// Importing node:process would create the runtime's stdin stream.
const { process } = globalThis;
const peer = createRequire(new URL("peers/", import.meta.url));
const encoder = new TextEncoder();
const sleep = (milliseconds) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * The median milliseconds that `action` takes, once the JIT has had as many runs to settle.
 * A mean would count the one run in which the heap grows, which can take ten times as long.
 */
function time(action, runs = 5) {
  for (let i = 0; i < runs; i++) action();
  const times = Array.from({ length: runs }, () => {
    const start = performance.now();
    action();
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[runs >> 1];
}

function nanosecondsPerCall(action, calls = 25_000) {
  return 1e6 / calls * time(() => {
    for (let i = 0; i < calls; i++) action();
  });
}

const MIXED =
  "The quick brown fox, é€😀\r\x1b[A\x1b[1;5C\x1bOP\x1b[3~\x7f\x01\x1bb".repeat(
    10_000,
  );
const MIXED_KEYS = 32 * 10_000;
const PASTE = `\x1b[200~${
  "A line of pasted text, with an é in it.\r".repeat(25_000)
}\x1b[201~`;

/** Millions of `units` a second, when `text` is fed to `push` as a terminal cuts it. */
function rate(text, units, push) {
  const bytes = Buffer.from(text);
  const milliseconds = time(() => {
    for (let i = 0; i < bytes.length; i += 4096) {
      push(bytes.subarray(i, i + 4096));
    }
  }, 17);
  return (units ?? bytes.length) / milliseconds / 1000;
}

function ourDecoder() {
  const decoder = new InputDecoder();
  return (bytes) => globalThis.kept = decoder.push(bytes);
}

function readlineDecoder() {
  const stream = new EventEmitter();
  emitKeypressEvents(stream);
  stream.on("keypress", (_, key) => globalThis.kept = key);
  return (bytes) => stream.emit("data", bytes);
}

/** Millions of keys a second, which `count` takes from a Node stream in chunks of 4 KiB. */
async function streamRate(count) {
  const bytes = Buffer.from(MIXED);
  const chunks = Array.from(
    { length: Math.ceil(bytes.length / 4096) },
    (_, i) => bytes.subarray(4096 * i, 4096 * (i + 1)),
  );
  const rates = [];
  for (let run = 0; run < 11; run++) {
    const start = performance.now();
    const keys = await count(Readable.from(chunks, { objectMode: false }));
    rates.push(keys / (performance.now() - start) / 1000);
  }
  return rates.sort((a, b) => a - b)[rates.length >> 1];
}

const BULK_BYTES = 100e6;
const BULK = ["-c", `stty raw; exec head -c ${BULK_BYTES} /dev/zero`];

async function megabytesPerSecond(countBytes) {
  const start = performance.now();
  return await countBytes() / (performance.now() - start) / 1000;
}

async function microsecondsPerChild(spawnAndReap) {
  const children = 200;
  await spawnAndReap();
  const start = performance.now();
  for (let i = 0; i < children; i++) await spawnAndReap();
  return (performance.now() - start) * 1000 / children;
}

async function cpuWhileIdle() {
  const milliseconds = 2000;
  await sleep(1000);
  const before = process.cpuUsage();
  await sleep(milliseconds);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / milliseconds;
}

const echo = globalThis.Deno
  ? (bytes) => Deno.stdout.writeSync(bytes)
  : (bytes) => writeSync(1, bytes);

/** Keeps twice as many hashes going as the runtime's pool has threads: 32 on Deno, else about 4. */
async function keepPoolBusyIfAsked() {
  if (!process.argv.includes("busy")) return;
  const { pbkdf2 } = await import("node:crypto");
  const hash = () => pbkdf2("secret", "salt", 100_000, 32, "sha512", hash);
  for (let i = 0; i < (globalThis.Deno ? 64 : 8); i++) hash();
}

/** Each cell has two direct colours of its own, and the frame ends with a reset. */
async function writeFrames() {
  const frames = Array.from({ length: 8 }, (_, seed) => {
    let frame = "\x1b[H";
    for (let i = seed; frame.length < 100_000; i++) {
      const [red, green] = [i * 7 % 256, i * 13 % 256];
      frame += `\x1b[38;2;${red};${green};90m\x1b[48;2;${green};20;${red}mx`;
      if (i % 120 === 0) frame += "\n";
    }
    return `${frame}\x1b[0m`;
  });
  const write = async (count) => {
    for (let i = 0; i < count; i++) {
      await new Promise((done) => process.stdout.write(frames[i % 8], done));
    }
  };
  await write(500);
  const start = performance.now();
  await write(500);
  console.log(`=${2 * (performance.now() - start)}`);
}

/** Prints the nanoseconds that each of 50,000 short coloured lines takes, with no warming up. */
function writeLines() {
  const count = 50_000;
  const { stdout } = process;
  const start = performance.now();
  for (let i = 0; i < count; i++) {
    stdout.write(`\x1b[32mok\x1b[39m line ${i} of the log\n`);
  }
  console.log(`=${(performance.now() - start) * 1e6 / count}`);
}

/** Runs `write`, with `./auto` and on the alternate screen if the arguments say so. */
async function writing(write) {
  if (process.argv.includes("auto")) await import("@ttykit/termios/auto");
  if (process.argv.includes("alternate")) process.stdout.write("\x1b[?1049h");
  await write();
}

const PROBES = {
  frames: () => writing(writeFrames),
  lines: () => writing(writeLines),
  get: () => nanosecondsPerCall(() => globalThis.kept = tcgetattr(0), 200_000),
  cycle: () => nanosecondsPerCall(() => rawMode().restore()),
  "get:node-termios"() {
    const { Termios } = peer("node-termios");
    return nanosecondsPerCall(() => globalThis.kept = new Termios(0));
  },
  "cycle:node-termios"() {
    const { Termios, native: { ACTION } } = peer("node-termios");
    return nanosecondsPerCall(() => {
      const saved = new Termios(0);
      const raw = new Termios(saved);
      raw.setraw();
      raw.writeTo(0, ACTION.TCSANOW);
      saved.writeTo(0, ACTION.TCSANOW);
    });
  },
  async echo() {
    await keepPoolBusyIfAsked();
    const mode = rawMode();
    echo(encoder.encode("!"));
    for await (const { key } of readKeys()) {
      if (key === "q") break;
      echo(Uint8Array.of(key.charCodeAt(0)));
    }
    mode.restore();
    process.exit(0);
  },
  async "echo:runtime"() {
    await keepPoolBusyIfAsked();
    if (globalThis.Deno) Deno.stdin.setRaw(true);
    else process.stdin.setRawMode(true);
    echo(encoder.encode("!"));
    if (!globalThis.Deno) {
      return void process.stdin.on(
        "data",
        (bytes) => bytes[0] === 0x71 ? process.exit(0) : echo(bytes),
      );
    }
    const buffer = new Uint8Array(1);
    while (await Deno.stdin.read(buffer) && buffer[0] !== 0x71) echo(buffer);
    process.exit(0);
  },
  keys: () => rate(MIXED, MIXED_KEYS, ourDecoder()),
  "keys:readline": () => rate(MIXED, MIXED_KEYS, readlineDecoder()),
  stream: () =>
    streamRate(async (input) => {
      const terminal = connectTerminal({ input, output: { write() {} } });
      let count = 0;
      for await (const _ of terminal.readKeys()) count++;
      return count;
    }),
  "stream:readline": () =>
    streamRate(async (input) => {
      let count = 0;
      emitKeypressEvents(input);
      await once(input.on("keypress", () => count++), "end");
      return count;
    }),
  paste: () => rate(PASTE, undefined, ourDecoder()),
  "paste:readline": () => rate(PASTE, undefined, readlineDecoder()),
  bulk: () =>
    megabytesPerSecond(async () => {
      const child = spawnPty("sh", { args: BULK });
      let count = 0;
      for await (const bytes of child.readable) count += bytes.length;
      await child.close();
      return count;
    }),
  "bulk:node-pty": () =>
    megabytesPerSecond(() => {
      const child = peer("node-pty").spawn("sh", BULK, { encoding: null });
      let count = 0;
      child.onData((bytes) => count += bytes.length);
      return new Promise((resolve) => child.onExit(() => resolve(count)));
    }),
  spawn: () =>
    microsecondsPerChild(async () => {
      const child = spawnPty("/bin/true");
      await child.status;
      await child.close();
    }),
  "spawn:node-pty": () =>
    microsecondsPerChild(() =>
      new Promise((resolve) =>
        peer("node-pty").spawn("/bin/true", []).onExit(resolve)
      )
    ),
  async idle() {
    return (await Promise.all([cpuWhileIdle(), readKey({ timeout: 3100 })]))[0];
  },
  async idlePtys() {
    const children = Array.from({ length: 500 }, () => spawnPty("cat"));
    const cpu = await cpuWhileIdle();
    await Promise.all(children.map((child) => child.close()));
    return cpu;
  },
  memory() {
    const after = (cycles) => {
      for (let i = 0; i < cycles; i++) rawMode().restore();
      globalThis.gc();
      return process.memoryUsage().heapUsed / 1024;
    };
    const before = after(100_000);
    return after(1_000_000) - before;
  },
};

const result = await PROBES[process.argv[2]]();
if (result !== undefined) console.log(String(result));
