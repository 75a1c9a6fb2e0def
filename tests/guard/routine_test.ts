// The native routine's own memory. tests/c/faults.c aborts if asked for a page that
// is writable and executable.

import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { itUnless, lacks, notLinux, program } from "../support/environment.ts";
import { compileLibrary } from "../support/judges.ts";
import { childrenOf } from "../support/processes.ts";
import { DETACHED, inShell, Session } from "../support/session.ts";

describe("the default guard", () => {
  for (const [FAULT, watchdogs] of [["none", 0], ["exec", 1]]) {
    itUnless({ ...notLinux, ...lacks("cc") })(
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
