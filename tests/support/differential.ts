// @ts-nocheck: tests need no types
// The rule: with a mode, a program ends just as it does without the library, and
// the terminal is back before its parent sees the end.

import { assertEquals } from "@std/assert";
import { spawnSync } from "node:child_process";
import { itUnless, lacks, programOs, trustedProgram } from "./environment.ts";
import { childrenOf } from "./processes.ts";
import { DETACHED, inShell, Session } from "./session.ts";

export const RULE =
  "with a mode, a program ends as it does without the library";
export const test = (reasons = {}) => itUnless({ ...lacks("cc"), ...reasons });

const SMALL_HEAP = {
  DENO_V8_FLAGS: "--max-old-space-size=32",
  NODE_OPTIONS: "--max-old-space-size=32",
};

/** Runs a command as the first process of a PID namespace, as Docker does. */
export const AS_INIT = ["unshare", "--map-root-user", "--pid", "--kill-child"];

export const noNamespace = {
  "needs a PID namespace": programOs !== "linux" ||
    spawnSync(AS_INIT[0], [...AS_INIT.slice(1), "true"]).status !== 0,
};

function start(
  variant,
  scenario,
  { env, flags = [], asInit, showsErrors, coresIn },
) {
  const script = showsErrors ? 'exec "$@" </dev/null >/dev/null' : DETACHED;
  const command = [
    ...asInit ? AS_INIT : [],
    ...trustedProgram("differential").toSpliced(
      -1,
      0,
      ...flags,
    ),
    ...[variant, ...scenario],
  ];
  return new Session(
    coresIn
      ? ["sh", "-c", `ulimit -c unlimited; ${script}`, "sh", ...command]
      : inShell(script, command),
    {
      led: true,
      cwd: coresIn,
      env: { ...scenario[0] === "memory" ? SMALL_HEAP : {}, ...env },
    },
  );
}

/**
 * Sends each signal and then a line, which the program answers with "alive" once
 * every signal has had its effect. After the signal at index `fatal` no line is
 * sent, so the program must end without ever getting back to its event loop.
 */
async function observe(variant, scenario, signals, fatal, options) {
  await using session = start(variant, scenario, options);
  await session.expect("waiting");
  const pid = options.asInit ? childrenOf(session.pid)[0] : session.pid;
  let endedAtOnce;
  for (const [index, signal] of signals.entries()) {
    session.kill(signal, { pid });
    if (index === fatal) break;
    await session.type(index === signals.length - 1 ? "q\n" : "\n");
    const [since] = await session.expect(/^[^]*?(alive|_end [\d ]+.\\)/);
    if (since.endsWith("alive")) continue;
    if (!since.includes("ran ")) endedAtOnce = index;
    break;
  }
  const how = await session.ended();
  const ran = session.output.match(/ran [\w -]+|alive/g);
  const restored = session.wasRestoredAtEnd;
  return [{ how, ran, restored, after: options.after?.() }, endedAtOnce];
}

/**
 * Runs tests/programs/differential without the library and as each of `variants`, and
 * gives how it ended. Each of `alike` is a scenario that must end the same way with a
 * mode. What `after` gives after each run is compared too.
 */
export async function compare(scenario, signals = [], options = {}) {
  const { alike = [], variants = ["mode"] } = options;
  const [plain, fatal] = await observe("plain", scenario, signals, -1, options);
  for (const one of [scenario, ...alike]) {
    for (const variant of variants) {
      const [seen] = await observe(variant, one, signals, fatal, options);
      assertEquals(seen, { ...plain, restored: true }, `${variant}: ${one}`);
    }
  }
  return plain;
}
