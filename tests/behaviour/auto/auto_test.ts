// @ts-nocheck: tests need no types
import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { guardTerminal } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import { constants } from "node:os";
import { copyOfLibrary, noCopies } from "../../support/copies.ts";
import {
  commandFor,
  isOldestDeno,
  itUnless,
  lacks,
  noHeapLimit,
  preloaded,
  runtime,
} from "../../support/environment.ts";
import {
  ENDINGS,
  endsClean,
  existing,
  outputOf,
  pidIn,
  start,
  STOPS,
} from "../../support/guarded.ts";
import { snapshot, stty } from "../../support/judges.ts";
import { libc } from "../../support/libc.ts";
import { hasEnded, stateOf } from "../../support/processes.ts";
import { cue, quote, Session, until } from "../../support/session.ts";
import { Shell } from "../../support/shell.ts";
import { run } from "../../support/tools.ts";

const { SIGKILL, SIGTERM } = constants.signals;
const oldDeno = {
  "Deno 2.2 has too little of node:tty and node:worker_threads": isOldestDeno,
};
const NO_CI = { env: { CI: undefined } };

describe("with ./auto, a program that leaves everything on gives it back", () => {
  for (const [name, ending] of Object.entries(ENDINGS)) {
    itUnless(ending.argument === "memory" ? noHeapLimit : {})(
      `after ${name}`,
      async () => {
        const { text } = await endsClean(existing("auto", "leaves"), ending);
        if (ending.argument === "throw") assertMatch(text, /visible failure/);
      },
    );
  }

  itUnless({ "Bun then waits for ever": runtime === "bun" })(
    "after a top-level await that never settles",
    async () => {
      await using terminal = start([
        ...commandFor("tests/programs/only_auto"),
        "stalls",
      ]);
      assertEquals([await terminal.isBack(), terminal.entries], [
        runtime === "deno" ? 1 : 13,
        1,
      ]);
    },
  );

  it("after it returns", async () => {
    const ending = { argument: "return", end: cue };
    assertEquals(
      (await endsClean(existing("auto", "leaves"), ending)).status,
      0,
    );
  });

  it("after SIGKILL, with the watchdog", async () => {
    await using terminal = start(existing("watchdog", "leaves", "signal"));
    libc.kill(await pidIn(terminal), SIGKILL);
    await until(() => snapshot(terminal.path) === terminal.before);
    await until(() => terminal.state.screen === "normal");
    assertEquals([terminal.everything(), terminal.everything.faults], [
      terminal.atFirst,
      [],
    ]);
  });

  it("with no mouse report left for the shell", async () => {
    await using terminal = start(existing("auto", "leaves", "signal"), {
      delay: 100,
    });
    libc.kill(await pidIn(terminal), SIGTERM);
    await terminal.wiggle();
    assertEquals(await terminal.isBack(), 143);
  });

  it("when a signal cuts a frame short", async () => {
    await using session = new Session(existing("auto", "frames"), {
      ...NO_CI,
      led: true,
    });
    await session.expect("41mx");
    session.kill("SIGTERM");
    assertEquals(await session.ended(), "SIGTERM");
    const end = session.output.slice(-30);
    assertMatch(end, /2026l.\[0m$|\[m.\[\?2026l$/);
  });

  it("however it writes", async () => {
    await using terminal = start(existing("library", "eachWriter"));
    assertEquals(await terminal.isBack(), 0);
    assertEquals(terminal.entries, { deno: 12, node: 9, bun: 10 }[runtime]);
  });
});

describe("with ./auto, a program", () => {
  itUnless(oldDeno)(
    "is asked to redraw after fg, and gets the keys that were typed before the stop",
    async () => {
      await using terminal = start(existing("auto", "comesBack"), {
        run: STOPS,
      });
      const pid = await pidIn(terminal);
      await terminal.type("abc");
      libc.kill(-pid, constants.signals.SIGTSTP);
      await terminal.shows(/stopped/);
      await terminal.type("\r");
      await terminal.shows(/redrawn/);
      cue(pid);
      await terminal.isBack();
      assertEquals(terminal.sent.match(/got \w*/)[0], "got abc");
    },
  );

  it("that never reads leaves a typed line to the shell", async () => {
    await using terminal = start(existing("auto", "neverReads"));
    const pid = await pidIn(terminal);
    await terminal.type("ahead\r");
    await terminal.shows(/ahead/);
    cue(pid);
    await terminal.shows(/shell read \[ahead\]/);
    assertEquals(terminal.state.mouse, "none");
  });

  it("keeps settings that the user changed during a stop", async () => {
    await using terminal = start(existing("auto", "idle"), { run: STOPS });
    const pid = await pidIn(terminal);
    libc.kill(-pid, constants.signals.SIGTSTP);
    await terminal.shows(/stopped/);
    stty(terminal.path, "-ixon");
    terminal.before = snapshot(terminal.path);
    await terminal.type("\r");
    await until(() => stateOf(pid) !== "T");
    libc.kill(pid, constants.signals.SIGALRM);
    await terminal.isBack();
  });

  itUnless(oldDeno)(
    "is still restored after raw mode on a second terminal",
    async () => {
      using pty = openPty();
      await using terminal = start(
        existing("auto", "secondTerminal", pty.path),
        {
          run: '"$@" >/dev/null',
        },
      );
      libc.kill(await pidIn(terminal), constants.signals.SIGALRM);
      await terminal.isBack();
    },
  );
});

describe("./auto adds nothing", () => {
  it("to a program that patches its stream, and cleans up as it ends it", async () => {
    const [plain, guarded] = await Promise.all(
      ["plain", "auto"].map((how) => outputOf(existing(how, "endsStream"))),
    );
    assertEquals(guarded, [0, plain[1]]);
    assert(plain[1].endsWith("\x1b[?1049l\x1b[<u"), plain[1]);
  });

  for (const ending of ["return", "exit", "throw"]) {
    itUnless({
      "Deno runs no exit listener then": runtime === "deno" &&
        ending === "throw",
    })(
      `to a program that cleans up in an exit listener (${ending})`,
      async () => {
        const [plain, guarded] = await Promise.all(
          ["plain", "auto"].map((how) =>
            outputOf(existing(how, "cleansUp", ending))
          ),
        );
        assertEquals(
          [guarded[0], guarded[1].slice(-1500)],
          [plain[0], plain[1].slice(-1500)],
        );
        assert(guarded[1] === plain[1]);
      },
    );
  }

  it("in CI, or with no terminal", async () => {
    const command = commandFor("tests/programs/only_auto", ["--allow-ffi"]);
    assertEquals(await outputOf(command), [0, "\x1b[?25l\r\n\x1b[?25h"]);
    assertEquals(await outputOf(command, { CI: "true" }), [
      0,
      "\x1b[?25l\r\n",
    ]);
    assertEquals(run(command), "\x1b[?25l\n");
  });

  itUnless({
    "Deno's own permissions": runtime !== "deno",
    ...preloaded,
  })(
    "without --allow-ffi, and asks for none",
    async () => {
      const command = commandFor("tests/programs/only_auto", [])
        .filter((word) => word !== "--no-prompt");
      assertEquals(await outputOf(command), [0, "\x1b[?25l\r\n"]);
    },
  );

  itUnless({ ...noCopies, ...oldDeno })(
    "for a second copy, a second call or a Worker",
    async () => {
      using copy = copyOfLibrary();
      await using terminal = start(existing("auto", "copies", copy.url));
      assertEquals([await terminal.isBack(), terminal.entries], [0, 1]);
    },
  );

  for (const ending of ["exit", "signal"]) {
    it(`to a pipeline, whose pager keeps its settings (${ending})`, async () => {
      const command = existing("auto", "piped");
      await using session = new Session(
        [
          "sh",
          "-c",
          '"$@" | cat >/dev/null; echo over; read -r line',
          "sh",
          ...command,
        ],
        NO_CI,
      );
      const pid = Number((await session.expect(/ready (\d+)\r/))[1]);
      stty(session.path, "-icanon", "-echo");
      const pagers = snapshot(session.path);
      if (ending === "exit") cue(pid);
      else libc.kill(pid, constants.signals.SIGALRM);
      await session.expect("over");
      assertEquals(session.output.includes("\x1b[?"), false);
      // At an exit, Node and Bun reset the terminal by themselves.
      if (ending === "signal" || runtime === "deno") {
        assertEquals(snapshot(session.path), pagers);
      }
    });
  }

  itUnless(lacks("bash"))(
    "to a job in the background, which it guards after fg",
    async () => {
      await using shell = await Shell.open("bash");
      await shell.type(`CI= ${quote(existing("auto", "background"))} &\n`);
      const pid = await shell.ready();
      await shell.type("\n");
      await shell.sane();
      assert(stateOf(pid) !== "T");
      cue(pid);
      await shell.noticesStop();
      await shell.type("fg\n");
      await shell.expect("raw\r");
      libc.kill(pid, constants.signals.SIGALRM);
      await until(() => hasEnded(pid));
      await shell.expect("?25h");
      await shell.sane(142);
      assertEquals(shell.output.match(/\?25[hl]/g), ["?25l", "?25h"]);
    },
  );
});

describe("guardTerminal", () => {
  for (const order of ["mode first", "guard first"]) {
    for (const ended of [[], ["mode"], ["guard"], ["mode", "guard"]]) {
      it(`composes with a mode and a reader (${order}; ended: ${ended})`, async () => {
        const command = existing("library", "composes", order, ...ended);
        await using terminal = start(command);
        const pid = await pidIn(terminal);
        const isInMode = !ended.includes("mode");
        assertEquals(
          [terminal.state.screen, snapshot(terminal.path) !== terminal.before],
          [isInMode ? "alternate" : "normal", isInMode],
        );
        if (order === "mode first") cue(pid);
        else libc.kill(pid, SIGTERM);
        await terminal.isBack();
      });
    }
  }

  it("undoes what is on when the last handle closes, and takes its wrappers away", async () => {
    await using terminal = start(existing("library", "disposes"));
    const pid = await pidIn(terminal);
    assertEquals(terminal.state.screen, "alternate");
    cue(pid);
    await terminal.shows(/unwrapped true/);
    assertEquals(
      [terminal.everything(), snapshot(terminal.path)],
      [terminal.atFirst, terminal.before],
    );
    cue(pid);
    await terminal.isBack();
  });

  it("refuses bad options", () => {
    assertThrows(() => guardTerminal({ guard: "dog" }), Error, "guard");
    assertThrows(() => guardTerminal({ fd: 0 }), TypeError, "fd");
  });
});
