// @ts-nocheck: tests need no types
// Programs in which several threads, copies of the library or processes have modes.

import * as library from "@ttykit/termios";
import { spawn } from "node:child_process";
import process from "node:process";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { open } from "../support/libc.ts";
import { cued, exit, linger, main, pid, say, sleep } from "./common.ts";
import { overtakeRemovals } from "./overtaking.ts";

const { cbreakMode, noEcho, rawMode, setMode } = library;

const MODES = {
  cbreak: () => cbreakMode(),
  raw: () => rawMode({ isig: true }),
  quiet: () => noEcho(),
};

const SCENARIOS = {
  async twoCopies(path, ending) {
    const copy = await import(path);
    // The copy that hooks first is not the one whose mode is the oldest.
    copy.noEcho().restore();
    cbreakMode({ intr: "%" });
    copy.rawMode();
    say("waiting");
    if (ending === "exit") exit(3);
    if (ending === "throw") setTimeout(() => JSON.parse("{"), 1);
    if (ending === "signal") await linger();
  },
  async besideAnIdleCopy(path) {
    cbreakMode();
    (await import(path)).noEcho().restore();
    await sleep(1);
    await overtakeRemovals("SIGTERM");
  },
  async versions(path, order, listens) {
    const copies = [["ours", library], ["theirs", await import(path)]];
    if (order === "theirs first") copies.reverse();
    const hear = (signal) => process.on(signal, () => say("heard", signal));
    if (listens) ["SIGCONT", "SIGINT"].forEach(hear);
    for (const [, copy] of [...copies, ...copies]) {
      copy.noEcho().restore();
      await sleep(1);
    }
    for (const [name, copy] of copies) {
      copy.cbreakMode({ sequences: { enter: ".", leave: `undid ${name};` } });
    }
    for (const signal of listens ? ["SIGALRM", "SIGALRM", "SIGTERM"] : []) {
      process.on(signal, say).off(signal, say);
      await sleep(1);
    }
    if (listens) hear("SIGALRM");
    await sleep(1);
    say("waiting");
    await linger();
  },
  async workers(...paths) {
    const gate = new Int32Array(new SharedArrayBuffer(8));
    for (const path of paths) {
      new Worker(new URL(import.meta.url), {
        workerData: { gate, path, count: paths.length },
      });
    }
    while (Atomics.load(gate, 1) < paths.length) await sleep(5);
    say("waiting");
    await linger();
  },
  async parent(outer, stdin, ...command) {
    MODES[outer]();
    const path = stdin === "none" ? "/dev/null" : "/dev/tty";
    spawn("sh", ["-c", `exec "$@" <${path}`, "sh", ...command], {
      stdio: stdin === "inherit" ? stdin : "ignore",
    });
    await linger();
  },
  async child(inner) {
    using _mode = MODES[inner]();
    say("ready", pid);
    await cued();
  },
};

if (isMainThread) await main(SCENARIOS);
else {
  const { gate, path, count } = workerData;
  const fd = open(path);
  // With libc open already, they all come to the guard at the same moment.
  setMode({ fd, guard: "none" }).restore();
  Atomics.add(gate, 0, 1);
  for (const end = Date.now() + 60_000; Date.now() < end;) {
    if (Atomics.load(gate, 0) === count) break;
  }
  rawMode({ fd });
  Atomics.add(gate, 1, 1);
  await linger();
}
