// @ts-nocheck: tests need no types
// A loop of reads must leave the CPU and the event loop to the rest of the program.

import { assert, assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { readEvents, readKey, readKeySync } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import { query } from "@ttykit/termios/query";
import { existsSync, readFileSync } from "node:fs";
import {
  isLinux,
  isOldestDeno,
  itUnless,
  lacks,
  program,
  trustedProgram,
} from "../../support/environment.ts";
import { scriptOn } from "../../support/children.ts";
import { isReadable } from "../../support/libc.ts";
import { statusOf } from "../../support/processes.ts";
import { RAW } from "../../support/reading.ts";
import { cue, inShell, Session, until, within } from "../../support/session.ts";
import { scratch } from "../../support/tools.ts";

describe("a loop of reads after a hang-up", () => {
  const afterHangUp = itUnless({
    "the BSDs revoke the descriptor, so that a read throws": !isLinux,
  });
  for (
    const name of [
      "readKey",
      "readKeySync",
      "readKeys",
      "readPassword",
      "query",
    ]
  ) {
    afterHangUp(`gets null from ${name}, at a slow pace`, async () => {
      using folder = scratch();
      const file = `${folder.path}/report`;
      // The program has a process group of its own, so that closing this one does not kill it.
      const session = new Session(
        inShell(
          'set -m; "$@" <&0 & echo "pid $!."; wait',
          trustedProgram("loops", "afterHangUp", name, file),
        ),
        { led: false },
      );
      const [, pid] = await session.expect(/pid (\d+)\./);
      await session.expect("ready");
      await session[Symbol.asyncDispose]();
      cue(pid);
      const report = JSON.parse(
        await until(() => existsSync(file) && readFileSync(file, "utf8")),
      );
      assertEquals([report.results, report.has], [[null], false]);
      // In half a second, with 50 ms between reads.
      assert(report.reads <= 12, `${report.reads} reads`);
      assert(report.ticks > 0 || name === "readKeySync");
    });
  }
});

describe("a timer beside a loop of reads on one CPU", () => {
  const test = itUnless(lacks("taskset"));
  const onOneCpu = (...args) => {
    const cpu = statusOf("self", "Cpus_allowed_list");
    return new Session(["taskset", "-c", cpu, ...program("loops", ...args)]);
  };
  // A step takes a millisecond or more, and a busy machine only makes them fewer.
  const assertHasTurns = async (session) => {
    const [, steps] = await session.expect(/most steps (\d+)\r/);
    assert(Number(steps) < 100, `The timer waited for ${steps} steps`);
  };

  test("runs while readKey polls", async () => {
    await using session = onOneCpu("polling");
    await assertHasTurns(session);
  });

  test("runs while readKeys takes what the kernel has queued", async () => {
    await using session = onOneCpu("queued");
    await session.expect("ready");
    await session.type("k".repeat(400));
    cue(session.pid);
    await assertHasTurns(session);
  });

  test("runs while readKeys takes what a query has queued", async () => {
    await using session = onOneCpu("queued", "behind a query");
    await session.expect("\x1b[c");
    await session.type(`${"k".repeat(400)}\x1b[?62c`);
    await assertHasTurns(session);
  });
});

describe("under input with no gap and no key", () => {
  const READS = {
    readKey,
    readKeySync,
    query: (options) => query("\x1b[5n", options),
    // The sequence never ends.
    readEvents: async (options) => {
      for await (const _ of readEvents(options));
      return null;
    },
  };
  const flooding = itUnless({
    "Deno 2.2 cannot hand a descriptor to a child": isOldestDeno,
  });
  for (const [name, read] of Object.entries(READS)) {
    flooding(`${name} still times out`, async () => {
      using pty = openPty(RAW);
      const script = name === "readEvents"
        ? `printf '\\033]52;'; yes A | tr -d '\\n'`
        : `yes "$(printf '\\033[I')" | tr -d '\\n'`;
      await using _flood = scriptOn(pty.master, script);
      await until(() => isReadable(pty.slave, 0));
      assertEquals(await within(read({ fd: pty.slave, timeout: 200 })), null);
    });
  }
});
