// @ts-nocheck: tests need no types
// One program, run with a mode ("mode") and without the library ("plain").
// A line on the terminal ends its activity, and the line "q" ends it for good.

import { isReadable, open, readOnce } from "../support/libc.ts";
import { args, deno, pid, say, sleep } from "./common.ts";

const [variant, activity, listening = "none", signal] = args;
const { cbreakMode, readKey } = variant === "mode"
  ? await import("@ttykit/termios")
  : {};
const { process } = globalThis;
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
  memory() {
    for (const kept = [];;) {
      kept.push(new Array(100_000).fill(kept.length + 0.5));
    }
  },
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
  (await import(name)).onExit((_code, seen) => say("ran signal-exit", seen));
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
{
  using _mode = variant === "mode" && activity !== "polling"
    ? cbreakMode()
    : null;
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
say("ran the next statement");
