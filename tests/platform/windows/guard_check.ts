// @ts-nocheck: tests need no types
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { itUnless } from "../../support/environment.ts";
import * as J from "./judge.ts";
import { typed, vt } from "./records.ts";

/** Each row of the table in docs/windows.md: the program's part, and the judge's. */
const ENDINGS = {
  "return": ["return"],
  "exit()": ["exit"],
  "throw in a timer": ["throw"],
  "unhandled rejection": ["reject"],
  "Ctrl-C while busy": ["busy", (program) => program.interrupt(0)],
  "Ctrl-Break while busy": ["busy", (program) => program.interrupt(1)],
  "process.abort()": ["abort"],
  "process.kill() of itself": ["kill"],
  "TerminateProcess": ["busy", (program) => program.terminate()],
};

const TABLE = Deno.readTextFileSync(
  new URL("../../../docs/windows.md", import.meta.url),
)
  .split("\n").map((line) => line.split("|").map((cell) => cell.trim()));
const OWN_COLUMN = 3 + ["deno", "node", "bun"].indexOf(J.runtime);

async function outcome(entering, [ending, act]) {
  await using program = J.start(`ends ${entering} ${ending}`);
  await program.says("entered");
  act?.(program);
  const code = await program.ended();
  const isRestored = J.modes()[0] === program.before[0] &&
    J.modes()[1] === program.before[1] && J.switchedOn().length === 0;
  return { code, restored: isRestored ? "yes" : "no" };
}

describe("on Windows, the docs' table holds, and the exit code is as without a mode", () => {
  for (const [name, ending] of Object.entries(ENDINGS)) {
    it(name, async () => {
      const row = TABLE.find((cells) => cells[1] === name);
      const { code } = await outcome("nothing", ending);
      assertEquals(
        [
          await outcome("hooks", ending),
          (await outcome("runtime", ending)).restored,
        ],
        [{ code, restored: row[2] }, row[OWN_COLUMN]],
      );
    });
  }
});

const WORKER = { denoFlags: ["--allow-read"] };

describe("on Windows, the guard", () => {
  for (const order of ["before", "after"]) {
    it(`keeps the mode at a Ctrl-C that is handled, listening ${order} it`, async () => {
      await using program = J.start(`handles ${order}`);
      await program.says("reading");
      const inMode = J.modes();
      for (const _ of [1, 2]) {
        program.interrupt(0);
        await program.says("handled");
        assertEquals([J.modes(), J.switchedOn()], [inMode, [25]]);
      }
      J.press(typed("x"));
      await program.endsRestored();
    });
  }

  it("restores in its control handler, before a dying parent can kill the program", async () => {
    await using program = J.start("neverExits");
    await program.says("entered");
    program.interrupt(0);
    await program.until(() => J.modes()[0] === program.before[0]);
    await program.until(() => J.switchedOn().length === 0);
    program.terminate();
    await program.endsRestored(1);
  });

  it("takes the mode again if a handler that it cannot see takes Ctrl-C", async () => {
    await using program = J.start("nativeHandler");
    await program.says("entered");
    const inMode = J.modes();
    program.interrupt(0);
    await program.says("resumed");
    assertEquals([J.modes(), J.switchedOn()], [inMode, [25]]);
  });

  it("turns control sequences on again before it writes its own", async () => {
    await using program = J.start("tabAtEnd");
    await program.says("entered");
    J.setModes([J.modes()[0], 2]);
    program.interrupt(0);
    await program.ended();
    // Wine shows sequences as text in any mode, but it does the same to a tab only in this one.
    assertMatch(J.shownText(), /^<  +>$/);
  });

  itUnless({ "Bun has no limit on its heap": J.runtime === "bun" })(
    "restores when the heap runs out, and the exit code is as without a mode",
    async () => {
      const limit = "--max-old-space-size=32";
      const flags = { denoFlags: [`--v8-flags=${limit}`], nodeFlags: [limit] };
      await using plain = J.start("ends nothing outOfHeap", flags);
      const code = await plain.ended();
      await using program = J.start("ends hooks outOfHeap", flags);
      await program.endsRestored(code);
    },
  );

  it("shows why a program under ./auto has failed on the alternate screen", async () => {
    await using program = J.start("failsUnderAuto", {
      onConsole: true,
      stderr: J.output,
    });
    await program.endsRestored(3);
    assertMatch(J.screen().split("[?1049l").at(-1), /no such file/);
  });

  it("turns reports off at Ctrl-C, and leaves the shell only the keys", async () => {
    await using program = J.start("reports busy");
    await program.says("reading");
    assert(J.modes()[0] & 0x200);
    const long = "0123456789".repeat(150);
    J.press(vt(`d${"\x1b[<35;10;5M".repeat(300)}i\x1b[Or${long}`));
    program.interrupt(0);
    await program.endsRestored(J.CONTROL_C_EXIT);
    assertEquals(J.typeAhead(), `dir${long}`);
  });

  for (const [ending, code] of [["exit", 3], ["busy", J.CONTROL_C_EXIT]]) {
    it(`undoes what an existing program has left on (${ending})`, async () => {
      await using program = J.start(`existing ${ending}`, { onConsole: true });
      await program.says("entered");
      if (ending === "busy") {
        assertEquals([J.modes()[0] & 2, J.switchedOn()], [0, [25]]);
        program.interrupt(0);
      }
      await program.endsRestored(code);
    });
  }

  itUnless({ "Deno refuses pid 0": J.runtime === "deno" })(
    "restores before process.kill(0)",
    async () => {
      await using program = J.start("ends hooks killGroup");
      await program.endsRestored(1);
    },
  );

  it("restores a Worker's mode at Ctrl-C", async () => {
    await using program = J.start("worker", WORKER);
    await program.says("entered");
    program.interrupt(0);
    await program.endsRestored(J.CONTROL_C_EXIT);
  });

  itUnless({
    "only Node ends its Workers before it exits": J.runtime !== "node",
  })(
    "restores a Worker's mode when the main thread exits",
    async () => {
      await using program = J.start("worker exit", WORKER);
      await program.endsRestored(3);
    },
  );
});
