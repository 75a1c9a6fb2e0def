// @ts-nocheck: tests need no types
import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { rawMode, readEvents, setMode, TermiosError } from "@ttykit/termios";
import { tcflow, TCOOFF } from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import { constants } from "node:os";
import { AT_PROMPT, Emulator } from "../../support/emulator.ts";
import { isLinux, itUnless, program } from "../../support/environment.ts";
import { snapshot } from "../../support/judges.ts";
import { isWritable, libc, open, readText } from "../../support/libc.ts";
import { inShell, Session, until } from "../../support/session.ts";

const FULL = {
  screen: "alternate",
  cursor: false,
  wraps: false,
  mouse: "none",
};
const start = (...args) => new Emulator(program("screen", ...args));

describe("the screen comes back", () => {
  const ENDINGS = [
    ["dispose", 0],
    ["return", 0],
    ["exit", 3],
    ["throw", 1],
    ["reject", 1],
    ["busy", 143, "SIGTERM"],
    ["busy", 137, "SIGKILL", "watchdog"],
    ["busy", 143, "SIGTERM", "watchdog"],
  ];
  for (const [how, status, signal, guard = "hooks"] of ENDINGS) {
    it(`after ${signal ?? how} (${guard})`, async () => {
      await using terminal = start("ends", how, guard);
      const [, pid] = await terminal.shows(/drawn by (\d+)\./);
      assertEquals(terminal.state, FULL);
      if (signal) libc.kill(Number(pid), constants.signals[signal]);
      else await terminal.type("x");
      // The watchdog and the shell race, and the shell may write on either screen.
      if (signal === "SIGKILL") return void await terminal.shows(/^before/);
      assertEquals(await terminal.isBack(), status);
      assertMatch(
        terminal.text,
        status === 1 ? /^before\n[^]*visible failure/ : /^before\n/,
      );
      assert(!terminal.text.includes("drawn by"));
    });
  }

  it("for a pause, and is taken again", async () => {
    await using terminal = start("away", "pause");
    await terminal.shows(/first/);
    await terminal.type("x");
    await terminal.shows(/^before\npaused/);
    assertEquals(terminal.state, AT_PROMPT);
    await terminal.type("x");
    await terminal.shows(/^\s*redrawn$/);
    assertEquals(terminal.state, FULL);
    await terminal.type("x");
    await terminal.isBack();
  });

  it("but stays up at Ctrl-Z where no shell lets the job stop", async () => {
    await using terminal = start("away", "key");
    await terminal.shows(/first/);
    await terminal.type("\x1a");
    await terminal.type("x");
    await terminal.shows(/^\s*first and kept$/);
    assertEquals([terminal.state, terminal.entries], [FULL, 1]);
    await terminal.type("x");
    await terminal.isBack();
  });

  it("and at suspend() too, which still asks for a redraw", async () => {
    await using terminal = start("away", "suspend");
    await terminal.shows(/first/);
    await terminal.type("x");
    await terminal.shows(/^\s*firstredrawn$/);
    assertEquals([terminal.state, terminal.entries], [FULL, 1]);
    await terminal.type("x");
    await terminal.isBack();
  });

  it("from the watchdog byte for byte, whatever a shell would make of them", async () => {
    await using terminal = start("oddText");
    libc.kill(Number((await terminal.shows(/pid (\d+)\./))[1]), 9);
    await terminal.shows(/%s %d \\n \\033 'a' "b" \$HOME `id` é\nnext line/);
  });

  const whenStopped = itUnless({
    "a BSD pty keeps the sequences until its output is restarted": !isLinux,
  });

  whenStopped("even after Ctrl-S", () => {
    using pty = openPty();
    const mode = setMode({ fd: pty.slave, hideCursor: true });
    assertEquals(readText(pty.master), "\x1b[?25l");
    tcflow(pty.slave, TCOOFF);
    mode.restore();
    assertEquals(readText(pty.master), "\x1b[?25h");
  });

  whenStopped("from a signal handler after Ctrl-S", async () => {
    await using terminal = new Emulator(
      program("screen", "reports", "paste", "busy"),
    );
    const [, pid] = await terminal.shows(/reading (\d+)/);
    await terminal.type("\x13");
    const fd = open(terminal.path);
    await until(() => !isWritable(fd));
    libc.close(fd);
    libc.kill(Number(pid), 15);
    assertEquals(await terminal.isBack(), 143);
  });
});

describe("the screen stays", () => {
  it("while a mode wants it, as readers and other modes come and go", async () => {
    await using terminal = start("shares");
    await terminal.shows(/drawn/);
    await terminal.type("x");
    await terminal.shows(/drawn and kept/);
    assertEquals([terminal.state, terminal.entries], [
      { ...FULL, cursor: true },
      1,
    ]);
    await terminal.type("x");
    await terminal.isBack();
  });

  it("through an error that the program handles", async () => {
    await using terminal = start("handledError");
    await terminal.shows(/drawn and kept/);
    assertEquals(terminal.entries, 1);
  });
});

describe("a mode", () => {
  it("pops kitty's flags on the screen of their push, whichever came first", async () => {
    using pty = openPty();
    const events = readEvents({ fd: pty.slave, kitty: true });
    events.next();
    const mode = setMode({ fd: pty.slave, altScreen: true });
    mode.pause().close();
    mode.restore();
    await events.return();
    assertEquals(
      readText(pty.master).match(/[<>]|(?<=1049)[hl]/g).join(""),
      "><h>" + "<l" + "h>" + "<l>" + "<",
    );
  });

  it("refuses bad screen options before anything changes", () => {
    using pty = openPty();
    const [fd, before] = [pty.slave, snapshot(pty.path)];
    const sized = (letter, size) => ({
      fd,
      sequences: { enter: "", leave: letter.repeat(size) },
    });
    assertThrows(() => rawMode({ fd, altScreen: 1 }), TypeError, "altScreen");
    assertThrows(
      () => rawMode({ fd, sequences: { enter: "" } }),
      TypeError,
      "sequences.leave",
    );
    assertThrows(() => rawMode(sized("é", 2049)), RangeError, "4098 bytes");
    assertEquals([snapshot(pty.path), readText(pty.master)], [before, ""]);
    const first = setMode(sized("a", 3000));
    assertThrows(() => setMode(sized("b", 3000)), RangeError, "at most 4096");
    setMode(sized("a", 3000)).restore();
    first.restore();
    // Nobody reads during the write, and a BSD pty holds only about 1 KB.
    assertMatch(readText(pty.master), isLinux ? /^a{3000}$/ : /^a{500,3000}$/);
    assertThrows(() => first.write("a"), TermiosError, "the mode has ended");
  });

  it("writes everything to its terminal with stdout piped, as does openTty", async () => {
    await using session = new Session(
      inShell('"$@" | wc -c', program("screen", "writes")),
    );
    await session.expect(/has true\s+0\r/);
    assertEquals(session.output.match(/é+|x+/g).map(({ length }) => length), [
      100_000,
      300_000,
    ]);
  });
});
