// @ts-nocheck: tests need no types
// What a child, a bare pty and a port have in common.

import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { rawMode, TermiosError } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import {
  cannotSpawn,
  isLinux,
  itUnless,
  program,
} from "../../support/environment.ts";
import {
  bytesOf,
  isNonblocking,
  libc,
  open,
  readText,
  write,
} from "../../support/libc.ts";
import { KINDS, settings } from "../../support/channels.ts";
import { scriptOn } from "../../support/children.ts";
import { DEADLINE, sleep, within } from "../../support/session.ts";
import { run } from "../../support/tools.ts";

// As Inquirer writes it, behind a title and a link.
const COLOURED =
  "\x1b]0;? Name?\x07\x1b[2K\x1b[34m?\x1b[39m \x1b]8;;x\x1b\\\x1b[1mNamé?\x1b(B\x1b[22m \x1b[9G";

for (const [kind, make] of Object.entries(KINDS)) {
  const test = itUnless(kind === "a child" ? cannotSpawn : {});
  describe(kind, () => {
    test("gives a reply that began before a timeout, and the rest to readable", async () => {
      await using ends = make();
      const { channel, other } = ends;
      await within(channel.write("T?"));
      await within(channel.writable.getWriter().write(bytesOf("\n")));
      assertEquals(readText(other, 3), "T?\n");
      write(other, "T=2");
      const { code } = await assertRejects(
        () => channel.match(/T=(\d+)\n/, { timeout: 50 }),
        Error,
        "50 ms passed",
      );
      assertEquals(code, "ETIMEDOUT");
      write(other, "1\nrest");
      const found = await channel.match(/T=(?<value>\d+)\n/);
      assertEquals([found[0], found.index, found.groups.value], [
        "T=21\n",
        0,
        "21",
      ]);
      assertEquals(
        (await within(channel.readable.getReader().read())).value,
        bytesOf("rest"),
      );
      await assertRejects(() => channel.match("T"), TypeError, "a RegExp");
    });

    test("finds plain text wherever the bytes are cut, and leaves the rest as it was", async () => {
      await using ends = make();
      const { channel, other } = ends;
      const bytes = bytesOf(COLOURED);
      for (let cut = 0; cut < bytes.length; cut++) {
        const found = channel.expect(cut % 2 ? "? Namé?" : /\? N.*\?/, {
          plain: true,
        });
        write(other, bytes.subarray(0, cut));
        await sleep(2);
        write(other, bytes.subarray(cut));
        assertEquals([await found, await channel.expect("9G")], [
          "? Namé?",
          "\x1b(B\x1b[22m \x1b[9G",
        ]);
      }
      write(other, COLOURED);
      await assertRejects(
        () => channel.expect("x", { plain: true, timeout: 50 }),
        Error,
        "ms passed",
      );
      assertEquals(await channel.expect("9G"), COLOURED);
    });

    test("keeps the order of a first write to writable and a later write", async () => {
      await using ends = make();
      await sleep(1);
      await within(Promise.all([
        ends.channel.writable.getWriter().write("a"),
        ends.channel.write("b"),
      ]));
      assertEquals(readText(ends.other, 2), "ab");
    });

    test("loses nothing to a read that was given up", async () => {
      await using ends = make();
      const { channel, other } = ends;
      const first = channel.readable.getReader();
      const givenUp = assertRejects(() => first.read());
      await sleep(20);
      first.releaseLock();
      const idle = channel.readable.getReader();
      write(other, "late");
      await sleep(20);
      idle.releaseLock();
      await within(Promise.all([givenUp, channel.expect("late")]));
    });

    if (kind === "a child") return;
    it("reads on in the next loop after a break", async () => {
      await using ends = make();
      write(ends.other, "one");
      await ends.channel.expect("o");
      for (const text of ["ne", "two", "three"]) {
        if (text !== "ne") write(ends.other, text);
        const first = async () => {
          for await (const bytes of ends.channel.readable) return bytes;
        };
        assertEquals(await within(first()), bytesOf(text));
      }
    });
  });
}

describe("a bare pty", () => {
  it("takes many lines for a cat that nobody reads", async () => {
    using pty = openPty({ settings: { echo: false, opost: false } });
    await using _cat = scriptOn(pty.slave, "exec cat");
    const lines = `${"x".repeat(79)}\n`.repeat(4000);
    await pty.write(`${lines}end\n`, { timeout: DEADLINE });
    assertEquals(await pty.expect("end"), `${lines}end`);
  });

  it("stays blocking and unread until its channel is used", async () => {
    using pty = openPty({ settings });
    write(pty.slave, "mine");
    assert(pty.readable && pty.writable);
    await sleep(20);
    assertEquals([isNonblocking(pty.master), readText(pty.master)], [
      false,
      "mine",
    ]);
    await pty.write("x");
    write(pty.slave, "still");
    await sleep(20);
    assertEquals([isNonblocking(pty.slave), readText(pty.master)], [
      false,
      "still",
    ]);
  });

  it("can be written to by a mode on a descriptor that only reads, and does not block", () => {
    using pty = openPty();
    const fd = open(pty.path, isLinux ? 0x800 : 4);
    {
      using mode = rawMode({ fd });
      mode.write("hi");
      assertEquals(readText(pty.master, 2), "hi");
    }
    libc.close(fd);
  });

  it("ends its waits when it is closed", async () => {
    const pty = openPty();
    const waiting = pty.expect("x");
    await sleep(5);
    pty.close();
    await assertRejects(() => waiting, Error, "the output ended");
    await assertRejects(() => pty.write("x"), TermiosError, "it is closed");
  });

  it("does not keep the process alive after a timeout", () => {
    assertEquals(run(program("parent", "timesOut")), "late\n");
  });
});
