// @ts-nocheck: tests need no types
import { describe } from "@std/testing/bdd";
import process from "node:process";
import {
  itUnless,
  lacks,
  notLinux,
  ownLibc,
  program,
} from "../../support/environment.ts";
import { DETACHED, inShell, Session } from "../../support/session.ts";
import { compileLibrary } from "../../support/tools.ts";

const test = itUnless({
  ...notLinux,
  ...lacks("cc"),
  ...ownLibc,
  "needs x86_64": process.arch !== "x64",
});

function without(LACKS, ...args) {
  const preload = `LD_PRELOAD=${compileLibrary("lacking")}`;
  return new Session(
    inShell(DETACHED, ["env", preload, ...program("lacking", ...args)]),
    { env: { LACKS } },
  );
}

describe("on a libc that lacks", () => {
  for (
    const [name, guard] of [["sigprocmask", "none"], ["tcflow", "none"], [
      "raise",
      "hooks",
    ]]
  ) {
    test(`${name}, which restoring needs, a mode throws and changes nothing`, async () => {
      await using session = without(name, "mode", guard);
      await session.expect(`Cannot load libc.so.6: it has no function ${name}`);
      await session.endsRestored();
    });
  }

  test("a way to spawn in a folder, as glibc 2.28 does, cwd works", async () => {
    await using session = without(
      "posix_spawn_file_actions_addchdir_np",
      "folder",
    );
    await session.expect("/usr 0");
  });

  test("a slave's path, as musl does without /proc, both sides are one terminal", async () => {
    await using session = new Session(
      program("lacking", "bothSides", compileLibrary("faults")),
      { env: { FAULT: "proc" } },
    );
    await session.expect("restored true");
  });
});
