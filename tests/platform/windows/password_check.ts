// @ts-nocheck: tests need no types
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as J from "./judge.ts";
import { CTRL, CTRL_C, stroke, typed, vt } from "./records.ts";

describe("on a Windows console, readPassword", () => {
  const prompted = (program) =>
    program.until(() => J.screen().includes("Secret:"));

  it("reads a line unseen", async () => {
    await using program = J.start("password");
    await prompted(program);
    J.press(typed("pä😀\rnext"));
    assertEquals(await program.said("password"), "pä😀");
    await program.endsRestored();
    assertEquals([J.shownText(), J.typeAhead()], ["Secret:", "next"]);
  });

  it("gives the first line of a paste, and the shell none of the rest", async () => {
    await using program = J.start("password");
    await prompted(program);
    J.press(vt("\x1b[200~one\rdel two\r\x1b[201~"));
    J.strike(typed("dir"));
    assertEquals(await program.said("password"), "one");
    await program.endsRestored();
    assertEquals(J.typeAhead(), "dir");
  });

  it("pastes at a Ctrl+V that the console has passed on", async () => {
    J.setClipboard("pä😀\r\ndel two\r\n");
    await using program = J.start("password");
    await prompted(program);
    J.strike([...typed("1"), ...stroke(0x56, "\x16", CTRL)]);
    assertEquals(await program.said("password"), "1pä😀");
    await program.endsRestored();
    assertEquals([J.shownText(), J.typeAhead()], ["Secret:", ""]);
  });

  it("refuses half a surrogate pair", async () => {
    await using program = J.start("password");
    await prompted(program);
    J.press(typed("a\ud83db\r"));
    assertEquals(await program.said("password"), "EILSEQ");
    await program.endsRestored();
  });

  it("ends the program at Ctrl-C", async () => {
    await using program = J.start("password");
    await prompted(program);
    J.press(CTRL_C);
    await program.endsRestored(J.CONTROL_C_EXIT);
    assert(!program.output.includes("password"));
  });

  it("gives null after a Ctrl-C that the program handles", async () => {
    await using program = J.start("password listens");
    await prompted(program);
    J.press(CTRL_C);
    await program.says("handled");
    assertEquals(await program.said("password"), null);
    await program.endsRestored();
  });
});
