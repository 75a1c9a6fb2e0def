// @ts-nocheck: tests need no types
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { rawMode, TermiosError } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import process from "node:process";
import { noteDescriptors } from "../../support/descriptors.ts";
import {
  itUnless,
  lacks,
  notLinux,
  ownLibc,
  program,
} from "../../support/environment.ts";
import { snapshot, stty } from "../../support/judges.ts";
import { libc, openDescriptors } from "../../support/libc.ts";
import { childrenOf, filesOf, stateOf } from "../../support/processes.ts";
import { inShell, Session, until } from "../../support/session.ts";
import { compileLibrary } from "../../support/tools.ts";

const onLinux = itUnless(notLinux);

describe("the watchdog", () => {
  onLinux(
    "holds none of the program's pipes, and is gone after a restore",
    async () => {
      await using session = new Session(
        inShell('"$@" 9>&1 2>&1 | cat', program("ending", "watchdogEnded")),
      );
      await session.expect("watched");
      const [owner] = childrenOf(session.pid).filter((pid) =>
        childrenOf(pid).length > 0
      );
      const [watchdog] = childrenOf(owner);
      const [reader] = childrenOf(session.pid).filter((pid) => pid !== owner);
      const pipe = filesOf(reader).find((file) => file.startsWith("pipe:"));
      assertEquals([
        filesOf(owner).includes(pipe),
        filesOf(watchdog).includes(pipe),
      ], [true, false]);
      await session.type("x");
      await session.expect("waiting");
      assertEquals([childrenOf(owner), stateOf(watchdog), session.isRestored], [
        [],
        undefined,
        true,
      ]);
    },
  );

  it("restores the user's own settings from within any nesting", async () => {
    await using session = new Session(program("ending", "watchdogOnTop"));
    await session.expect("waiting");
    await session.shows("tostop");
    session.kill("SIGKILL");
    await session.endsRestored("SIGKILL");
  });

  for (const api of ["own", "Node's"]) {
    it(`restores after the runtime's raw mode (${api})`, async () => {
      await using session = new Session(program("ending", "thenRaw", api));
      await session.expect("waiting");
      await session.shows("-isig");
      session.kill("SIGKILL");
      await session.endsRestored("SIGKILL");
    });
  }

  for (const scenario of [["end", "watchdog", "signal"], ["watchdogPaused"]]) {
    it(`leaves settings that are no longer ours (${scenario[0]})`, async () => {
      await using session = new Session(program("ending", ...scenario));
      await session.expect("waiting");
      stty(session.path, "erase", "x");
      const theirs = snapshot(session.path);
      session.kill("SIGKILL");
      await session.ended();
      assertEquals(snapshot(session.path), theirs);
    });
  }

  onLinux("can be killed without failing a restore", async () => {
    using pty = openPty();
    const [before, others] = [snapshot(pty.path), childrenOf(process.pid)];
    const assertNoLeak = noteDescriptors();
    const mode = rawMode({ fd: pty.slave, guard: "watchdog" });
    const [watchdog] = childrenOf(process.pid).filter((pid) =>
      !others.includes(pid)
    );
    libc.kill(watchdog, 9);
    await until(() => stateOf(watchdog) === "Z");
    mode.pause().close();
    mode.restore();
    assertEquals([snapshot(pty.path), stateOf(watchdog)], [before, undefined]);
    await assertNoLeak();
  });

  onLinux("ends with a mode that the driver refuses", () => {
    using pty = openPty();
    const state =
      () => [snapshot(pty.path), openDescriptors(), childrenOf(process.pid)];
    const before = state();
    assertThrows(
      () => rawMode({ fd: pty.slave, guard: "watchdog", parenb: true }),
      TermiosError,
      "parenb",
    );
    assertEquals(state(), before);
  });

  for (
    const [fault, message] of [[
      "spawn",
      "Cannot start the watchdog: resource temporarily unavailable (EAGAIN)",
    ], ["stty", "sh could not run stty"]]
  ) {
    itUnless({ ...notLinux, ...lacks("cc"), ...ownLibc })(
      `throws and changes nothing if it cannot start (${fault})`,
      async () => {
        const library = compileLibrary("faults");
        await using session = new Session(
          program("faults", "watchdog", library),
          { env: { FAULT: fault } },
        );
        await session.expect(message);
        await session.expect("leaked 0");
        assert(session.isRestored);
        assertEquals(childrenOf(session.pid), []);
      },
    );
  }
});
