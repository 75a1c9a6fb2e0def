// @ts-nocheck: tests need no types
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { openPty } from "@ttykit/termios/pty";
import { readFileSync } from "node:fs";
import {
  isOldBun,
  itUnless,
  notLinux,
  program,
  ROOT,
  runtime,
} from "../../support/environment.ts";
import { snapshot } from "../../support/judges.ts";
import { DETACHED, inShell, Session } from "../../support/session.ts";

// The name in docs/modes.md, the program's ending, and the signal to send it.
const WAYS = [
  ["return", "return"],
  ["exit()", "exit"],
  ["throw in a timer", "timer"],
  ["unhandled rejection", "rejection"],
  ...["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGABRT", "SIGKILL"].map((
    signal,
  ) => [signal, "signal", signal]),
  ["SIGTERM while busy", "busy", "SIGTERM"],
];
const BEYOND_HOOKS = ["SIGKILL"];

const ATTACHED = 'exec "$@"';

async function finish(script, guard, ending, signal?) {
  await using session = new Session(
    inShell(script, program("ending", "end", guard, ending)),
  );
  if (signal) {
    await session.expect("waiting");
    assertEquals(session.isRestored, guard === "nothing");
    session.kill(signal);
  }
  const how = await session.ended();
  if (signal === "SIGKILL" && /watch/.test(guard)) {
    await session.endsRestored(how);
  }
  return {
    how,
    restored: session.isRestored,
    output: session.output,
  };
}

function documented(way, column) {
  const rows = readFileSync(`${ROOT}/docs/modes.md`, "utf8").split("\n").map((
    line,
  ) => line.split("|").map((cell) => cell.trim()));
  const header = rows.find((cells) => cells[1] === "Ending");
  return rows.find((cells) =>
    cells[1] === way
  )[header.findIndex((cell) => cell.toLowerCase().includes(column))];
}

describe("the terminal comes back", () => {
  for (const [way, ending, signal] of WAYS) {
    it(`after ${way}, and the program ends as it would have`, async () => {
      const { how } = await finish(DETACHED, "nothing", ending, signal);
      for (const guard of ["hooks", "watchdog"]) {
        const expected = guard === "watchdog" || !BEYOND_HOOKS.includes(way);
        const result = await finish(DETACHED, guard, ending, signal);
        assertEquals([guard, result.how, result.restored], [
          guard,
          how,
          expected,
        ]);
        assertEquals(documented(way, guard), expected ? "yes" : "no");
      }
    });
  }

  itUnless({ ...notLinux, "the docs describe the newest Bun": isOldBun })(
    "from the runtime's own raw mode as often as the docs say",
    async () => {
      const [measured, claimed] = [[], []];
      for (const [way, ending, signal] of WAYS) {
        measured.push([
          way,
          (await finish(ATTACHED, "runtime", ending, signal)).restored
            ? "yes"
            : "no",
        ]);
        claimed.push([way, documented(way, runtime)]);
      }
      assertEquals(measured, claimed);
    },
  );

  for (const event of ["uncaughtException", "unhandledRejection", "error"]) {
    itUnless({ "Deno's own API": event === "error" && runtime !== "deno" })(
      `when a listener for ${event} throws`,
      async () => {
        for (const order of ["before", "after"]) {
          const start = (guard) =>
            new Session(
              inShell(
                DETACHED,
                program("ending", "listenerThrows", guard, event, order),
              ),
            );
          await using plain = start("nothing");
          await using guarded = start("hooks");
          await guarded.endsRestored(await plain.ended());
        }
      },
    );
  }

  for (const ending of ["throw", "timer", "rejection"]) {
    it(
      `with the same error output and sane newlines (${ending})`,
      async () => {
        const [plain, guarded] = [
          await finish(ATTACHED, "nothing", ending),
          await finish(ATTACHED, "hooks", ending),
        ];
        assertStringIncludes(plain.output, "first line\r\nsecond line");
        const text = ({ output }) => output.replace(/^entered\r+\n/, "");
        assertEquals([guarded.how, guarded.restored, text(guarded)], [
          plain.how,
          true,
          text(plain),
        ]);
      },
    );
  }

  it("on every terminal that has a mode", async () => {
    using second = openPty();
    const before = snapshot(second.path);
    await using session = new Session(
      inShell(DETACHED, program("ending", "secondTerminal", second.path)),
    );
    await session.expect("waiting");
    assert(snapshot(second.path) !== before);
    session.kill("SIGTERM");
    await session.endsRestored("SIGTERM");
    assertEquals(snapshot(second.path), before);
  });

  it('not with guard "none"', async () => {
    assertEquals((await finish(DETACHED, "none", "exit")).restored, false);
  });

  const REPORTS = [
    ["reports", "exit"],
    ["reports", "timer"],
    ["reports", "signal", "SIGTERM"],
    ["watched reports", "busyLater", "SIGKILL"],
    ["watched reports", "exit"],
  ];
  for (const [guard, ending, signal] of REPORTS) {
    it(`with its reports off (${guard}, ${signal ?? ending})`, async () => {
      const { output, restored } = await finish(
        DETACHED,
        guard,
        ending,
        signal,
      );
      assertEquals([restored, output.match(/\?\d+[hl]/g).join("")], [
        true,
        "?2004h?1000h?1002h?1006h?1006l?1002l?1000l?2004l",
      ]);
    });
  }
});

describe("a program that blocks stays killable, and restores", () => {
  for (
    const scenario of [
      ["block", "loop"],
      ["block", "read"],
      ["blockAfterMode"],
      ["readSyncLater"],
      ["watchdogInCbreak"],
    ]
  ) {
    for (const signal of ["SIGINT", "SIGTERM"]) {
      it(`by ${signal} (${scenario.join(" ")})`, async () => {
        await using session = new Session(
          inShell(DETACHED, program("ending", ...scenario)),
        );
        await session.expect("waiting");
        if (scenario[0] === "readSyncLater") await session.shows("-isig");
        if (signal === "SIGINT") await session.type("\x03");
        else session.kill(signal);
        await session.endsRestored(signal);
      });
    }
  }
});
