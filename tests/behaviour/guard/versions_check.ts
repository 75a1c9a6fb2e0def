// @ts-nocheck: tests need no types
// This library in one process with one of its earlier releases, which is at $TERMIOS_RELEASED.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import process from "node:process";
import { compare } from "../../support/differential.ts";
import { trustedProgram } from "../../support/environment.ts";
import { DETACHED, inShell, Session } from "../../support/session.ts";

const COPY = process.env.TERMIOS_RELEASED;

for (const order of ["ours first", "theirs first"]) {
  describe(`beside an earlier release, ${order}`, () => {
    const start = (...args) =>
      new Session(
        inShell(DETACHED, [
          ...trustedProgram("copies"),
          ...["versions", COPY, order, ...args],
        ]),
        { led: true },
      );

    it("each signal undoes the modes of both", async () => {
      for (const signal of ["SIGTERM", "SIGHUP", "SIGALRM", "SIGUSR2", 40]) {
        await using session = start();
        await session.expect("waiting");
        session.kill(signal);
        await session.endsRestored(signal === 40 ? "SIG40" : signal);
        assertEquals(session.output.match(/undid \w+/g).sort(), [
          "undid ours",
          "undid theirs",
        ]);
      }
    });

    it("listeners that come and go still hear their signals", async () => {
      await using session = start("listens");
      await session.expect("waiting");
      for (const signal of ["SIGCONT", "SIGINT", "SIGALRM"]) {
        session.kill(signal);
        await session.expect(`heard ${signal}`);
      }
      assertEquals(session.output.includes("undid"), false);
      session.kill("SIGTERM");
      await session.endsRestored("SIGTERM");
    });

    it("an unhandled rejection is not swallowed", async () => {
      const env = { COPY, ORDER: order };
      assertEquals((await compare(["rejections"], [], { env })).how, 1);
    });
  });
}
