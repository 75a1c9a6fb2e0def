// @ts-nocheck: tests need no types
import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { setMode } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import { query } from "@ttykit/termios/query";
import { DONE, terminal } from "../../support/asking.ts";
import { isLinux } from "../../support/environment.ts";
import { missing, snapshot } from "../../support/judges.ts";
import { DEADLINE, within } from "../../support/session.ts";

describe("queries that wait at once", () => {
  // The requests wait unread in the pty, and that of a BSD holds only about 1 KB.
  const count = isLinux ? 1000 : 20;
  it(`each get their own reply, when there are ${count}`, async () => {
    using t = terminal();
    const numbers = Array.from({ length: count }, (_, i) => i + 1);
    const asking = numbers.map((number) => t.ask(`\x1b[?${number}$p`));
    const replies = numbers.map((number) => `\x1b[?${number};1$y`);
    await t.pty.expect(`?${count}$p`);
    await within(t.pty.write(replies.map((one) => `${one}${DONE}`).join("")));
    assertEquals((await Promise.all(asking)).flat(), replies);
  });

  it("each have their own timeout and signal, and the last restores the terminal", async () => {
    using pty = openPty();
    const [fd, before] = [pty.slave, snapshot(pty.path)];
    const stop = new AbortController();
    const patient = query("\x1b[5n", { fd, timeout: DEADLINE });
    const aborted = query("\x1b[5n", { fd, signal: stop.signal });
    assertEquals(await query("\x1b[5n", { fd, timeout: 20 }), null);
    stop.abort(new SyntaxError());
    await assertRejects(() => aborted, SyntaxError);
    assertEquals(missing(pty.path, "-echo -icanon"), []);
    await pty.write(`\x1b[0n${DONE}`);
    assertEquals([(await patient).length, snapshot(pty.path)], [1, before]);
  });

  it("work though a mode between them has turned canonical mode on", async () => {
    using t = terminal();
    const first = t.ask("\x1b[5n");
    using _mode = setMode({ fd: t.pty.slave, icanon: true });
    const second = t.ask("\x1b[5n");
    await t.pty.write(`\x1b[0n${DONE}\x1b[3n${DONE}`);
    assertEquals(await Promise.all([first, second]), [["\x1b[0n"], [
      "\x1b[3n",
    ]]);
  });
});
