// @ts-nocheck: tests need no types
// Real packages, with ./auto given on the command line. It runs beside the npm package.

import { assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import process from "node:process";
import { fileURLToPath } from "node:url";
import {
  itUnless,
  noHeapLimit,
  runtime,
  trustedProgram,
} from "../../support/environment.ts";
import { ENDINGS, endsClean } from "../../support/guarded.ts";
import { cue } from "../../support/session.ts";

const AUTO = "@ttykit/termios/auto";
const PRELOADS = {
  node: [`--import=${AUTO}`, `--require=${AUTO}`],
  deno: [`--preload=${fileURLToPath(import.meta.resolve(AUTO))}`],
  bun: [`--preload=${AUTO}`],
}[runtime];

const NAMES = [
  ...["Inquirer", "clack", "clack's spinner"],
  ...["ora", "Ink", "Ink on a full screen"],
];

/** With $TERMIOS_UNGUARDED, the failures are the count for programs without the library. */
function commandOf(name, index) {
  const command = trustedProgram("prompts");
  const flags = process.env.TERMIOS_UNGUARDED
    ? []
    : [PRELOADS[index % PRELOADS.length]];
  return [...command.slice(0, -1), ...flags, command.at(-1), name];
}

NAMES.forEach((name, index) =>
  describe(`${name} leaves a clean terminal`, () => {
    for (const [how, ending] of Object.entries(ENDINGS)) {
      itUnless(ending.argument === "memory" ? noHeapLimit : {})(
        `after ${how}`,
        async () => {
          await endsClean(commandOf(name, index), ending);
        },
      );
    }
  })
);

describe("Ink on a full screen", () => {
  it("still shows the error of a component", async () => {
    const command = commandOf("Ink on a full screen", 0);
    const { text } = await endsClean(command, { argument: "render", end: cue });
    assertMatch(text, /visible failure/);
  });
});
