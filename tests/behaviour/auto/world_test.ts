// @ts-nocheck: tests need no types
// ./auto leaves the program's own objects, limits and packages as they would be without it.

import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { constants } from "node:os";
import {
  itUnless,
  program,
  programOs,
  runtime,
} from "../../support/environment.ts";
import { harmless, outputOf, pidIn, start } from "../../support/guarded.ts";
import { libc } from "../../support/libc.ts";

/** Asserts that the scenario ends well and writes the same with the import, and returns that. */
async function sameOutput(...scenario) {
  const [plain, guarded] = await Promise.all(
    ["plain", "auto"].map((how) => outputOf(harmless(how, ...scenario))),
  );
  // An error that the program's own code throws inside a wrapper shows that wrapper's frames too.
  const withoutFrames = (
    [how, text],
  ) => [how, text.replace(/^ +at .*\r\n/gm, "")];
  assertEquals(withoutFrames(guarded), withoutFrames([0, plain[1]]));
  return plain[1];
}

describe("a wrapper", () => {
  it("leaves its owner as it found it, in whichever order it ends", async () => {
    assertEquals(await outputOf(harmless("plain", "wrappers")), [
      0,
      "changed []\r\n",
    ]);
  });

  it("has the name, the length and the symbols of what it wraps", async () => {
    await sameOutput("looks");
  });
});

describe("with ./auto, a program", () => {
  itUnless({ "Deno needs no koffi": runtime === "deno" })(
    "can configure koffi",
    async () =>
      assertEquals(await outputOf(program("own_koffi")), [0, "512\r\n"]),
  );

  // Node's module loader has an "exit" listener too, so a module is warned at its tenth.
  it("is warned of a leak of listeners exactly when it would be", async () => {
    assertEquals(await sameOutput("listens", "9"), "limit 10\r\n");
    await sameOutput("listens", "10");
    const output = await sameOutput("listens", "11");
    if (runtime === "node") assertMatch(output, /warned of exit/);
  });

  for (const what of ["console", "fs", "stream", "Deno.stdout"]) {
    it(`runs after it has frozen ${what}`, async () => {
      assertEquals(await sameOutput("frozen", what), "ran\r\n");
    });
  }

  it("runs after it has frozen its globals as its first step", async () => {
    assertEquals(await outputOf(program("frozen")), [0, "ran\r\n"]);
  });

  it("prints the same for values that are hard to format", async () => {
    assertMatch(await sameOutput("oddValues"), /frozen/);
  });

  it("is still guarded after it ends a mode during its pause", async () => {
    await using terminal = start(harmless("auto", "endsPausedMode"));
    libc.kill(await pidIn(terminal), constants.signals.SIGALRM);
    await terminal.isBack();
  });

  itUnless({ "FreeBSD cannot spawn": programOs === "freebsd" })(
    "survives forced garbage collection",
    async () => {
      const command = harmless("auto", "collects");
      if (runtime === "node") command.splice(1, 0, "--expose-gc");
      const env = { DENO_V8_FLAGS: "--expose-gc" };
      assertEquals(await outputOf(command, env), [
        0,
        "survived\r\n",
      ]);
    },
  );

  it("keeps its work under TTYKIT_AUTO=0", async () => {
    const command = harmless("auto", "setsCursor");
    assertEquals(await outputOf(command), [0, "\x1b[5 q\x1b[0 q"]);
    assertEquals(await outputOf(command, { TTYKIT_AUTO: "0" }), [
      0,
      "\x1b[5 q",
    ]);
  });
});
