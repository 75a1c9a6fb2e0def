// @ts-nocheck: tests need no types
// The rule: with a mode, a program ends just as it does without the library, and
// the terminal is back before its parent sees the end.

import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { constants } from "node:os";
import {
  commandFor,
  itUnless,
  lacks,
  programOs,
  runtime,
} from "../support/environment.ts";
import { DETACHED, inShell, Session } from "../support/session.ts";

const test = (reasons = {}) => itUnless({ ...lacks("cc"), ...reasons });

const SMALL_HEAP = {
  DENO_V8_FLAGS: "--max-old-space-size=32",
  NODE_OPTIONS: "--max-old-space-size=32",
};

/** Sends each of `signals`, and lets a program that has outlived them finish. */
async function observe(variant, scenario, signals) {
  const command = commandFor("tests/programs/differential", ["-A"]);
  await using session = new Session(
    inShell(DETACHED, [...command, variant, ...scenario]),
    { led: true, env: scenario[0] === "memory" ? SMALL_HEAP : {} },
  );
  await session.expect("waiting");
  let how;
  for (const signal of signals) {
    session.kill(signal);
    how = await session.ended(400).catch((error) => {
      if (!/ms passed/.test(error.message)) throw error;
    });
    if (how !== undefined) break;
  }
  if (how === undefined && signals.length > 0) await session.type("\n");
  return {
    how: await session.ended(),
    ran: session.output.match(/ran [\w -]+/g),
    restored: session.wasRestoredAtEnd,
  };
}

async function compare(scenario, signals = []) {
  const [plain, withMode] = await Promise.all(
    ["plain", "mode"].map((variant) => observe(variant, scenario, signals)),
  );
  assertEquals(withMode, { ...plain, restored: true }, scenario.join(", "));
  return plain;
}

const HARMLESS =
  /CHLD|CONT|STOP|TSTP|TTIN|TTOU|URG|WINCH|INFO|IOT|POLL|UNUSED|KILL/;
const ENGINES = {
  deno: /SEGV|BUS|PROF|USR1/,
  node: /SEGV|BUS|PROF|USR1/,
  bun: /SEGV|BUS|PROF|PWR|SYS/,
};
const SIGNALS = [
  ...Object.keys(constants.signals).filter((name) =>
    !HARMLESS.test(name) && !ENGINES[runtime].test(name) &&
    (programOs === "linux" || !/STKFLT|PWR|IO/.test(name))
  ),
  ...programOs === "linux" ? [35, 64] : [],
];

describe("with a mode, a program ends as it does without the library", () => {
  for (const signal of SIGNALS) {
    test()(`on signal ${signal}, idle and busy`, async () => {
      await compare(["idle"], [signal]);
      await compare(["busy"], [signal]);
    });
  }

  for (const activity of ["read", "child", "polling"]) {
    test()(`on a signal during ${activity}`, async () => {
      for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
        assertEquals((await compare([activity], [signal])).how, signal);
      }
    });
  }

  test()("on abort", async () => {
    assertEquals((await compare(["abort"])).ran, null);
  });

  test({ "Bun has no limit on its heap": runtime === "bun" })(
    "when it runs out of memory",
    async () => assertEquals((await compare(["memory"])).ran, null),
  );

  test()("on a top-level await that never settles", async () => {
    assertEquals((await compare(["stall"])).ran, null);
  });

  test()("when it signals itself", async () => {
    for (const signal of ["SIGINT", "SIGUSR2"]) {
      assertEquals((await compare(["ownKill", "none", signal])).how, signal);
    }
  });

  const LISTENING = [
    ...["added", "removed", "once", "resending", "signal-exit"]
      .flatMap((what) => [`${what} before`, `${what} during`]),
    "added and removed during",
    "removed all during",
    "saved and put back during",
    "removed and added during",
    "another signal's during",
    "none, after a second",
    "Deno's before",
    "Deno's removed during",
  ];
  for (const listening of LISTENING) {
    const isForeign = listening.startsWith("Deno") && runtime !== "deno";
    test({ "Deno's own API": isForeign })(
      `with listeners: ${listening}`,
      async () => {
        await Promise.all([
          compare(["idle", listening, "SIGINT"], ["SIGINT", "SIGINT"]),
          compare(["busy", listening, "SIGTERM"], ["SIGTERM"]),
        ]);
        await compare(["idle", listening, "SIGUSR2"], ["SIGUSR2"]);
      },
    );
  }
});
