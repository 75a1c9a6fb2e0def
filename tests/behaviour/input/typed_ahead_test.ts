// @ts-nocheck: tests need no types
// Keys that could be taken for something else: Ctrl-D, and typing that starts like a reply.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { rawMode, readBytes, readKey } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import { query } from "@ttykit/termios/query";
import { DONE, terminal } from "../../support/asking.ts";
import { itUnless, keepsEofAsItIs } from "../../support/environment.ts";
import { brief, decode } from "../../support/events.ts";
import { write } from "../../support/libc.ts";
import { key, RAW } from "../../support/reading.ts";
import { DEADLINE } from "../../support/session.ts";

async function keys(fd, count) {
  const names = [];
  while (names.length < count) names.push(await key(fd));
  return names;
}

describe("Ctrl-D that is typed in canonical mode", () => {
  const test = itUnless(keepsEofAsItIs);

  test("between two reads is Ctrl+d", async () => {
    using pty = openPty();
    for (
      const [typed, expected] of [
        ["\x04", ["ctrl+d"]],
        ["ab\x04c\x04\x04", ["a", "b", "ctrl+d", "c", "ctrl+d", "ctrl+d"]],
        ["\0", ["ctrl+ "]],
      ]
    ) {
      write(pty.master, typed);
      assertEquals(await keys(pty.slave, expected.length), expected);
    }
  });

  test("is told from a Ctrl+Space that came during a read", async () => {
    using pty = openPty();
    const reading = key(pty.slave);
    write(pty.master, "a\0b\0");
    assertEquals(await reading, "a");
    write(pty.master, "\x04");
    assertEquals(await keys(pty.slave, 4), ["ctrl+ ", "b", "ctrl+ ", "ctrl+d"]);
  });

  test("before a mode or during its pause is Ctrl+d, and Ctrl+Space in the mode is not", async () => {
    using pty = openPty();
    write(pty.master, "\x04");
    using mode = rawMode({ fd: pty.slave });
    write(pty.master, "\0");
    assertEquals(await keys(pty.slave, 2), ["ctrl+d", "ctrl+ "]);
    {
      using _pause = mode.pause();
      write(pty.master, "\x04");
    }
    assertEquals(await key(pty.slave), "ctrl+d");
  });

  test("is the terminal's own EOF character, also for readBytes", async () => {
    using pty = openPty({ settings: { eof: "^E" } });
    write(pty.master, "a\x05");
    for await (const bytes of readBytes({ fd: pty.slave, timeout: DEADLINE })) {
      assertEquals([...bytes], [0x61, 0x05]);
      break;
    }
  });

  test("is not hidden by what an earlier terminal of that name left unread", async () => {
    for (let round = 0; round < 2; round++) {
      using pty = openPty();
      write(pty.master, "\x04");
      assertEquals(await key(pty.slave), "ctrl+d");
      const reading = key(pty.slave);
      write(pty.master, "ab");
      await reading;
      // File times go by the kernel's ticks.
      await readKey({ fd: pty.master, timeout: 30 });
    }
  });
});

describe("typing that starts like a control string", () => {
  const TYPED = [
    ["\x1b]1 hello", "alt+]"],
    ["\x1bP1 hello", "alt+shift+P"],
    ["\x1b_G hello", "alt+_"],
  ];
  const restOf = (typed) => decode(typed.slice(2)).map(brief);

  it("is decoded as keys, whatever breaks it off", () => {
    for (const [typed, first] of TYPED) {
      for (const end of ["", "\x03", "\x1b[A"]) {
        assertEquals(
          decode(typed + end, 1).map(brief),
          [first, ...restOf(typed), ...decode(end).map(brief)],
        );
      }
    }
  });

  it("reaches readKey once no end has come", async () => {
    using pty = openPty(RAW);
    const [[typed, first]] = TYPED;
    write(pty.master, typed);
    assertEquals(await keys(pty.slave, 8), [first, ...restOf(typed)]);
  });

  it("is keys after a query for something else has timed out", async () => {
    using t = terminal();
    await query("\x1b[5n", { ...t.options, timeout: 1 });
    write(t.pty.master, `\x1b]1 a${DONE}`);
    assertEquals(await t.eventsLeft(), ["alt+]", "1", " ", "a"]);
  });

  for (const timeout of [DEADLINE, 1]) {
    it(`is no keys if it is the start of a reply (timeout: ${timeout})`, async () => {
      using t = terminal();
      const asking = query("\x1b]11;?\x07", { ...t.options, timeout });
      if (timeout === 1) await asking;
      write(t.pty.master, `\x1b]11;rgb:12/\x03${DONE}`);
      await asking;
      assertEquals(await t.eventsLeft(), ["ctrl+c"]);
    });
  }
});
