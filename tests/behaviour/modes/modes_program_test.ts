// @ts-nocheck: tests need no types
import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { spawnSync } from "node:child_process";
import {
  commandFor,
  isDenoBefore,
  itUnless,
  lacks,
  notLinux,
  ownLibc,
  preloaded,
  program,
  runtime,
} from "../../support/environment.ts";
import { words } from "../../support/judges.ts";
import { DEADLINE, inShell, Session } from "../../support/session.ts";
import { compileLibrary } from "../../support/tools.ts";

async function typeBytes(session) {
  await session.expect("ready");
  assert(!session.isRestored);
  for (const byte of [0x61, 0x03, 0x0d, 0x1a, 0xff]) {
    await session.type([byte]);
    await session.expect(`byte ${byte}\r`);
  }
  await session.type("q");
}

describe("a program", () => {
  itUnless({ ...notLinux, ...lacks("cc"), ...ownLibc })(
    "leaks no descriptor if the window's size cannot be read",
    async () => {
      await using session = new Session(
        program("faults", "sizeless", compileLibrary("faults")),
        { env: { FAULT: "size" } },
      );
      await session.expect("(EIO)");
      await session.expect("(EIO)");
      await session.expect("leaked 0");
    },
  );

  for (const scenario of ["keys", "plainRestore"]) {
    it(`gets keys one at a time and restores (${scenario})`, async () => {
      await using session = new Session(program("modes", scenario));
      await typeBytes(session);
      await session.endsRestored();
    });
  }

  it("with stdin piped uses the controlling terminal and leaves the pipe unread", async () => {
    await using session = new Session(
      inShell('echo data | "$@" >/dev/null 2>&1', program("modes", "piped")),
    );
    await typeBytes(session);
    await session.expect("stdin: data 80");
    await session.endsRestored();
  });

  it("nests across stdin and /dev/tty", async () => {
    await using session = new Session(program("modes", "acrossDescriptors"));
    await session.expect("canonical true");
    assert(words(session.path).has("-echo"));
    await session.type("\n");
    await session.endsRestored();
  });

  itUnless(lacks("setsid"))("with no terminal at all is told so", () => {
    const { stdout } = spawnSync("setsid", [
      "-w",
      ...inShell('echo | "$@"', program("modes", "noTerminal")),
    ], { encoding: "utf8", timeout: 90_000 });
    assertMatch(
      stdout,
      /ENOTTY Cannot enter raw mode on fd 0: it is a pipe.* and the process has no controlling terminal \(ENOTTY\)/,
    );
    assertStringIncludes(
      stdout,
      "ENXIO Cannot open /dev/tty: the process has no controlling terminal",
    );
    assertStringIncludes(stdout, "has false");
    assertStringIncludes(stdout, "ENOTTY Cannot get the window size");
  });

  it("learns its terminal's name, group and session", async () => {
    await using session = new Session(program("modes", "identity"), {
      led: false,
    });
    await session.expect(
      `${session.path} ${session.pid} ${session.pid}`,
    );
    assertEquals(await session.ended(), 0);
  });

  it("hears of each resize", async () => {
    await using session = new Session(program("modes", "resize"));
    await session.expect("ready");
    for (const [rows, columns] of [[10, 20], [50, 132]]) {
      session.child.resize({ rows, columns });
      await session.expect(`size ${rows} ${columns}`);
    }
  });

  itUnless({ "only Deno before 2.3.2 crashes": !isDenoBefore("2.3.2") })(
    "can end just as V8 optimizes a call of libc",
    () => {
      for (let calls = 500; calls < 12_500; calls += 200) {
        const [file, ...args] = program("hot_calls", String(calls));
        const { status, signal } = spawnSync(file, args, { timeout: DEADLINE });
        assertEquals(signal ?? status, 0, `after ${calls} calls`);
      }
    },
  );

  // On Windows, one that is freed as the process exits aborts it.
  itUnless({ "only Node frees views that way": runtime !== "node" })(
    "has no view of C memory freed",
    async () => {
      await using session = new Session(program("views"));
      await session.expect(/made [1-9]\d* freed 0\b/);
      await session.endsRestored();
    },
  );

  itUnless({ "only Deno has permissions": runtime !== "deno", ...preloaded })(
    "imports without permission, and is told which flag to add",
    async () => {
      for (const flags of [[], ["--allow-ffi=libc.so.6"]]) {
        await using session = new Session([
          ...commandFor("tests/programs/bare", flags),
        ]);
        await session.expect(
          /imported[^]*NotCapable: Cannot call libc: run again with the --allow-ffi flag/,
        );
        await session.endsRestored(1);
      }
    },
  );

  for (
    const [platform, cpu, shown] of [["sunos", "x64", "sunos x86_64"], [
      "linux",
      "s390x",
      "linux s390x",
    ]]
  ) {
    itUnless(preloaded)(
      `on ${shown} can import, and a call names the OS and CPU`,
      async () => {
        await using session = new Session(
          program("bare", platform, cpu, ...shown.split(" ")),
        );
        await session.expect("imported");
        await session.expect(`Cannot use termios on ${shown}:`);
        await session.endsRestored(1);
      },
    );
  }
});

describe("beside the runtime's own raw mode", () => {
  const cases = {
    runtimeOutside: /back to theirs true\s+canonical true/,
    runtimeInside: /back to ours true\s+canonical true/,
    overlapTheirsFirst: /^$/,
    overlapOursFirst: /^$/,
    runtimeLeftOn: /^$/,
  };
  for (const [scenario, output] of Object.entries(cases)) {
    itUnless(notLinux)(`${scenario} ends as it began`, async () => {
      await using session = new Session(program("modes", scenario));
      await session.endsRestored();
      assertMatch(session.output, output);
    });
  }
});
