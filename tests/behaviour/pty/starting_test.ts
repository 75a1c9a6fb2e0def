// @ts-nocheck: tests need no types
// What a child is given, and how a script is started.

import { assertEquals, assertThrows } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { TermiosError } from "@ttykit/termios";
import { spawnPty } from "@ttykit/termios/pty";
import { realpathSync, writeFileSync } from "node:fs";
import { textOf } from "../../support/children.ts";
import {
  cannotSpawn,
  itUnless,
  withVariable,
} from "../../support/environment.ts";
import { scratch } from "../../support/tools.ts";

const test = itUnless(cannotSpawn);

async function output(command, options?) {
  await using child = spawnPty(command, options);
  return (await textOf(child)).replaceAll("\r", "");
}

describe("a child's environment", () => {
  test("does not describe the parent's terminal, unless env says so", async () => {
    using _columns = withVariable("COLUMNS", "33");
    using _lines = withVariable("LINES", "7");
    using _tmux = withVariable("TMUX", "/tmp/tmux-0/default,1,0");
    using _screen = withVariable("STY", "1.pts-0");
    const size = { rows: 40, columns: 120 };
    const env = { TERM: "xterm" };
    assertEquals(await output("tput", { args: ["cols"], size, env }), "120\n");
    const args = ["COLUMNS", "LINES", "TMUX", "STY"];
    assertEquals(
      await output("printenv", { args, env: { LINES: "9" } }),
      "9\n",
    );
  });

  test("has a PWD that follows cwd", async () => {
    using folder = scratch();
    const options = { args: ["PWD"], cwd: `${folder.path}/.` };
    assertEquals(
      await output("printenv", options),
      `${realpathSync(folder.path)}\n`,
    );
    assertEquals(
      await output("printenv", { ...options, env: { PWD: "/given" } }),
      "/given\n",
    );
  });
});

describe("an executable file with no #! line", () => {
  test("is run by sh", async () => {
    using folder = scratch();
    writeFileSync(`${folder.path}/script`, 'echo "$# [$1]"', { mode: 0o755 });
    const args = ["a b", "-c"];
    for (const command of [`${folder.path}/script`, "./script"]) {
      assertEquals(
        await output(command, { args, cwd: folder.path }),
        "2 [a b]\n",
      );
    }
  });

  test("is refused if it is another system's program", () => {
    using folder = scratch();
    const path = `${folder.path}/program`;
    writeFileSync(path, "\x7fELF\0\0\0\0", { mode: 0o755 });
    assertThrows(() => spawnPty(path), TermiosError, "ENOEXEC");
  });
});
