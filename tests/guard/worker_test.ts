import { describe, it } from "@std/testing/bdd";
import { commandFor } from "../support/environment.ts";
import { inShell, Session } from "../support/session.ts";

const start = (guard) =>
  new Session(
    inShell('exec "$@" </dev/null >/dev/null', [
      ...commandFor("tests/programs/worker", ["-A"]),
      guard,
    ]),
  );

describe("in a Worker", () => {
  it("modes, readers and ptys work, and suspend says that it cannot", async () => {
    await using session = start("hooks");
    await session.expect(/Cannot suspend in a Worker[^]*child 4/);
    await session.type("\x1b[A");
    await session.expect("key ArrowUp");
    await session.endsRestored();
  });

  it("the watchdog covers a signal, and an exit of the main thread", async () => {
    for (const how of ["SIGTERM", 0]) {
      await using session = start("watchdog");
      await session.expect("waiting");
      if (how) session.child.kill(how);
      else await session.type("x");
      await session.endsRestored(how);
    }
  });
});
