// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readPassword } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import { readText, write } from "../../support/libc.ts";
import { DEADLINE, until } from "../../support/session.ts";
import { key, RAW } from "../../support/reading.ts";

describe("a pasted password", () => {
  // What arrives at the first prompt and at the second, and the second answer.
  const ALWAYS = [
    ["one\r\ntwo\r\n", "", "two"],
    ["one\r\n", "two\r", "two"],
    ["one\r", "\r", ""],
    ["one\ntwo\n", "", "two"],
  ];
  const WHERE_CR_STAYS = [["one\r\r", "", ""]];
  for (const icrnl of [true, false]) {
    it(`counts CRLF as one Enter (icrnl: ${icrnl})`, async () => {
      for (
        const [first, second, expected] of [
          ...ALWAYS,
          ...icrnl ? [] : WHERE_CR_STAYS,
        ]
      ) {
        using pty = openPty({ settings: { icrnl } });
        const ask = () =>
          readPassword("", { fd: pty.slave, timeout: DEADLINE });
        const answers = [ask()];
        write(pty.master, first);
        await answers[0];
        answers.push(ask());
        write(pty.master, second);
        assertEquals(
          await Promise.all(answers),
          ["one", expected],
          JSON.stringify(first + second),
        );
        assertEquals(await key(pty.slave, { timeout: 20 }), "null");
      }
    });
  }

  it("drops an LF that comes within 100 ms of the CR, at the next prompt", async () => {
    // A busy machine may take longer than that, so one prompt run is waited for.
    const { answer } = await until(async () => {
      using pty = openPty({ settings: { icrnl: false } });
      const ask = (keys) => {
        const asking = readPassword("", { fd: pty.slave, timeout: DEADLINE });
        write(pty.master, keys);
        return asking;
      };
      const startedAt = performance.now();
      await ask("one\r");
      const answer = await ask("\ntwo\r");
      return (answer === "two" || performance.now() - startedAt < 100) &&
        { answer };
    });
    assertEquals(answer, "two");
  });

  it("leaves two Enters that were typed ahead as two", async () => {
    using pty = openPty();
    write(pty.master, "one\r\r");
    readText(pty.master, 7);
    const ask = () => readPassword("", { fd: pty.slave, timeout: DEADLINE });
    assertEquals([await ask(), await ask()], ["one", ""]);
  });

  it("leaves what follows it for another program, unchanged", async () => {
    for (
      const [sent, rest] of [["pw\nnext\n", "next\n"], ["pw\r\r", "\n"], [
        "pw\ry",
        "y",
      ]]
    ) {
      using pty = openPty(RAW);
      const answer = readPassword("", { fd: pty.slave, timeout: DEADLINE });
      write(pty.master, sent);
      assertEquals([await answer, readText(pty.slave)], ["pw", rest]);
    }
  });
});
