// @ts-nocheck: tests need no types
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { itUnless, program, runtime } from "../../support/environment.ts";
import { cue, inShell, Session, sleep } from "../../support/session.ts";

const denoOnly = itUnless({ "Deno's own API": runtime !== "deno" });

async function survives(session, times) {
  await session.type("p");
  await session.expect("alive");
  assertEquals([session.output.match(/handled.*/g), session.isRestored], [
    Array(times).fill("handled, canonical false"),
    false,
  ]);
}

describe("the program stays in charge", () => {
  for (const order of ["before", "after"]) {
    for (
      const [how, signal] of [["on", "SIGINT"], ["on", "SIGTSTP"], [
        "native",
        "SIGTERM",
      ]]
    ) {
      (how === "native" ? denoOnly : it)(
        `of ${signal}, listening ${order} the mode (${how})`,
        async () => {
          await using session = new Session(
            program("handlers", "signal", order, how, signal),
          );
          await session.expect("waiting");
          for (const times of [1, 2]) {
            session.kill(signal);
            await session.expect("handled");
            await survives(session, times);
          }
          await session.type("q");
          await session.endsRestored();
        },
      );
    }

    it(`of one signal with a one-shot listener added ${order} the mode`, async () => {
      await using session = new Session(
        program("handlers", "signal", order, "once", "SIGINT"),
      );
      await session.expect("waiting");
      session.kill("SIGINT");
      await session.expect("handled");
      await survives(session, 1);
      session.kill("SIGINT");
      await session.endsRestored("SIGINT");
    });

    it(`of nothing once it has removed a listener added ${order} the mode`, async () => {
      await using session = new Session(
        program("handlers", "signal", order, "removed", "SIGINT"),
      );
      await session.expect("waiting");
      session.kill("SIGINT");
      await session.endsRestored("SIGINT");
    });

    it(`of nothing if a signal overtakes the removal of a listener added ${order} the mode`, async () => {
      for (const signal of ["SIGINT", "SIGTERM", "SIGQUIT"]) {
        await using session = new Session(
          inShell(
            'exec "$@"',
            program("handlers", "leavesAtOnce", order, signal),
          ),
        );
        await session.expect("entered");
        await session.endsRestored(signal);
      }
    });

    for (const how of ["error", "rejection", "webError", "webRejection"]) {
      (how.startsWith("web") ? denoOnly : it)(
        `of an ${how} that it handles, listening ${order} the mode`,
        async () => {
          await using session = new Session(
            program("handlers", "error", order, how),
          );
          await session.expect("handled");
          await survives(session, 1);
          await session.type("q");
          await session.endsRestored();
        },
      );
    }
  }

  denoOnly(
    "of only the first signal, if another comes while a one-shot listener is removed",
    async () => {
      await using session = new Session(program("handlers", "twice"));
      await session.expect("waiting");
      session.kill("SIGINT");
      await session.expect("removing");
      // Whether it lands in the removal's 50 ms or after them, it ends the program.
      await sleep(10);
      session.kill("SIGINT");
      await session.endsRestored("SIGINT");
    },
  );

  denoOnly(
    "of every signal, while a second listener comes and goes",
    async () => {
      await using session = new Session(program("handlers", "churns"));
      await session.expect("waiting");
      for (let count = 1; count <= 10; count++) {
        session.kill("SIGINT");
        await session.expect(`handled ${count}`);
      }
      await session.expect("done");
      assert(!session.output.includes("\x1b[?25h"));
      await session.endsRestored();
    },
  );

  it("of thousands of errors that it handles in one turn", async () => {
    await using session = new Session(program("handlers", "manyErrors"));
    await session.expect("handled 10000");
    await session.endsRestored();
  });

  it("and gets no signal listener, nor is left any other once the last mode ends", async () => {
    await using session = new Session(program("handlers", "leftovers"));
    await session.expect("on signals 0 left 0");
    await session.endsRestored();
  });

  itUnless({
    "Node itself resets ignored signals as it starts": runtime === "node",
  })("of a signal that it inherited as ignored", async () => {
    await using session = new Session(
      inShell('trap "" HUP; exec "$@"', program("handlers", "ignored")),
    );
    for (const step of ["during", "after", "listening"]) {
      await session.expect(step);
      session.kill("SIGHUP");
      if (step !== "listening") cue(session.pid);
    }
    await session.endsRestored(7);
  });
});
