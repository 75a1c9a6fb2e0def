// @ts-nocheck: tests need no types
// Control strings that are long, slow or cut off.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readEvents } from "@ttykit/termios";
import { query } from "@ttykit/termios/query";
import {
  BACKGROUND,
  CLIPBOARD,
  clipboard,
  DONE,
  terminal,
} from "../../support/asking.ts";
import { write } from "../../support/libc.ts";
import { key } from "../../support/reading.ts";
import { sleep, within } from "../../support/session.ts";

describe("a control string", () => {
  for (
    const [size, isKept] of [[70_000, true], [2 ** 24, true], [
      2 ** 24 + 5000,
      false,
    ]]
  ) {
    it(`of ${size} bytes ${isKept ? "reaches its query" : "is dropped"}, and is no keys`, async () => {
      using t = terminal();
      const replies = t.ask(CLIPBOARD);
      await within(t.pty.write(`a${clipboard(size)}b${DONE}`));
      const got = await replies;
      assert(
        got.length === Number(isKept) &&
          (!isKept || got[0] === clipboard(size)),
      );
      assertEquals(await t.eventsLeft(), ["a", "b"]);
    });
  }

  it("that nobody asked for is no keys either", async () => {
    using t = terminal();
    const typing = t.pty.write(`${clipboard(1_100_000)}x`);
    assertEquals(await key(t.pty.slave), "x");
    await typing;
  });

  it("is waited for beyond the timeout, for as long as it keeps coming", async () => {
    using t = terminal();
    const replies = t.ask(CLIPBOARD, 1000);
    for (const part of ["\x1b]52;c;", ...Array(12).fill("A".repeat(300))]) {
      write(t.pty.master, part);
      await sleep(100);
    }
    write(t.pty.master, `\x1b\\${DONE}`);
    assertEquals(await replies, [clipboard(3600)]);
  });

  it("that stalls is given up on, however long it is", async () => {
    using t = terminal();
    const next = key(t.pty.slave, { timeout: 60_000 });
    await within(t.pty.write(clipboard(100_000).slice(0, -2)));
    await sleep(3000);
    write(t.pty.master, "k");
    assertEquals(await next, "k");
  });

  it("that stalls does not let typing extend its query, nor take the keys typed later", async () => {
    using t = terminal();
    const replies = query("\x1b]11;?\x07", { ...t.options, timeout: 200 });
    write(t.pty.master, "\x1b]11;rgb:00");
    const typing = setInterval(() => write(t.pty.master, "0"), 100);
    assertEquals(
      await within(replies).finally(() => clearInterval(typing)),
      null,
    );
    await sleep(2200);
    write(t.pty.master, "yes\r");
    assertEquals((await t.eventsLeft()).slice(-4), ["y", "e", "s", "Enter"]);
  });

  it("may pause for as long as its query waits, even beside a reader", async () => {
    using t = terminal();
    const [replies, next] = [
      t.ask(CLIPBOARD),
      key(t.pty.slave, { timeout: 60_000 }),
    ];
    write(t.pty.master, "\x1b]52;c;A");
    await sleep(2300);
    write(t.pty.master, `A\x1b\\${DONE}k`);
    assertEquals([await replies, await next], [[clipboard(2)], "k"]);
  });

  it("is not made of an Escape that nobody looked after, and the keys typed later", async () => {
    for (const typed of ["P:wq", "]1x", "_Go", "_x"]) {
      using t = terminal();
      write(t.pty.master, "\x1b");
      assertEquals(
        await key(t.pty.slave, { timeout: 20, escapeTimeout: 60_000 }),
        "null",
      );
      write(t.pty.master, typed);
      await sleep(70);
      assertEquals(
        (await t.eventsLeft()).map((name) => name.replace("shift+", "")),
        ["Escape", ...typed],
      );
    }
  });

  for (const cut of [1, 2]) {
    it(`is one piece though no reader looked after its byte ${cut}`, async () => {
      using t = terminal();
      write(t.pty.master, BACKGROUND.slice(0, cut));
      const events = readEvents({
        ...t.options,
        timeout: 20,
        escapeTimeout: 60_000,
      });
      assertEquals((await events.next()).done, true);
      write(t.pty.master, `${BACKGROUND.slice(cut)}x`);
      await sleep(70);
      assertEquals(await key(t.pty.slave), "x");
    });
  }
});
