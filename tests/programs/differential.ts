// @ts-nocheck: tests need no types
// One program, run with a mode ("mode"), after one ("ended"), and without the library
// ("plain"). With $COPY, the copy of the library at that URL has a mode too.
// A line on the terminal ends its activity, and the line "q" ends it for good.

import { bind, isReadable, open, readOnce } from "../support/libc.ts";
import { args, deno, pid, say, sleep } from "./common.ts";
import { LAST_STEPS } from "./last_steps.ts";

const [variant, activity, listening = "none", signal] = args;
const { cbreakMode, readKey } = variant === "plain"
  ? {}
  : await import("@ttykit/termios");
const { process } = globalThis;
const { COPY, CRASH, CRASHES, ORDER } = process.env;
const terminal = open("/dev/tty");
const deadline = Date.now() + 60_000;
const typed = [];
const mayGoOn = () =>
  typed.length > 0 || isReadable(terminal, 0) || Date.now() > deadline;

const ACTIVITIES = {
  async idle() {
    while (!mayGoOn()) await sleep(5);
  },
  busy() {
    while (!mayGoOn());
  },
  read: () => typed.push(...readOnce(terminal, 1)),
  async child() {
    const { spawnSync } = await import("node:child_process");
    say("waiting");
    spawnSync("sh", ["-c", "read -r line </dev/tty"]);
  },
  async polling() {
    if (variant === "plain") return await ACTIVITIES.idle();
    while (!await readKey({ timeout: 0 }) && Date.now() < deadline);
  },
  abort: () => process.abort(),
  memory: LAST_STEPS.memory,
  native: async () => (await bind(CRASHES, { [CRASH]: [] }))[CRASH](),
  uncaught: () => new Promise(() => setTimeout(() => JSON.parse("{"), 1)),
  async rejections() {
    for (const n of [1, 2, 3]) Promise.reject(["ran", "into", n].join(" "));
    await sleep(50);
  },
  execve: () => process.execve("/bin/sh", ["sh", "-c", "exit 7"]),
  stall: () => new Promise(() => {}),
  ownKill: () => process.kill(pid, signal),
};

const handler = () => say("ran the handler", process.listenerCount(signal));
const add = () => process.on(signal, handler);
const remove = () => process.off(signal, handler);
const addOnce = () => process.once(signal, handler);
const addResending = () =>
  process.once(signal, () => {
    handler();
    process.kill(pid, signal);
    ACTIVITIES.busy();
  });
const nativeHandler = () => say("ran the handler");
const addNative = () => deno.addSignalListener(signal, nativeHandler);
const removeNative = () => deno.removeSignalListener(signal, nativeHandler);

function putBack() {
  const saved = process.listeners(signal);
  process.removeAllListeners(signal);
  for (const listener of saved) process.on(signal, listener);
}

async function addSignalExit() {
  const name = "signal-exit";
  // It listens under both names of that signal, and either listener may run first.
  (await import(name)).onExit((_code, seen) =>
    say("ran signal-exit", seen === "SIGIOT" ? "SIGABRT" : seen)
  );
}

let worker;

/** On a message, the Worker says how often it has heard the signal. */
async function addInWorker() {
  const source = `let count = 0;
    Deno.addSignalListener("${signal}", () => count++);
    Deno.addSignalListener("SIGWINCH", () => postMessage(count));
    onmessage = () => Deno.kill(Deno.pid, "SIGWINCH");
    postMessage(0);`;
  worker = new Worker(`data:text/javascript,${encodeURIComponent(source)}`, {
    type: "module",
  });
  await new Promise((resolve) => worker.onmessage = resolve);
}

async function askWorker() {
  worker.postMessage(0);
  const { data } = await new Promise((resolve) => worker.onmessage = resolve);
  say("ran in the Worker", data);
  worker.terminate();
}

// What happens before the mode, and what during it.
const LISTENING = {
  "none": [[], []],
  "added before": [[add], []],
  "added during": [[], [add]],
  "removed before": [[add, remove], []],
  "removed during": [[add], [remove]],
  "added and removed during": [[], [add, remove]],
  "removed all during": [[add], [() => process.removeAllListeners(signal)]],
  "removed and added during": [[add], [remove, add]],
  "saved and put back during": [[add], [putBack, () => sleep(1), remove, add]],
  "once before": [[addOnce], []],
  "once during": [[], [addOnce]],
  "resending before": [[addResending], []],
  "resending during": [[], [addResending]],
  "signal-exit before": [[addSignalExit], []],
  "signal-exit during": [[], [addSignalExit]],
  "Deno's before": [[addNative], []],
  "Deno's removed during": [[addNative], [removeNative]],
  "a Worker's before": [[addInWorker], []],
  "a Worker's during": [[], [addInWorker]],
  "another signal's during": [[], [() => process.on("SIGWINCH", handler)]],
  // Deno installs handlers of its own by then.
  "none, after a second": [[], [() => sleep(1000)]],
};

/** Every runtime handles its signals in order, so this comes after all so far. */
async function signalsHandled() {
  let isBack = false;
  process.once("SIGURG", () => isBack = true);
  process.kill(pid, "SIGURG");
  while (!isBack && Date.now() < deadline) await sleep(1);
}

function readLine() {
  const byte = typed.pop() ?? readOnce(terminal, 1)[0] ?? 0x0a;
  return byte === 0x0a ? "" : String.fromCharCode(byte) + readLine();
}

let line;
const [before, during] = LISTENING[listening];
for (const step of before) await step();
if (variant === "ended") cbreakMode().restore();
const copy = variant === "mode" && COPY ? await import(COPY) : null;
{
  using _first = ORDER === "theirs first" ? copy?.noEcho() : null;
  using _mode = variant === "mode" && activity !== "polling"
    ? cbreakMode()
    : null;
  using _last = ORDER === "theirs first" ? null : copy?.noEcho();
  await sleep(1);
  for (const step of during) await step();
  if (activity !== "child") say("waiting");
  do {
    await ACTIVITIES[activity]();
    line = mayGoOn() ? readLine() : "q";
    // The second trip is for a signal that a listener has sent.
    await signalsHandled();
    await signalsHandled();
    say("alive");
  } while (line !== "q");
  say("ran the rest of the scope");
}
if (worker) await askWorker();
say("ran the next statement");
