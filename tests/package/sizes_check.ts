// @ts-nocheck: tests need no types
// What a bundler keeps of the JSR package at $TERMIOS_JSR_PACKAGE. docs/performance.md has the sizes.

import { assert } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cpSync, writeFileSync } from "node:fs";
import process from "node:process";
import { ROOT } from "../support/environment.ts";
import { run, scratch } from "../support/tools.ts";

const MOST_KILOBYTES = {
  'export { InputDecoder } from "./js/portable.js"': 30,
  'export { connectTerminal } from "./js/portable.js"': 67,
  'export { rawMode } from "./js/mod.js"': 145,
  'import "./js/portable.js"': 2,
  'import "./js/mod.js"': 45,
};

describe("minified by esbuild", () => {
  for (const [source, most] of Object.entries(MOST_KILOBYTES)) {
    it(`${source} is at most ${most} KB`, () => {
      // Outside the checkout, no package.json tells esbuild what it may drop.
      using folder = scratch();
      const { path: cwd } = folder;
      cpSync(`${process.env.TERMIOS_JSR_PACKAGE}/js`, `${cwd}/js`, {
        recursive: true,
      });
      writeFileSync(`${cwd}/main.js`, source);
      const flags = ["--bundle", "--minify", "--format=esm"];
      const { length } = run([
        `${ROOT}/node_modules/.bin/esbuild`,
        "main.js",
        ...flags,
      ], { cwd });
      assert(length <= most * 1000, `${length} bytes`);
    });
  }
});
