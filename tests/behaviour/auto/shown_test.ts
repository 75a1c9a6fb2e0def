// @ts-nocheck: tests need no types
// What ./auto shows when it leaves the alternate screen, and when it comes back to it.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { constants } from "node:os";
import { isOldestDeno, itUnless, runtime } from "../../support/environment.ts";
import {
  harmless,
  outputOf,
  pidIn,
  start,
  STOPS,
} from "../../support/guarded.ts";
import { libc } from "../../support/libc.ts";

const { SIGTERM, SIGTSTP } = constants.signals;
const LEAVE = "\x1b[?1049l";

describe("at an exit on the alternate screen, ./auto shows the reason and no secret", () => {
  const HIDINGS = {
    inspect: /Account number 1\r\nthe reason, after 1 /,
    nested: /after [01] /,
    error: /LoginError number 1\r\nthe reason, after 1 /,
    format: /after [01] /,
    toString: /after 0 /,
    cleared: /after 0 /,
    consoleClear: /after 0 /,
    childClears: /after 0 /,
    fileClears: /after 0 /,
    lineErased: /after 0 /,
    overwritten: /\*{7}\r\nthe reason/,
    backspaces: /after 0 /,
    concealed: /after 0 /,
    concealedByStdout: /after 0 /,
    sameColour: /after 0 /,
    scrolledByLaterLines: /after 0 /,
    tallAndCleared: /after 0 /,
    scrolledAway: /after 0 /,
  };
  for (const [how, expected] of Object.entries(HIDINGS)) {
    it(how, async () => {
      const [status, output] = await outputOf(harmless("auto", "hides", how));
      const [onAlternate, onMain] = output.split(LEAVE);
      assertEquals([status, onMain.includes("hunter2")], [1, false], onMain);
      assertMatch(onMain, expected);
      // The reason counts the inspections up to then, so this finds one more.
      const numbers = (text) => text.match(/number \d/g);
      assertEquals(numbers(onMain), numbers(onAlternate));
    });
  }

  it("an uncaught error whose message was replaced", async () => {
    const [status, output] = await outputOf(harmless("auto", "redacts"));
    const [, onMain] = output.split(LEAVE);
    const [, plain] = await outputOf(harmless("plain", "redacts"));
    assertEquals(
      [status, onMain.includes("the reason"), onMain.includes("hunter2")],
      [1, plain.includes("the reason"), plain.includes("hunter2")],
    );
  });

  it("after 300,000 writes", async () => {
    const [status, output] = await outputOf(harmless("auto", "manyWrites"));
    assertEquals([status, output.split(LEAVE)[1]], [0, "the reason\r\n"]);
  });
});

describe("./auto", () => {
  it("keeps none of the strings that a written one was cut from", async () => {
    const command = harmless("auto", "slices");
    if (runtime === "node") command.splice(1, 0, "--expose-gc");
    const [, output] = await outputOf(command, {
      DENO_V8_FLAGS: "--expose-gc",
    });
    const megabytes = Number(/kept (-?\d+) MB/.exec(output)[1]);
    assert(megabytes < 40, `${megabytes} MB of 400 are kept`);
  });

  for (const ending of ["exit", "signal"]) {
    it(`keeps what was printed after a child left the alternate screen (${ending})`, async () => {
      await using terminal = start(harmless("auto", "childLeaves", ending));
      await terminal.isBack();
      assertMatch(terminal.text, /^before\nfirst line\nsecond line\n/);
    });
  }
});

describe("after fg, ./auto", () => {
  const test = itUnless({
    "Deno 2.2's stdout does not hear of SIGWINCH": isOldestDeno,
  });

  /** Stops and continues the program, and returns its pid. */
  async function stopAndContinue(terminal) {
    const pid = await pidIn(terminal);
    libc.kill(-pid, SIGTSTP);
    await terminal.shows(/stopped/);
    terminal.sent = "";
    await terminal.type("\r");
    return pid;
  }

  test("leaves the screen to a child that has drawn, and tells it to redraw", async () => {
    await using terminal = start(harmless("auto", "childDraws"), {
      run: STOPS,
    });
    const pid = await stopAndContinue(terminal);
    await terminal.shows(/^child again\s+resized$/);
    assertEquals(terminal.sent.includes("parent's frame"), false);
    libc.kill(pid, SIGTERM);
    await terminal.isBack();
  });

  test("draws the whole picture after 40,000 updates, and nothing that was erased", async () => {
    await using terminal = start(harmless("auto", "updates"), { run: STOPS });
    const pid = await stopAndContinue(terminal);
    await terminal.shows(/^the header\n\nupdate 40000\n\nready \d+\.$/);
    assertEquals(terminal.sent.match(/hunter2|update \d+/g), ["update 40000"]);
    libc.kill(pid, SIGTERM);
    await terminal.isBack();
  });
});
