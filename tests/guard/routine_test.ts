// @ts-nocheck: tests need no types
// The native routine itself. tests/c/faults.c aborts if asked for a page that
// is writable and executable.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  itUnless,
  lacks,
  noCustomRates,
  notLinux,
  ownLibc,
  program,
} from "../support/environment.ts";
import { compileLibrary, speeds } from "../support/judges.ts";
import { childrenOf } from "../support/processes.ts";
import { DETACHED, inShell, Session } from "../support/session.ts";

describe("the default guard", () => {
  it("releases, retakes and restores on a busy thread, on this CPU and OS", async () => {
    await using session = new Session(
      inShell(DETACHED, program("jobs", "busy")),
    );
    await session.expect("ready");
    await session.type("\x1a");
    await session.expect(/1049l[^]*1049h/);
    assertEquals(session.isRestored, false);
    session.kill("SIGUSR2");
    await session.endsRestored("SIGUSR2");
    assertEquals(session.output.match(/(?<=1049)[hl]/g).join(""), "hlhl");
  });

  itUnless({ ...lacks("cc"), ...noCustomRates })(
    "restores a custom speed",
    async () => {
      await using session = new Session(
        inShell(DETACHED, program("ending", "slowed")),
        {
          settings: { speed: 12340 },
        },
      );
      await session.expect("waiting");
      assertEquals(speeds(session.path), [56780, 56780]);
      session.kill("SIGTERM");
      await session.endsRestored("SIGTERM");
      assertEquals(speeds(session.path), [12340, 12340]);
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
