// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { copyFileSync, existsSync } from "node:fs";
import process from "node:process";
import {
  commandFor,
  isDenoBefore,
  itUnless,
  lacks,
  notLinux,
  program,
  runtime,
} from "../../support/environment.ts";
import { Emulator } from "../../support/emulator.ts";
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

describe("a program that gives up --allow-ffi ends as without the library, and is restored,", () => {
  async function outcome(guarding, scenario) {
    const command = program("revoking", guarding, scenario)
      .filter((word) => word !== "--no-prompt");
    await using terminal = new Emulator(command, {
      run: '"$@"',
      env: { CI: undefined, DENO_NO_PROMPT: undefined },
    });
    await terminal.shows(/status \d+/);
    const { text } = terminal;
    if (guarding !== "plain") await terminal.isBack();
    return text.trim();
  }

  const SCENARIOS = [
    "ends",
    "exits",
    "hidesCursor",
    "drawsAndCleansUp",
    "setsRaw",
    "listens",
    "throws",
    "rejects",
  ];
  for (const scenario of SCENARIOS) {
    test(`when it then ${scenario}`, async () => {
      const [plain, ...guarded] = await Promise.all(
        ["plain", "auto", "mode", "ended mode", "watched mode"]
          .map((guarding) => outcome(guarding, scenario)),
      );
      for (const text of guarded) assertEquals(text, plain);
    });
  }
});

describe("an import and a first mode touch none of Deno's lazy globals", () => {
  const FLAGS = { main: ["--allow-ffi"], portable: [] };
  for (const [entry, flags] of Object.entries(FLAGS)) {
    itUnless({
      "needs the JSR package on a Deno that has them": runtime !== "deno" ||
        isDenoBefore("2.9") || !import.meta.url.endsWith(".ts"),
    })(entry, async () => {
      const command = commandFor("tests/programs/lazy_globals", flags);
      await using session = new Session([...command, entry]);
      await session.expect("touched [], then clearTimeout");
    });
  }
});

describe("on Node, a wait", () => {
  const onNode = { "needs Node": runtime !== "node", ...notLinux };
  const hasFlag = process.allowedNodeEnvironmentFlags?.has("--permission");

  itUnless({ ...onNode, "needs --permission": !hasFlag })(
    "works under --permission, without --allow-net",
    async () => {
      const flags = ["--permission", "--allow-addons", "--allow-fs-read=*"];
      await using session = new Session(
        program("restricted").toSpliced(1, 0, ...flags),
      );
      await session.expect("results [null] left [0,0]");
      await session.type("k\n");
      await session.expect("key k");
      await session.endsRestored();
    },
  );

  itUnless(onNode)(
    "that cannot start leaves no thread or descriptor",
    async () => {
      await using session = new Session(program("restricted", "broken"));
      await session.expect('results ["no socket"] left [0,0]');
      await session.endsRestored();
    },
  );
});
