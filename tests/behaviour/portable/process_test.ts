// @ts-nocheck: tests need no types
// The user's own terminal comes back, with native calls and without.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { openPty } from "@ttykit/termios/pty";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants as FLAGS, openSync } from "node:fs";
import { constants } from "node:os";
import process from "node:process";
import { copyOfLibrary } from "../../support/copies.ts";
import { Emulator } from "../../support/emulator.ts";
import { isDenoBefore, itUnless, runtime } from "../../support/environment.ts";
import { keepsReading, portable, start } from "../../support/portable.ts";
import {
  inShell,
  quote,
  Session,
  sleep,
  within,
} from "../../support/session.ts";
import { Shell } from "../../support/shell.ts";

const LEAVES_SCREEN = "\x1b[?25h\x1b[?1049l";

for (const kind of ["native", "runtime"]) {
  const isRuntime = kind === "runtime";
  const cannotKill = isRuntime && isDenoBefore("2.9");
  const deathBy = (signal) =>
    cannotKill ? 128 + constants.signals[signal] : signal;
  const whereJobsStop = itUnless({
    "Deno before 2.9 may not signal itself": cannotKill,
  });

  const diesRestored = async (session, signal) => {
    await session.endsRestored(deathBy(signal));
    assert(session.output.includes(LEAVES_SCREEN), session.output);
  };

  describe(`the user's terminal, of the kind ${kind},`, () => {
    const ENDINGS = { scope: 0, return: 0, exit: 3, throw: 1, reject: 1 };
    for (const [how, status] of Object.entries(ENDINGS)) {
      it(`is restored at the end: ${how}`, async () => {
        const command = portable(kind, ["ends", how]);
        await using terminal = new Emulator(command, { run: '"$@"' });
        await terminal.shows(/ready/);
        assertEquals(terminal.state.screen, "alternate");
        await terminal.type("k");
        assertEquals(await terminal.isBack(), status);
        assertEquals(terminal.text.includes("the fault"), status === 1);
      });
    }

    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"]) {
      it(`is restored at ${signal}, which ends the program`, async () => {
        const command = portable(kind, ["waits", "reading"]);
        await using session = new Session(inShell('exec "$@"', command));
        await session.expect("waiting");
        session.kill(signal);
        await diesRestored(session, signal);
      });
    }

    for (const how of ["reading", "sleeping", "signal-exit"]) {
      itUnless({
        "signal-exit needs --allow-run before Deno 2.9":
          how === "signal-exit" && isDenoBefore("2.9"),
      })(`is restored at Ctrl-C: ${how}`, async () => {
        await using session = start(kind, "waits", how);
        await session.expect("waiting");
        await session.type("\x03");
        await diesRestored(session, "SIGINT");
      });
    }

    it("is left alone at a signal with guard: none", async () => {
      await using session = start(kind, "waits", "unguarded");
      await session.expect("waiting");
      session.kill("SIGHUP");
      assertEquals(await session.ended(), "SIGHUP");
      assertEquals(session.output.includes(LEAVES_SCREEN), false);
    });

    for (const how of ["always", "once"]) {
      for (const when of ["before", "after"]) {
        it(`stays in its mode if the program hears Ctrl-C: ${how}, ${when}`, async () => {
          await using session = start(kind, "listens", how, when);
          await session.expect("waiting");
          await session.type("\x03");
          await session.expect("heard 1");
          await sleep(100);
          await session.type("k");
          await session.expect("got k 1");
          assertEquals(session.output.includes(LEAVES_SCREEN), false);
          await session.endsRestored();
        });
      }
    }

    it("is restored at a second Ctrl-C that nobody hears", async () => {
      await using session = start(kind, "listens", "once", "before");
      await session.expect("waiting");
      await session.type("\x03");
      await session.expect("heard 1");
      await session.type("\x03");
      await diesRestored(session, "SIGINT");
    });

    it("ends a password at Ctrl-C", async () => {
      await using session = start(kind, "password");
      await session.expect("Secret: ");
      await session.type("\x03");
      await session.endsRestored(deathBy("SIGINT"));
    });

    it("cancels a password at a Ctrl-C that the program hears", async () => {
      await using session = start(kind, "cancelsPassword");
      await session.expect("Secret: ");
      await session.type("\x03");
      await session.expect(/heard[^]*got null/);
    });

    it("leaves no listener behind to hold a signal up", async () => {
      await using session = start(kind, "afterwards");
      await session.expect("waiting");
      session.kill("SIGTERM");
      await session.endsRestored("SIGTERM");
    });

    whereJobsStop(
      "goes to the shell at Ctrl-Z, and comes back at fg",
      async () => {
        await using shell = await Shell.open("dash");
        await shell.type(`${quote(portable(kind, ["job"]))}\n`);
        const pid = await shell.ready();
        await shell.type("\x1a");
        await shell.expect("\x1b[?25h");
        await shell.stopped(pid);
        await shell.type("fg\n");
        await shell.expect("resume");
        await shell.key("k");
        await shell.type("q");
        await shell.sane();
        assertEquals(shell.output.match(/resume/g).length, 1);
      },
    );

    it("asks again for a password after Ctrl-Z and fg, and does not show it", async () => {
      await using shell = await Shell.open("bash");
      await shell.type(`${quote(portable(kind, ["stoppedPassword"]))}\n`);
      await shell.ready();
      await shell.expect("Secret: ");
      await shell.type("\x1a");
      await shell.expect("prompt> ");
      await shell.type("fg\n");
      await shell.expect("Secret: ");
      await shell.type("hidden\r");
      await shell.expect("got 6");
      await shell.sane();
      assertEquals(shell.output.includes("hidden"), false);
    });

    it("goes on after Ctrl-Z if there is no shell", async () => {
      await using session = start(kind, "job");
      await session.expect("ready");
      await session.type("\x1a");
      await sleep(200);
      await session.shows("-icanon");
      await session.type("k");
      await session.expect("key k");
    });

    for (const how of ["timeout", "abort"]) {
      itUnless(isRuntime ? keepsReading : {})(
        `leaves the next key to the next program: ${how}`,
        async () => {
          const command = portable(kind, ["givesUp", how, "and ends"]);
          await using terminal = new Emulator(command, { run: '"$@"' });
          assertEquals(await terminal.isBack(), 0);
        },
      );
    }

    it("lets no mouse report reach the shell over a slow link", async () => {
      const command = portable(kind, ["events"]);
      await using terminal = new Emulator(command, { run: '"$@"', delay: 60 });
      await terminal.shows(/ready/);
      await Promise.all([terminal.type("q"), terminal.wiggle()]);
      assertEquals(await terminal.isBack(), 0);
    });

    itUnless(isRuntime ? keepsReading : { "the kernel keeps them": true })(
      "gives keys that were typed ahead to the program's own stdin",
      async () => {
        await using session = start(kind, "thenStdin");
        await session.expect("ready");
        await session.type("krest");
        await session.expect(/got k[^]*stdin got rest/);
      },
    );

    it("leaves stdin ready for the program's own listener", async () => {
      await using session = start(kind, "thenStdin");
      await session.expect("ready");
      await session.type("k");
      await session.expect("got k");
      await session.type("line\r");
      await session.expect("stdin got line");
      if (!isDenoBefore("2.7.6")) await session.endsRestored();
    });

    it("lets the program read stdin in cbreak mode, and still hears Ctrl-C", async () => {
      await using session = start(kind, "ownStdin");
      await session.expect("ready");
      await sleep(100);
      await session.type("k");
      await session.expect("stdin got k");
      await session.type("\x03");
      await session.endsRestored(deathBy("SIGINT"));
    });

    for (const when of ["before", "during", "closed"]) {
      it(`keeps a password from readline: ${when}`, async () => {
        await using session = new Session(
          portable(kind, ["besideReadline", when], ["--allow-env"]),
        );
        await session.expect("go");
        await session.type("hidden\r");
        await session.expect(/got 6[^]*Town\? /);
        await session.type("Bath\r");
        await session.expect("lives in Bath");
        assertEquals(session.output.includes("hidden"), false);
        if (!isDenoBefore("2.7.6")) await session.endsRestored();
      });
    }

    it("ends its reads when it hangs up", async () => {
      using pty = openPty();
      const fd = openSync(pty.path, FLAGS.O_RDWR | FLAGS.O_NOCTTY);
      const [file, ...args] = portable(kind, ["hangsUp"]);
      const child = spawn(file, args, { stdio: [fd, fd, "pipe"] });
      closeSync(fd);
      await pty.expect("ready");
      pty.close();
      const [output] = await within(once(child.stderr, "data"));
      assertMatch(String(output), /^\[null,null\]/);
      await within(once(child, "close"));
    });

    itUnless({
      "Deno before 2.7 needs --allow-all for /dev/tty": isRuntime &&
        isDenoBefore("2.7"),
    })("is found when stdin is a pipe, if that is allowed", async () => {
      const command = portable(kind, ["password"], ["--allow-read=/dev/tty"]);
      await using session = new Session(inShell('echo data | "$@"', command));
      await session.expect("Secret: ");
      await session.type("hidden\r");
      await session.expect("*\r");
      await session.expect('got ["hidden"]');
      await session.endsRestored();
    });

    it("is written to when stdout is a pipe", async () => {
      const command = portable(kind, ["password"]);
      await using session = new Session(inShell('"$@" >/dev/null', command));
      await session.expect("Secret: ");
      await session.type("hidden\r");
      await session.expect('got ["hidden"]');
      await session.endsRestored();
    });

    it("is null in a process that has none", async () => {
      const [file, ...args] = portable(kind, ["kind"]);
      const child = spawn("setsid", [file, ...args]);
      const [output] = await within(once(child.stdout, "data"));
      assertEquals(String(output), "kind null\n");
      await within(once(child, "close"));
    });
  });
}

