// @ts-nocheck: tests need no types
// Which settings ./auto puts back, when the program did not change them itself.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { constants } from "node:os";
import {
  itUnless,
  lacks,
  programOs,
  runtime,
} from "../../support/environment.ts";
import { harmless, pidIn, start, STOPS } from "../../support/guarded.ts";
import { snapshot, stty } from "../../support/judges.ts";
import { libc } from "../../support/libc.ts";
import { hasEnded, stateOf } from "../../support/processes.ts";
import { quote, Session, until } from "../../support/session.ts";
import { Shell } from "../../support/shell.ts";
import { compile } from "../../support/tools.ts";

const { SIGALRM, SIGQUIT, SIGTERM, SIGTSTP } = constants.signals;
const ENV = { CI: undefined };

describe("settings that were changed from outside", () => {
  itUnless({ ...lacks("cc"), ...lacks("dash") })(
    "are left to a pager across Ctrl-Z and fg",
    async () => {
      await using shell = await Shell.open("dash");
      const command = quote(harmless("auto", "pager", compile("pager")));

      await shell.type(`CI= ${command}\n`);
      const pager = await shell.ready();
      await shell.type("\x1a");
      await shell.expect("prompt> ");
      await until(() => stateOf(pager) === "T");
      await shell.type("fg\n");
      const [, found] = await shell.expect(/found echo (\w+)/);
      await shell.type("q");
      assertEquals(found, "on");
      await shell.sane();
    },
  );

  /** Ends an idle program whose settings were changed, and says whether they went back. */
  async function goBack(led, end) {
    await using session = new Session(
      ["sh", "-c", 'ulimit -c 0; exec "$@"', "sh", ...harmless("auto", "idle")],
      { led, env: ENV },
    );
    const pid = Number((await session.expect(/ready (\d+)\r/))[1]);
    stty(session.path, "-icanon", "-echo");
    await end(pid, session);
    await until(() => hasEnded(pid));
    return session.isRestored;
  }

  const test = itUnless(lacks("cc"));
  const send = (signal) => (pid) => libc.kill(pid, signal);

  test("stay when a parent in the job may have sent the signal", async () => {
    assertEquals(await goBack(true, send(SIGALRM)), false);
    // At this one, Node and Bun put back the settings of their start by themselves.
    if (runtime === "deno") {
      assertEquals(await goBack(true, send(SIGTERM)), false);
    }
    if (programOs === "linux") {
      assertEquals(await goBack(true, send(SIGQUIT)), false);
    }
  });

  test("go back when a key sent the signal", async () => {
    assertEquals(await goBack(true, (_, user) => user.type("\x1c")), true);
  });

  test("go back at any fatal signal when the program has no parent in its job", async () => {
    assertEquals(await goBack("as a job", send(SIGALRM)), true);
  });

  it("are not applied again after a stop, beside the program's raw mode", async () => {
    await using terminal = start(harmless("auto", "rawAndIdle"), {
      run: STOPS,
    });
    const pid = await pidIn(terminal);
    const raw = snapshot(terminal.path);
    stty(terminal.path, "eol", "%");
    libc.kill(-pid, SIGTSTP);
    await terminal.shows(/stopped/);
    await terminal.type("\r");
    await until(() => snapshot(terminal.path) !== terminal.before);
    assertEquals(snapshot(terminal.path), raw);
    libc.kill(pid, SIGALRM);
    await terminal.isBack();
  });
});

describe("settings that the program changed through ./posix", () => {
  it("go back at any signal, under a parent too", async () => {
    await using terminal = start(harmless("auto", "setsItself"));
    libc.kill(await pidIn(terminal), SIGALRM);
    await terminal.isBack();
  });
});
