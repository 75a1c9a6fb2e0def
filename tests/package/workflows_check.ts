// @ts-nocheck: tests need no types
// GitHub's workflows cannot run here, so they are checked by actionlint, at $TERMIOS_ACTIONLINT.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync } from "node:fs";
import process from "node:process";
import { ROOT } from "../support/environment.ts";
import { run } from "../support/tools.ts";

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