describe("with no native calls", () => {
  itUnless({ "only Deno needs a permission": runtime !== "deno" })(
    "a piped stdin gives null, and no prompt",
    async () => {
      const command = portable("runtime", ["kind"]);
      await using session = new Session(inShell('echo | "$@"', command));
      await session.endsRestored();
      assertEquals(session.output, "kind null\r\n");
    },
  );

  it("two copies of the library do not keep each other from Ctrl-C", async () => {
    using copy = copyOfLibrary();
    const url = copy.portableUrl;
    const command = portable("runtime", ["twoCopies", url], ["--allow-read"]);
    await using session = new Session(command);
    await session.expect("waiting");
    await session.type("\x03");
    await session.endsRestored(isDenoBefore("2.9") ? 130 : "SIGINT");
    assert(session.output.includes(LEAVES_SCREEN), session.output);
  });

  const flag = ["--permission", "--experimental-permission"]
    .find((one) => process.allowedNodeEnvironmentFlags?.has(one));
  itUnless({ "needs Node": runtime !== "node" })(
    "Node serves under --permission",
    async () => {
      const command = portable("native", ["kind"])
        .toSpliced(1, 0, flag, "--no-warnings", "--allow-fs-read=*");
      await using session = new Session(command);
      await session.expect("kind runtime");
      await using second = new Session(command.with(-1, "password"));
      await second.expect("Secret: ");
      await second.type("hidden\r");
      await second.expect('got ["hidden"]');
      await second.endsRestored();
    },
  );
});

describe("with native calls", () => {
  it("the main entry point shares the terminal's reads and keys", async () => {
    await using session = start("native", "withMain");
    await session.expect("main EBUSY");
    await session.type("abc");
    await session.expect("\x1b[6n\x1b[c");
    await session.type("\x1b[1;1R\x1b[?62c");
    assertMatch((await session.expect(/got \w+\r/))[0], /got abc/);
    await session.endsRestored();
  });
});
