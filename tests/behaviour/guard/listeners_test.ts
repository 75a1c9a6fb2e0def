// @ts-nocheck: tests need no types
import { assert } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { compare, RULE, test } from "../../support/differential.ts";
import {
  programOs,
  runtime,
  trustedProgram,
} from "../../support/environment.ts";
import { cue, Session, sleep } from "../../support/session.ts";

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

describe(RULE, () => {
  for (const listening of LISTENING) {
    test({
      "Deno's own API": listening.startsWith("Deno") && runtime !== "deno",
    })(`with listeners: ${listening}`, async () => {
      await Promise.all([
        compare(["idle", listening, "SIGINT"], ["SIGINT", "SIGINT"]),
        compare(["busy", listening, "SIGTERM"], ["SIGTERM"]),
        compare(["idle", listening, "SIGUSR2"], ["SIGUSR2"]),
      ]);
    });
  }
});

// Bun before 1.3.11 stops catching a signal when any one of its listeners is removed.
describe("a program's own signal listener", () => {
  const start = (...args) => new Session(trustedProgram("listening", ...args));
  const SIGNALS = ["SIGINT", "SIGTERM", "SIGCONT", "SIGCHLD", "SIGWINCH"];

  for (const use of ["a mode", "onResize", "a portable mode", "spawnPty"]) {
    test({
      "FreeBSD cannot spawn": use === "spawnPty" && programOs === "freebsd",
    })(`is still called after ${use}`, async () => {
      await using session = start("after", use, ...SIGNALS);
      await session.expect("ready");
      for (const signal of SIGNALS) {
        session.kill(signal);
        await session.expect(`heard ${signal}`);
      }
    });
  }

  for (const kind of ["native", "runtime"]) {
    test()(
      `keeps it alive through a flood of signals, in a ${kind} mode`,
      async () => {
        await using session = start("flooded", kind);
        await session.expect("ready");
        for (let burst = 0; burst < 50; burst++) {
          for (let i = 0; i < 100; i++) session.kill("SIGINT");
          await sleep(1);
        }
        cue(session.pid);
        await session.expect("heard true");
        await session.endsRestored();
      },
    );

    test()(`that is removed leaves a ${kind} mode guarded`, async () => {
      await using session = start("removes", kind);
      await session.expect("ready");
      session.kill("SIGTERM");
      await session.expect("\x1b[?25h");
      await session.ended();
      assert(session.isRestored);
    });
  }

  test()("that runs once does not end onResize", async () => {
    await using session = start("resized");
    await session.expect("ready");
    session.kill("SIGWINCH");
    await session.expect("heard once");
    for (let rows = 1; rows <= 50; rows++) {
      session.child.resize({ rows, columns: 80 });
      await session.expect(`rows ${rows}\r`);
    }
  });
});
