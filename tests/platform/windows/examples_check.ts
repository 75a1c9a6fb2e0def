// @ts-nocheck: tests need no types
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { itUnless } from "../../support/environment.ts";
import * as J from "./judge.ts";
import { CTRL, named, typed, vt } from "./records.ts";

const run = (name, options) =>
  new J.Program(`examples/${name}.ts`, [], options);

/** Answers the `times`th request for the device attributes, unless the host does. */
async function answer(program, times) {
  if (J.actsOnSequences) return;
  await program.asks(times);
  J.press(vt("\x1b[?1;0c"));
}

describe("on Windows, the example", () => {
  for (const name of J.runtime === "deno" ? ["keys", "start"] : ["keys"]) {
    it(`${name} shows keys`, async () => {
      await using program = run(name);
      await program.says("Press keys");
      J.press([...named("ArrowRight", CTRL), ...typed("é\x1aq")]);
      for (const key of ["Ctrl+ArrowRight", "é", "Ctrl+z", "q"]) {
        assertEquals(await program.says("key "), key);
      }
      await answer(program, 1);
      await program.endsRestored();
    });
  }

  it("menu picks an item, on the console", async () => {
    await using program = run("menu", { onConsole: true });
    await program.until(() => J.screen().includes("Bun"));
    J.press([...named("ArrowDown"), ...typed("\r")]);
    assertEquals([await program.ended(), J.modes()], [0, program.before]);
    assert(J.screen().includes("Chosen: Node"), J.screen());
  });

  it("password masks what is typed", async () => {
    await using program = run("password", { stdin: J.pipeOf("not this\n") });
    await program.until(() => J.screen().includes("Password:"));
    J.press(typed("sé😀\r"));
    assertEquals(await program.says("Got"), "3 characters");
    await program.endsRestored();
    assertEquals(J.shownText(), "Password: ***");
  });

  it("pick filters the lines of a pipe", async () => {
    await using program = run("pick", { stdin: J.pipeOf("one\ntwo\nthree\n") });
    await answer(program, 1);
    await program.until(() => J.screen().includes("three"));
    J.press([...typed("t"), ...named("ArrowDown"), ...typed("\r")]);
    await answer(program, 2);
    await program.endsRestored();
    assertMatch(program.output, /^three$/m);
  });
});

describe("on Windows, the check of a user's terminal", () => {
  itUnless({ "it runs on Deno": J.runtime !== "deno" })("passes", async () => {
    await using program = new J.Program("scripts/start.ts", ["--check"], {
      denoFlags: ["--allow-run", "--allow-read", "--allow-env", "--allow-sys"],
    });
    await program.says("timeout:");
    if (!J.actsOnSequences) {
      await program.asks(1);
      J.press(vt("\x1b[3;1R\x1b[?1;0c"));
    }
    assertEquals(await program.ended(), 0, program.output);
    assertMatch(program.output, /ok +guard:.*\nskip pty:/);
    assertEquals(J.modes(), program.before);
  });
});
