// @ts-nocheck: tests need no types
import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Emulator } from "../../support/emulator.ts";
import { program } from "../../support/environment.ts";
import { libc } from "../../support/libc.ts";
import { sleep, until, within } from "../../support/session.ts";

async function start(kind, then, delay = 0) {
  const terminal = new Emulator(program("screen", "reports", kind, then), {
    delay,
  });
  const [, pid] = await terminal.shows(/reading (\d+)/);
  return Object.assign(terminal, { pid: Number(pid) });
}

describe("reports never reach the shell", () => {
  for (
    const [kind, sent] of [["mouse", "\x1b[<0;10;5M\x1b[<0;10;5m"], [
      "kitty",
      "q\x1b[113;1:3u",
    ]]
  ) {
    it(`when a release is queued behind the last press (${kind})`, async () => {
      await using terminal = await start(kind, "end");
      await terminal.type(sent);
      await terminal.isBack();
    });
  }

  it("when the theme changes twice, and the first change ends the stream", async () => {
    await using terminal = await start("theme", "end");
    await until(() => terminal.sent.includes("\x1b[?2031h"));
    await terminal.type("\x1b[?997;1n\x1b[?997;2n");
    await terminal.isBack();
  });

  for (const then of ["end", "busy"]) {
    it(`when they are in flight on a link with 150 ms of delay (${then})`, async () => {
      await using terminal = await start("mouse", then, 150);
      const moving = terminal.wiggle();
      if (then === "busy") {
        await sleep(200);
        libc.kill(terminal.pid, 15);
      }
      await moving;
      assertEquals(await terminal.isBack(), then === "busy" ? 143 : 0);
    });
  }

  it("when a signal comes while they are being turned off", async () => {
    await using terminal = await start("mouse", "stay", 150);
    const moving = terminal.wiggle();
    // The request is on its way with the sequence that ended this, or soon after.
    await until(() => terminal.state.mouse === "none");
    libc.kill(terminal.pid, 15);
    await moving;
    assertEquals(await terminal.isBack(), 143);
  });

  it("when a thousand have piled up behind a busy thread", async () => {
    await using terminal = await start("mouse", "busy");
    // A pty may hold less than this, and the write then ends only as they are read.
    const typing = terminal.type("\x1b[<35;10;10M".repeat(1000));
    await sleep(100);
    libc.kill(terminal.pid, 15);
    await within(typing);
    assertEquals(await terminal.isBack(), 143);
  });

  it("and keys among them go to the next reader", async () => {
    await using terminal = await start("mouse", "read", 150);
    terminal.type("\x1b[<0;10;5Ma\x1b[<0;10;5m");
    await sleep(100);
    await terminal.type("\x1b[M#*+\x1b[A");
    await terminal.shows(/next a ArrowUp/);
    await terminal.isBack();
  });

  it("and with none turned on, type-ahead does", async () => {
    await using terminal = await start("paste", "end");
    await terminal.type("xahead \r");
    assertMatch((await terminal.shows(/shell read .*/))[0], /\[ahead\]/);
  });
});
