// @ts-nocheck: tests need no types
// The native guard itself. tests/c/faults.c aborts if asked for a page that
// is writable and executable.

import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { Emulator } from "../../support/emulator.ts";
import {
  isLinux,
  itUnless,
  lacks,
  noCustomRates,
  notLinux,
  ownLibc,
  program,
  programOs,
} from "../../support/environment.ts";
import { snapshot, speeds } from "../../support/judges.ts";
import { libc } from "../../support/libc.ts";
import { childrenOf, stateOf } from "../../support/processes.ts";
import {
  DETACHED,
  inShell,
  quote,
  Session,
  until,
} from "../../support/session.ts";
import { DETACH, Shell, SIGTSTP } from "../../support/shell.ts";
import { compileLibrary } from "../../support/tools.ts";

describe("the default guard", () => {
  itUnless(lacks("cc"))(
    "releases, retakes and restores on a busy thread, on this CPU and OS",
    async () => {
      await using session = new Session(
        inShell(DETACHED, program("jobs", "busy")),
        { led: "as a job" },
      );
      await session.expect("ready");
      await session.type("\x1a");
      await session.expect(/1049l[^]*1049h/);
      assertEquals(session.isRestored, false);
      session.kill("SIGUSR2");
      await session.endsRestored("SIGUSR2");
      assertEquals(session.output.match(/(?<=1049)[hl]/g).join(""), "hlhl");
    },
  );

  // Only the stand-in for macOS tells the two apart.
  for (const STAND_IN_DRIVER of ["pty", "serial"]) {
    itUnless({ ...lacks("cc"), ...noCustomRates })(
      `restores a custom speed (${STAND_IN_DRIVER})`,
      async () => {
        await using session = new Session(
          inShell(DETACHED, program("ending", "slowed")),
          { settings: { speed: 12340 }, env: { STAND_IN_DRIVER } },
        );
        await session.expect("waiting");
        assertEquals(speeds(session.path), [56780, 56780]);
        session.kill("SIGTERM");
        await session.endsRestored("SIGTERM");
        assertEquals(speeds(session.path), [12340, 12340]);
      },
    );
  }

  itUnless({
    "needs the stand-in for macOS": programOs !== "darwin" || !isLinux,
  })(
    "falls back to the watchdog in a hardened binary",
    async () => {
      await using session = new Session(
        inShell(DETACHED, program("jobs", "idle")),
        { env: { STAND_IN_HARDENED: "1" } },
      );
      await session.expect("ready");
      session.kill("SIGTERM");
      assertEquals(await session.ended(), "SIGTERM");
      await until(() => session.isRestored);
    },
  );

  for (const ending of ["SIGTERM", "exit"]) {
    itUnless({ ...notLinux, ...lacks("cc"), ...ownLibc })(
      `waits for a slow line with a screenful queued (${ending})`,
      async () => {
        const library = compileLibrary("slow_line");
        await using terminal = new Emulator(
          program("faults", "slowLine", library, ending),
        );
        assertEquals(await terminal.isBack(), ending === "exit" ? 3 : 143);
        assertEquals(terminal.entries, 1);
      },
    );
  }

  itUnless({ ...notLinux, ...lacks("cc"), ...lacks("bash"), ...ownLibc })(
    "does not take the shell's settings for the mode, if the shell overtakes it at a stop",
    async () => {
      const job = program("faults", "stoppable", compileLibrary("faults"));
      const wrapped = quote(inShell('"$@"; exit', job));
      await using shell = await Shell.open("bash");
      await shell.type(`FAULT=overtaken ${wrapped} ${DETACH}\n`);
      const pid = await shell.ready();
      const inMode = snapshot(shell.path);
      libc.kill(pid, SIGTSTP);
      await shell.expect("prompt> ");
      await until(() => stateOf(pid) === "T");
      await shell.type("fg\n");
      await until(() => snapshot(shell.path) === inMode);
    },
  );

  for (const [FAULT, watchdogs] of [["none", 0], ["exec", 1]]) {
    itUnless({ ...notLinux, ...lacks("cc"), ...ownLibc })(
      watchdogs
        ? "falls back to the watchdog where executable memory is refused"
        : "needs no other process, and no page that is writable and executable",
      async () => {
        await using session = new Session(
          inShell(
            DETACHED,
            program("faults", "guarded", compileLibrary("faults")),
          ),
          { env: { FAULT } },
        );
        await session.expect("waiting");
        assertEquals([childrenOf(session.pid).length, session.isRestored], [
          watchdogs,
          false,
        ]);
        session.kill("SIGTERM");
        await session.endsRestored("SIGTERM");
        assertEquals(session.output.match(/\?25[hl]/g), ["?25l", "?25h"]);
      },
    );
  }
});
