// @ts-nocheck: tests need no types
// Programs with handlers of their own.

import { cbreakMode, rawMode, readKey } from "@ttykit/termios";
import { tcgetattr } from "@ttykit/termios/posix";
import process from "node:process";
import { cued, deno, linger, main, say, sleep } from "./common.ts";
import { ignore, overtakeRemovals } from "./overtaking.ts";

const report = () => say("handled, canonical", tcgetattr(0).settings().icanon);

const LISTEN = {
  on: (signal) => process.on(signal, report),
  once: (signal) => process.once(signal, report),
  native: (signal) => deno.addSignalListener(signal, report),
  removed(signal) {
    process.on(signal, report);
    setTimeout(() => process.off(signal, report), 2);
  },
  error: () => process.on("uncaughtException", report),
  rejection: () => process.on("unhandledRejection", report),
  webError: () =>
    addEventListener("error", (event) => (event.preventDefault(), report())),
  webRejection: () =>
    addEventListener(
      "unhandledrejection",
      (event) => (event.preventDefault(), report()),
    ),
};

async function withMode(order, listen, then = () => {}) {
  if (order === "before") listen();
  rawMode();
  await sleep(1);
  if (order === "after") listen();
  await sleep(20);
  then();
  say("waiting");
  while ((await readKey())?.key === "p") say("alive");
}

function listenerCounts(only = /./) {
  const events = [
    "SIGINT",
    "SIGTERM",
    "SIGHUP",
    "SIGQUIT",
    "SIGABRT",
    "SIGTSTP",
    "SIGCONT",
    "newListener",
    "removeListener",
    "exit",
    "uncaughtExceptionMonitor",
    "unhandledRejection",
  ];
  const resources = deno
    ? Object.values(deno[deno.internal].core.resources())
    : [];
  return events.filter((event) => only.test(event)).reduce(
    (sum, event) => sum + process.listenerCount(event),
    resources.filter((name) => name === "signal").length,
  );
}

await main({
  signal: (order, how, signal) => withMode(order, () => LISTEN[how](signal)),
  error: (order, how) =>
    withMode(order, LISTEN[how], () => {
      if (/rejection/i.test(how)) Promise.reject(new Error("handled"));
      else setTimeout(() => JSON.parse("{"), 1);
    }),
  async manyErrors() {
    let count = 0;
    process.on("uncaughtException", () => count++);
    if (process.versions.bun) process.on("unhandledRejection", () => count++);
    using _mode = rawMode();
    for (let i = 0; i < 10_000; i++) Promise.reject(new Error("handled"));
    for (let i = 0; i < 4000 && count < 10_000; i++) await sleep(5);
    say("handled", count);
  },
  async leavesAtOnce(order, signal) {
    if (order === "before") process.on(signal, ignore);
    cbreakMode({ hideCursor: true });
    await overtakeRemovals(signal);
  },
  /** One listener stays, while another comes and goes all the time. */
  async churns() {
    let count = 0;
    process.on("SIGINT", () => say("handled", ++count));
    cbreakMode({ hideCursor: true });
    say("waiting");
    for (
      const end = Date.now() + 60_000;
      count < 10 && Date.now() < end;
      await sleep(0)
    ) {
      for (let i = 0; i < 100; i++) {
        deno.addSignalListener("SIGINT", ignore);
        deno.removeSignalListener("SIGINT", ignore);
      }
    }
    say("done");
  },
  /** Says when its one-shot listener is about to be removed. */
  async twice() {
    cbreakMode();
    const remove = deno.removeSignalListener;
    deno.removeSignalListener = (...args) => {
      if (args[0] === "SIGINT") say("removing");
      remove(...args);
    };
    process.once("SIGINT", report);
    say("waiting");
    await linger();
  },
  async leftovers() {
    const [before, signalsBefore] = [listenerCounts(), listenerCounts(/^SIG/)];
    const mode = cbreakMode();
    await sleep(1);
    const onSignals = listenerCounts(/^SIG/) - signalsBefore;
    mode.restore();
    await sleep(1);
    say("on signals", onSignals, "left", listenerCounts() - before);
  },
  async ignored() {
    const mode = cbreakMode();
    for (const step of ["during", "after"]) {
      await sleep(1);
      say(step);
      await cued();
      mode.restore();
    }
    process.once("SIGHUP", () => process.exit(7));
    say("listening");
    await linger();
  },
});
