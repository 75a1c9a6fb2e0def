// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { trustedProgram } from "../../support/environment.ts";
import { DETACHED, inShell, Session } from "../../support/session.ts";

const start = (...args) =>
  new Session(
    inShell(DETACHED, trustedProgram("worker", ...args)),
  );

describe("in a Worker", () => {
  it("modes, readers and ptys work, and suspend and interact say that they cannot", async () => {
    await using session = start("works", "hooks");
    await session.expect("Cannot suspend in a Worker");
    await session.expect("Cannot interact with a child in a Worker");
    await session.expect("child 4");
    await session.type("\x1b[A");
    await session.expect("key ArrowUp");
    await session.endsRestored();
  });

  const CASES = [
    ["waits", "hooks", "alone"],
    ["waits", "hooks", "mode"],
    ["waits", "watchdog", "alone"],
    ["terminated", "hooks", "alone"],
  ];
  for (const args of CASES) {
    it(`a mode is restored on a signal, and when the main thread exits (${args})`, async () => {
      for (const how of ["SIGTERM", 0]) {
        await using session = start(...args);
        await session.expect("waiting");
        if (how) session.kill(how);
        else await session.type("x");
        await session.endsRestored(how);
        assertEquals(session.output.match(/\?25[hl]/g).at(-1), "?25h");
      }
    });
  }

  it("a mode stays on when the main thread handles a signal", async () => {
    await using session = start("waits", "hooks", "listener");
    await session.expect("waiting");
    session.kill("SIGTERM");
    await session.expect("handled");
    await session.shows("-isig");
    await session.type("x");
    await session.endsRestored();
  });
});
