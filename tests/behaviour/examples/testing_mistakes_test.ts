// @ts-nocheck: tests need no types
// Each mistake under "A program hangs under test" in docs/troubleshooting.md has its symptom, and
// its cure removes that.

import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { spawnPty } from "@ttykit/termios/pty";
import { cue, DEADLINE, Session, sleep, until } from "../../support/session.ts";
import {
  assertQuoted,
  said,
  scenario,
  start,
} from "../../support/troubleshooting.ts";

describe("a program under test", () => {
  it("shows its last output when wait() times out", async () => {
    let output = "";
    await using child = spawnPty("sh", {
      args: ["-c", 'printf "Name? "; read name'],
      onOutput: (bytes) => output += new TextDecoder().decode(bytes),
    });
    await until(() => output === "Name? ");
    const error = await assertRejects(() => child.wait({ timeout: 500 }));
    assertQuoted(error.message);
  });

  describe("that is sent a key", () => {
    const typeInto = (how) =>
      start("typeInto", how, ...scenario("keysUntil", "y", "cbreak mode"));

    it("through a pipe reads the developer's terminal instead", async () => {
      await using developer = typeInto("pipe");
      await developer.expect("ready");
      await developer.type("dy");
      assertEquals(await said(developer, "key"), "d");
      await developer.endsRestored();
    });

    it("through spawnPty receives it", async () => {
      await using developer = typeInto("pty");
      assertEquals(await said(developer, "key"), "y");
      await developer.endsRestored();
    });
  });

  describe("that is sent Enter", () => {
    it("before its mode receives a line feed", async () => {
      await using session = start("keypress");
      await session.expect(/starting\r+\n/);
      await session.child.press("Enter");
      await session.expect("\n");
      cue(session.pid);
      assertEquals(await said(session, "name"), "enter");
      await session.endsRestored();
    });

    for (const [keys, name] of [["\r", "return"], ["\n", "enter"]]) {
      it(`after its prompt as ${JSON.stringify(keys)} receives ${name}`, async () => {
        await using session = start("keypress");
        await session.expect("starting");
        cue(session.pid);
        await session.expect("ready");
        await session.type(keys);
        assertEquals(await said(session, "name"), name);
        await session.endsRestored();
      });
    }
  });

  it("loses a password from before its prompt, and gets one from after it", async () => {
    await using session = start("password");
    await session.expect("starting");
    await session.type("early\r");
    await session.expect("early\r\n");
    cue(session.pid);
    await session.expect("Password: ");
    await session.child.waitNoEcho({ timeout: DEADLINE });
    await session.type("late\r");
    const [, echoed, password] = await session.expect(
      /^([^]*)password (.*?)\r/,
    );
    assertEquals([echoed.includes("late"), password], [false, '["late"]']);
    await session.endsRestored();
  });

  it("that prints a lot ends with wait(), and not with status", async () => {
    await using child = spawnPty("seq", { args: ["100000"] });
    await child.expect("1\r\n", { timeout: DEADLINE });
    // No event marks a hang. A slow machine cannot make this assertion fail.
    assertEquals(await Promise.race([child.status, sleep(500)]), undefined);
    assertEquals((await child.wait({ timeout: DEADLINE })).code, 0);
  });

  describe("that sends a query", () => {
    it("gets no answer by default", async () => {
      await using session = start("position", "100");
      assertEquals(await said(session, "position"), "null");
      await session.endsRestored();
    });

    it("gets an answer with answerQueries", async () => {
      await using session = new Session(scenario("position", `${DEADLINE}`), {
        answerQueries: true,
      });
      assertEquals(await said(session, "position"), '{"row":1,"column":1}');
      await session.endsRestored();
    });
  });

  describe("that is still running", () => {
    it("keeps the test's process alive", async () => {
      await using session = start("leaveChild", "open");
      await session.expect("still running");
    });

    it("lets the test's process exit after close()", async () => {
      await using session = start("leaveChild", "closed");
      await session.endsRestored();
    });
  });
});
