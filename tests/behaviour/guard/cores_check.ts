// @ts-nocheck: tests need no types
import { assert, assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import process from "node:process";
import { compare, test } from "../../support/differential.ts";
import { lacks, runtime } from "../../support/environment.ts";
import { compileLibrary, run, scratch } from "../../support/tools.ts";

const needs = {
  ...lacks("gdb"),
  "core files go elsewhere": !/^core\b/.test(
    readFileSync("/proc/sys/kernel/core_pattern", "utf8"),
  ),
};

/** The innermost functions of the thread that crashed. */
function framesIn(folder) {
  const core = `${folder}/${readdirSync(folder)[0]}`;
  const gdb = ["gdb", "-batch", "-nx", "-ex", "bt 5"];
  const frames = run([...gdb, `--se=${process.execPath}`, `--core=${core}`])
    .matchAll(/^#\d+ +(?:0x\w+ in )?(.*)/gm);
  rmSync(core);
  return [...frames].map(([, frame]) => frame);
}

async function compareFrames(scenario, env) {
  using folder = scratch();
  const { after } = await compare(scenario, [], {
    env,
    coresIn: folder.path,
    variants: ["mode", "ended"],
    after: () => framesIn(folder.path),
  });
  return after;
}

describe("a core file shows what it does without the library", () => {
  for (const CRASH of ["illegal", "breakpoint", "aborts"]) {
    test(needs)(`after a crash in native code: ${CRASH}`, async () => {
      const env = { CRASH, CRASHES: compileLibrary("crashes") };
      const frames = await compareFrames(["native"], env);
      // Bun's own handler reports the crash first, and so is the one that shows.
      assert(
        frames.some((frame) => runtime === "bun" || frame.startsWith(CRASH)),
        frames.join("\n"),
      );
    });
  }

  test({ ...needs, "Node's own flag": runtime !== "node" })(
    "under --abort-on-uncaught-exception",
    async () => {
      const env = { NODE_OPTIONS: "--abort-on-uncaught-exception" };
      const [first] = await compareFrames(["uncaught"], env);
      assertEquals(first.split("(")[0], "v8::base::OS::Abort");
    },
  );
});
