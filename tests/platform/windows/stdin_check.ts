// @ts-nocheck: tests need no types
// The library beside the runtime's own stdin, which keeps a thread waiting in a read.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { itUnless } from "../../support/environment.ts";
import * as J from "./judge.ts";
import { named, stroke, typed } from "./records.ts";

/** Under Wine, a read outlives its process. Left waiting, it would take the next test's keys. */
function start(scenario) {
  J.setModes(J.USER_MODES);
  J.press(typed("\r"));
  return J.start(scenario);
}

async function typeSlowly(program, text) {
  for (const key of text) {
    J.strike(typed(key));
    await program.until(() => J.typeAhead() === "");
  }
}

describe("on a Windows console, while stdin waits for a line", () => {
  const RESULTS = { readKeySync: "a", readKey: "a", readPassword: "abc" };
  for (const [reader, result] of Object.entries(RESULTS)) {
    it(`${reader} gets the keys, and stdin the next line`, async () => {
      await using program = start(`afterLineRead ${reader}`);
      await program.says("reading");
      await program.until(() => !(J.modes()[0] & 2));
      await typeSlowly(program, reader === "readPassword" ? "abc\r" : "a");
      assertEquals(await program.said("result"), result);
      assertEquals(J.shownText(), "");
      J.press(typed("z\r"));
      assertEquals(await program.said("stdin"), "z\r\n");
    });
  }

  it("rawMode ends that read, and so does its end", async () => {
    await using program = start("rawStdin");
    await program.says("waiting");
    await typeSlowly(program, "ls");
    J.setRows(J.windowSize().rows === 20 ? 21 : 20);
    // Only the end of the read hands over half a line. Node drops it, as its setRawMode does.
    if (J.runtime !== "node") assertEquals(await program.said("stdin"), "ls");
    await program.says("raw");
    J.strike(typed("a"));
    assertEquals(await program.said("stdin"), "a");
    await program.says("restored");
    J.press([...typed("xy"), ...stroke(0x08, "\b"), ...typed("z\r")]);
    assertEquals(await program.said("stdin"), "xz\r\n");
  });

  it("a password after a readline question is not shown", async () => {
    await using program = start("afterQuestion");
    await program.says("asking");
    J.press(typed("Ann\r"));
    await program.until(() => J.screen().includes("Secret:"));
    await typeSlowly(program, "hunter\r");
    assertEquals(await program.said("answers"), ["Ann", "hunter"]);
    assertEquals(J.screen().includes("hunter"), false);
  });
});

describe("on a Windows console, stdin", () => {
  it("gets the arrow keys under cbreakMode", async () => {
    await using program = start("cbreakStdin");
    await program.says("reading");
    J.strike([...named("ArrowUp"), ...typed("q")]);
    assertEquals(await program.said("stdin"), "\x1b[Aq");
  });

  for (const how of ["raw", "line"]) {
    itUnless({
      "Wine lacks a function that Bun's raw stdin calls": J.runtime === "bun" &&
        how === "raw" && !J.actsOnSequences,
    })(`takes no key from a reader, and then goes on (${how})`, async () => {
      await using program = start(`besideStdin ${how}`);
      await program.says("reading");
      await typeSlowly(program, "abc");
      assertEquals(await program.said("keys"), ["a", "b", "c"]);
      J.press(typed("z\r"));
      assertEquals((await program.said("stdin"))[0], "z");
    });
  }
});
