// @ts-nocheck: tests need no types
// What the library has read early, and what it holds between readers.

import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cbreakMode, readEvents, readKeys } from "@ttykit/termios";
import {
  close,
  tcflush,
  tcgetattr,
  TCIFLUSH,
  TCSAFLUSH,
  tcsetattr,
} from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import { cursorPosition } from "@ttykit/termios/query";
import { DONE } from "../../support/asking.ts";
import { noteDescriptors } from "../../support/descriptors.ts";
import { program } from "../../support/environment.ts";
import { brief } from "../../support/events.ts";
import { libc, open, write } from "../../support/libc.ts";
import { key, RAW } from "../../support/reading.ts";
import { block, DEADLINE, inShell, Session } from "../../support/session.ts";

const CLICK = "\x1b[<0;1;1M";

/** Has a query read `keys` on its way to the reply. */
async function readEarly(pty, keys, fd = pty.slave) {
  const position = cursorPosition({ fd, timeout: DEADLINE });
  write(pty.master, `${keys}\x1b[3;4R${DONE}`);
  assertEquals(await position, { row: 3, column: 4 });
}

describe("a flush", () => {
  const FLUSHES = {
    mode: (fd) => cbreakMode({ fd, when: "flush" }).restore(),
    tcflush: (fd) => tcflush(fd, TCIFLUSH),
    tcsetattr: (fd) => tcsetattr(fd, TCSAFLUSH, tcgetattr(fd)),
  };
  for (const [name, flush] of Object.entries(FLUSHES)) {
    it(`discards keys that were read early, on any descriptor: ${name}`, async () => {
      using pty = openPty(RAW);
      const other = open(pty.path);
      for (const fd of [pty.slave, other]) {
        await readEarly(pty, "y");
        flush(fd);
        write(pty.master, "n");
        assertEquals(await key(pty.slave), "n");
      }
      close(other);
    });
  }

  it("does so on the default terminal", async () => {
    await using session = new Session(program("input", "flushAfterQuery"));
    await session.expect("\x1b[6n");
    await session.type(`y\x1b[3;4R${DONE}`);
    await session.expect("Sure?");
    await session.type("n");
    await session.expect("got n");
  });

  it("leaves the other side of a pty alone", async () => {
    using pty = openPty(RAW);
    await readEarly(pty, "y");
    tcflush(pty.master, TCIFLUSH);
    assertEquals(await key(pty.slave), "y");
  });
});

describe("a loop that is aborted from its own body", () => {
  it("leaves its other keys to the next reader", async () => {
    using pty = openPty(RAW);
    await readEarly(pty, "abc");
    const controller = new AbortController();
    const { signal } = controller;
    await assertRejects(async () => {
      for await (const _ of readKeys({ fd: pty.slave, signal })) {
        controller.abort();
      }
    });
    assertEquals([await key(pty.slave), await key(pty.slave)], ["b", "c"]);
  });
});

describe("a slow program", () => {
  it("does not break up sequences that had already arrived", async () => {
    using pty = openPty(RAW);
    const count = 300;
    const typing = pty.write(`${`\x1b[A${CLICK}`.repeat(count)}.`);
    const timer = setInterval(() => block(12), 0);
    const seen = {};
    try {
      const options = { fd: pty.slave, escapeTimeout: 10, timeout: DEADLINE };
      for await (const event of readEvents(options)) {
        if (event.key === ".") break;
        seen[brief(event)] = (seen[brief(event)] ?? 0) + 1;
        block(1);
      }
    } finally {
      clearInterval(timer);
    }
    await typing;
    assertEquals(seen, { "ArrowUp": count, "left press 1,1": count });
  });
});

describe("with a clock that stands still, readers", () => {
  for (const faked of ["method", "global"]) {
    it(`time out, end and report Escape: ${faked}`, async () => {
      await using session = new Session(program("fake_timers", faked));
      await session.expect(/sync null[^]*events {"done":true}/);
      await session.type(`${DONE}\x1b`);
      await session.expect("got Escape");
    });
  }
});

describe("between readers", () => {
  it("a terminal that has gone is let go, with the keys that were kept for it", async () => {
    const assertNoLeak = noteDescriptors();
    const pty = openPty(RAW);
    const fd = open(pty.path);
    await readEarly(pty, "y", fd);
    // The library does not see this descriptor being closed.
    libc.close(fd);
    pty.close();
    {
      using next = openPty(RAW);
      assertEquals(await key(next.slave, { timeout: 0 }), "null");
    }
    await assertNoLeak();
  });

  it("reports are dropped only while their end is waited for", async () => {
    using pty = openPty(RAW);
    const options = { fd: pty.slave, mouse: true, timeout: 0 };
    // Nobody answers, so the wait for the last reports is given up.
    await readEvents(options).next();
    const events = readEvents({ ...options, timeout: DEADLINE });
    write(pty.master, `${CLICK}k`);
    assertEquals(brief((await events.next()).value), "left press 1,1");
    write(pty.master, DONE + DONE);
    await events.return();
  });

  it("no descriptor stays open that a reader has opened for itself", async () => {
    await using session = new Session(
      inShell('exec "$@" </dev/null', program("input", "countsDescriptors")),
    );
    assertEquals((await session.expect(/grew by (\d+)\r/))[1], "0");
  });
});

describe("readEvents with resize", () => {
  it("ends if the terminal hangs up while it opens", async () => {
    const pty = openPty(RAW);
    const fd = open(pty.path);
    // The reader adds its listener once it has the terminal, and asks for the size after that.
    const { signal } = new AbortController();
    signal.addEventListener = () => pty.close();
    assertEquals(await readEvents({ fd, resize: true, signal }).next(), {
      done: true,
      value: undefined,
    });
    close(fd);
  });
});
