// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { copyFileSync, existsSync } from "node:fs";
import {
  commandFor,
  itUnless,
  lacks,
  notLinux,
  runtime,
} from "../../support/environment.ts";
import { isReading } from "../../support/processes.ts";
import { Session, until } from "../../support/session.ts";
import { compileLibrary, scratch } from "../../support/tools.ts";

const test = itUnless({
  "only Deno has permissions": runtime !== "deno",
  ...notLinux,
  ...lacks("cc"),
});

/** A folder with a "libc.so.6" that leaves a file behind if it is loaded. */
function planted() {
  const folder = scratch();
  const source = `#include <fcntl.h>
    __attribute__((constructor)) static void loaded(void) { creat("loaded", 0600); }`;
  copyFileSync(compileLibrary("planted", source), `${folder.path}/libc.so.6`);
  return folder;
}

describe("a libc.so.6 in the working directory", () => {
  for (
    const flags of [["--allow-ffi=."], ["--allow-ffi", "--deny-ffi=/nowhere"]]
  ) {
    test(`is not loaded under ${flags.join(" ")}`, async () => {
      using folder = planted();
      await using session = new Session(
        commandFor("tests/programs/bare", flags),
        { cwd: folder.path },
      );
      await session.expect(
        "run again with the --allow-ffi flag, without a list of paths",
      );
      await session.endsRestored(1);
      assertEquals(existsSync(`${folder.path}/loaded`), false);
    });
  }

  test("is not loaded after a yes at the prompt, and the program runs", async () => {
    using folder = planted();
    const command = commandFor("tests/programs/bare", []).filter((word) =>
      word !== "--no-prompt"
    );
    await using session = new Session(command, {
      cwd: folder.path,
      env: { DENO_NO_PROMPT: undefined },
    });
    await session.expect(/ffi access[^]*Allow\?/);
    // Deno drops what is typed in the first moments of a prompt.
    await until(() => isReading(session.pid, 0));
    await session.type("y\n");
    await session.endsRestored();
    assertEquals(existsSync(`${folder.path}/loaded`), false);
  });
});
