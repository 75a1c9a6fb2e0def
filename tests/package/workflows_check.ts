// @ts-nocheck: tests need no types
// GitHub's workflows cannot run here, so they are checked by actionlint, at $TERMIOS_ACTIONLINT.

import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync, writeFileSync } from "node:fs";
import process from "node:process";
import { publishedReadme } from "../../npm/manual.mjs";
import { ROOT } from "../support/environment.ts";
import { read } from "../support/samples.ts";
import { run, scratch } from "../support/tools.ts";

describe("the workflow", () => {
  for (const name of readdirSync(`${ROOT}/.github/workflows`)) {
    it(`${name} passes actionlint`, () => {
      const command = [
        process.env.TERMIOS_ACTIONLINT,
        `.github/workflows/${name}`,
      ];
      assertEquals(run(command, { cwd: ROOT }), "");
    });
  }
});

describe("the release's check of the READMEs", () => {
  function check(text) {
    using folder = scratch();
    const path = `${folder.path}/README.md`;
    writeFileSync(path, text);
    return run(["bash", `${ROOT}/scripts/check_readmes.sh`, path, path]);
  }

  it("accepts the README that the builds write", () => {
    assertEquals(check(publishedReadme()), "");
  });

  it("refuses one that is for a clone, or lacks a command", () => {
    const forClones = `${read("README.md")}\nIt is not published yet.`;
    assertThrows(() => check(forClones), Error, "from a clone");
    for (const command of ["deno add", "npm install"]) {
      const without = publishedReadme().replaceAll(command, "");
      assertThrows(
        () => check(without),
        Error,
        `lacks the command: ${command}`,
      );
    }
  });
});
