// @ts-nocheck: tests need no types
// `deno task start --check`, as a user runs it.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { spawnPty } from "@ttykit/termios/pty";
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import {
  cannotSpawn,
  itUnless,
  notLinux,
  ROOT,
} from "../support/environment.ts";
import { scratch } from "../support/tools.ts";

const it = itUnless(cannotSpawn);
const TASK = ["task", "--quiet", "start", "--check"];
const NAMES = ["mode", "timeout", "query", "guard", "pty"];
const TIMEOUT = 60_000;

function failuresIn(output) {
  const results = [...output.matchAll(/(ok|FAIL) +(\w+):/g)];
  assertEquals(results.map(([, , name]) => name), NAMES, output);
  return results
    .filter(([, result]) => result === "FAIL")
    .map(([, , name]) => name);
}

async function check(options) {
  await using child = spawnPty(Deno.execPath(), {
    args: TASK,
    cwd: ROOT,
    ...options,
  });
  const { code, output } = await child.wait({ timeout: TIMEOUT });
  assertEquals(await child.leftBehind(), []);
  return { code, output, failures: failuresIn(output) };
}

describe("the check of a user's terminal", () => {
  it("passes on a terminal that works, and names the versions", async () => {
    const { code, output, failures } = await check({ answerQueries: true });
    assertEquals([code, failures], [0, []], output);
    assertMatch(output, /@ttykit\/termios \d+\.\d+\.\d+/);
    assert(output.includes(`Deno ${Deno.version.deno}`), output);
  });

  it("fails on a terminal that answers nothing", async () => {
    const { code, failures } = await check({});
    assertEquals([code, failures], [1, ["query"]]);
  });

  it("fails without a guard, and repairs the terminal", async () => {
    using copy = scratch(`${ROOT}/.cache`);
    const folder = `${copy.path}/scripts/check`;
    cpSync(`${ROOT}/scripts/check`, folder, { recursive: true });
    const child = readFileSync(`${folder}/child.ts`, "utf8");
    writeFileSync(
      `${folder}/child.ts`,
      child.replace("cbreakMode()", 'cbreakMode({ guard: "none" })'),
    );
    cpSync(`${ROOT}/deno.json`, `${copy.path}/deno.json`);
    const { code, failures } = await check({
      args: ["run", "-A", `--config=${ROOT}/deno.json`, `${folder}/main.ts`],
      answerQueries: true,
    });
    assertEquals([code, failures], [1, ["guard"]]);
  });

  itUnless(notLinux)("fails where there is no terminal", () => {
    const { status, stdout } = spawnSync(
      "setsid",
      ["-w", Deno.execPath(), ...TASK],
      { cwd: ROOT, encoding: "utf8", timeout: TIMEOUT },
    );
    assertEquals(
      [status, failuresIn(stdout)],
      [1, ["mode", "timeout", "query", "guard"]],
    );
  });
});
