// Programs with handlers of their own.

import { cbreakMode, rawMode, readKey } from "@ttykit/termios";
import { tcgetattr } from "@ttykit/termios/posix";
import process from "node:process";
import { deno, linger, main, say, sleep } from "./common.ts";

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

function listenerCounts() {
  const events = [
    "SIGINT",
    "SIGTERM",
    "SIGHUP",
    "SIGQUIT",
    "SIGABRT",
    "SIGTSTP",
    "SIGCONT",
    "exit",
    "uncaughtExceptionMonitor",
    "unhandledRejection",
  ];
  const resources = deno
    ? Object.values(deno[deno.internal].core.resources())
    : [];
  return events.reduce(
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
  async signalExit(order) {
    const name = "signal-exit";
    const { onExit } = await import(name);
    await withMode(
      order,
      () => onExit((_code, signal) => say("signal-exit saw", signal)),
    );
  },
  async leftovers() {
    const before = listenerCounts();
    const mode = cbreakMode();
    await sleep(1);
    const during = listenerCounts();
    mode.restore();
    say("added some", during > before, "left", listenerCounts() - before);
  },
  async ignored() {
    const mode = cbreakMode();
    for (const step of ["during", "after"]) {
      await sleep(1);
      say(step);
      await sleep(300);
      mode.restore();
    }
    process.once("SIGHUP", () => process.exit(7));
    say("listening");
    await linger();
  },
  async twoCopies(copy) {
    (await import(copy)).cbreakMode();
    rawMode();
    await sleep(1);
    say("waiting");
    await linger();
  },
});
