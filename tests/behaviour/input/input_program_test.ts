// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Emulator } from "../../support/emulator.ts";
import {
  itUnless,
  notLinux,
  program,
  runtime,
} from "../../support/environment.ts";
import { libc } from "../../support/libc.ts";
import { statusOf } from "../../support/processes.ts";
import {
  cue,
  DETACHED,
  inShell,
  Session,
  sleep,
  until,
} from "../../support/session.ts";
import { constants } from "node:os";

describe("a program that reads", () => {
  for (const how of ["timeout", "abort", "break"]) {
    it(`exits after a ${how}, and the next program gets the very first key`, async () => {
      await using session = new Session(
        inShell(
          '"$@"; echo next; read -r line; echo "[$line]"',
          program("input", "abandon", how),
        ),
      );
      await session.expect("reading");
      if (how === "break") await session.type("x");
      await session.expect("next");
      await session.type("first\n");
      await session.expect("[first]");
      await session.endsRestored();
    });
  }

  for (const [how, code] of [["exit", 5], ["throw", 1]]) {
    it(`ends at once on ${how} during a pending read`, async () => {
      await using session = new Session(program("input", "pending", how));
      await session.endsRestored(code);
    });
  }

  it("is not held by a read that starts in an exit listener", async () => {
    await using session = new Session(
      inShell(DETACHED, program("input", "atExit")),
    );
    await session.endsRestored(5);
  });

  it("dies of a Ctrl-C that comes along with its key", async () => {
    await using session = new Session(program("input", "anyKey"));
    await session.expect("waiting");
    await session.type("\x03y");
    await session.endsRestored("SIGINT");
  });

  it("loses nothing in a flood of keys, a large paste and resizes", async () => {
    await using session = new Session(program("input", "count"));
    await session.expect("\x1b[?2004h");
    for (let i = 0; i < 10; i++) {
      session.child.resize({ rows: 10 + i, columns: 80 });
      await session.type("aé\x1b[1;5A😀".repeat(1000));
    }
    await session.type(`\x1b[200~${"q".repeat(2 ** 20)}\x1b[201~q`);
    await session.expect(`keys 40000 pasted ${2 ** 20}`);
    await session.endsRestored();
  });

  it("loses and echoes nothing while watchdogs start inside a mode", async () => {
    await using session = new Session(program("input", "watchedKeys"));
    await session.expect("ready");
    for (let i = 0; i < 30; i++) {
      await session.type("a\x7f");
      await sleep(4);
    }
    await session.endsRestored();
    assertEquals(session.output, `ready\r\ngot ${"aBackspace".repeat(30)}\r\n`);
  });

  itUnless(notLinux)("does not wake while it waits", async () => {
    await using session = new Session(program("input", "count"));
    await session.expect("\x1b[?2004h");
    const switches = () =>
      Number(statusOf(session.pid, "voluntary_ctxt_switches"));
    // The runtime has work of its own at first.
    await until(async () => {
      const before = switches();
      await sleep(1000);
      return switches() - before < 5;
    }, () => "a second with fewer than five wake-ups");
  });
});

describe("readKeySync", () => {
  itUnless({ "Deno's listeners cannot be called": runtime === "deno" })(
    "does not take signal-exit for a handler of Ctrl-C",
    async () => {
      await using session = new Session(
        inShell(DETACHED, program("input", "sync", "signal-exit")),
      );
      await session.shows("-icanon");
      await session.type("\x03");
      await session.endsRestored("SIGINT");
      assertEquals(session.output.includes("got"), false);
    },
  );

  for (const when of ["first", "later"]) {
    it(`restores and ends the job by SIGINT on Ctrl-C (${when})`, async () => {
      await using session = new Session(
        inShell(
          'trap "echo wrapper too" INT; "$@" </dev/null >/dev/null 2>&1; echo "status $?"',
          program("input", "sync", when),
        ),
      );
      await session.shows("-icanon");
      await session.type("\x03");
      await session.expect(/wrapper too\s+status 130/);
      await session.endsRestored();
      assertEquals(session.output.includes("got"), false);
    });
  }

  for (
    const [when, output] of [["handled", /got null\s+handler ran/], [
      "handled late",
      /got null\s+handler ran/,
    ], [
      "raw",
      /"key":"c".*"ctrlKey":true/,
    ]]
  ) {
    it(`leaves Ctrl-C to the program (${when})`, async () => {
      await using session = new Session(program("input", "sync", when));
      await session.shows("-icanon");
      await session.type("\x03");
      await session.expect(output);
      await session.endsRestored();
    });
  }
});

describe("readEvents", () => {
  it("tells of a resize and of a resume, if asked", async () => {
    await using terminal = new Emulator(program("screen", "notices"));
    const [, pid] = await terminal.shows(/reading (\d+)/);
    terminal.resize(30);
    await terminal.shows(
      /{"type":"resize","rows":30,"columns":80,"pixelWidth":0,"pixelHeight":0}/,
    );
    libc.kill(Number(pid), constants.signals.SIGCONT);
    await terminal.shows(/{"type":"resume"}/);
    await terminal.type("q");
    await terminal.isBack();
  });

  it("tells once of a resize from before it started, if the program has an older size", async () => {
    await using session = new Session(program("screen", "lateNotices"));
    const [, pid] = await session.expect(/rows 24 pid (\d+) end/);
    // The first falls after windowSize(), and the second between two streams.
    for (const rows of [30, 40]) {
      session.child.resize({ rows, columns: 80 });
      cue(pid);
      await session.expect(`first ${rows}`);
    }
    cue(pid);
    await session.type("k");
    await session.expect("first k");
    await session.endsRestored();
  });
});
