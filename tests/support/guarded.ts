// @ts-nocheck: tests need no types
// The ways to end or stop a program that has only been given the guard.

import { assertEquals } from "@std/assert";
import { constants } from "node:os";
import { Emulator } from "./emulator.ts";
import { isOldestDeno, trustedProgram } from "./environment.ts";
import { snapshot } from "./judges.ts";
import { libc } from "./libc.ts";
import { cue, Session, until } from "./session.ts";

/** The command of a program that has only been given the guard. */
export const existing = (...args) => trustedProgram("existing", ...args);

/** The command of a program that the guard could make worse. */
export const harmless = (...args) => trustedProgram("harmless", ...args);

/** Runs `command` on a pty to its end, and returns how it ended and what it wrote. */
export async function outputOf(command, env = {}) {
  await using session = new Session(command, {
    env: { CI: undefined, ...env },
  });
  // The driver adds a return of its own to each "\r\n".
  return [await session.ended(), session.output.replaceAll("\r\r", "\r")];
}

/** A shell with job control, which waits for a line before it says `fg`. */
export const STOPS = 'set -m; "$@"; echo stopped; read -r line; fg >/dev/null';

const bySignal = (name) => ({
  argument: "signal",
  end: (pid) => libc.kill(pid, constants.signals[name]),
});

export const ENDINGS = {
  "SIGTERM": bySignal("SIGTERM"),
  "SIGHUP": bySignal("SIGHUP"),
  "SIGQUIT": bySignal("SIGQUIT"),
  "an uncaught error": { argument: "throw", end: cue },
  "running out of heap": { argument: "memory", end: cue },
  "Ctrl-Z": { ...bySignal("SIGTERM"), stops: true },
};

const ENV = {
  CI: undefined,
  TERM: "xterm-256color",
  DENO_V8_FLAGS: "--max-old-space-size=96",
  NODE_OPTIONS: "--max-old-space-size=96",
};

/** The program says "ready PID." and, unless it waits for a signal, ends at its cue. */
export function start(command, options = {}) {
  return new Emulator(command, { run: '"$@"', env: ENV, ...options });
}

export const pidIn = async (terminal) =>
  Number((await terminal.shows(/ready (\d+)/))[1]);

/** Asserts that the terminal is clean after `ending`, and gives the status and the text. */
export async function endsClean(command, { argument, end, stops }, options) {
  await using terminal = start([...command, argument], {
    ...options,
    ...stops && { run: STOPS },
  });
  const pid = await pidIn(terminal);
  if (stops) {
    const state = () => [terminal.everything(), snapshot(terminal.path)];
    // A frame must be whole, since synchronized output is never redone.
    await until(() => !terminal.everything().synchronizedOutputMode);
    const during = state();
    const [drawn, isAlternate] = [
      terminal.text,
      terminal.state.screen === "alternate",
    ];
    libc.kill(-pid, constants.signals.SIGTSTP);
    await terminal.shows(/stopped/);
    assertEquals(state(), [terminal.atFirst, terminal.before]);
    await terminal.type("\r");
    await until(
      () => JSON.stringify(state()) === JSON.stringify(during),
      () => `${JSON.stringify(during)}, not ${JSON.stringify(state())}`,
    );
    // Deno 2.2's stdout does not hear of SIGWINCH.
    if (isAlternate && !isOldestDeno) {
      await until(
        () => terminal.text.trim() === drawn.trim(),
        () => `${drawn}, not ${terminal.text}`,
      );
    }
  }
  end(pid);
  return { status: await terminal.isBack(), text: terminal.text };
}
