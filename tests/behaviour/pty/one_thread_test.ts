// @ts-nocheck: tests need no types
// Both sides of a bare pty on one thread, as in a unit test.

import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { onResize, rawMode, readEvents } from "@ttykit/termios";
import { FIONREAD, ioctl, tcsetwinsize } from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import { cursorPosition } from "@ttykit/termios/query";
import { DEADLINE, sleep, until, within } from "../../support/session.ts";

const LIMIT = { timeout: DEADLINE };

describe("on the slave of this thread's pty", () => {
  for (const isAwaited of [true, false]) {
    it(`a large write completes, ${isAwaited ? "with" : "without"} a read that waits`, async () => {
      using pty = openPty();
      using mode = rawMode({ fd: pty.slave });
      const text = `${Array.from({ length: 50_000 }, (_, i) => i)}.`;
      const waiting = isAwaited && pty.expect(".", LIMIT);
      mode.write(text);
      assertEquals(await (waiting || pty.expect(".", LIMIT)), text);
    });
  }

  it("a write of more than 16 MiB throws, and the mode still ends", async () => {
    using pty = openPty();
    const mode = rawMode({ fd: pty.slave });
    const error = assertThrows(
      () => mode.write(new Uint8Array(17 << 20)),
      Error,
      "16 MiB",
    );
    assertEquals(error.code, "EAGAIN");
    mode.restore();
    assertEquals((await pty.read(16 << 20, LIMIT)).length, 16 << 20);
  });

  it("listeners hear of a new size", async () => {
    using pty = openPty();
    const rows = [];
    using _listener = onResize((size) => rows.push(size.rows), {
      fd: pty.slave,
    });
    const events = readEvents({ fd: pty.slave, resize: true });
    const next = events.next();
    pty.resize({ rows: 30, columns: 80 });
    assertEquals((await within(next)).value.rows, 30);
    await events.return();
    tcsetwinsize(pty.master, { rows: 31, columns: 80 });
    await until(() => rows.length === 2);
    assertEquals(rows, [30, 31]);
  });

  it("with answerQueries, queries are answered, and so is the end of mouse reports", async () => {
    using pty = openPty({ answerQueries: true });
    using _mode = rawMode({ fd: pty.slave });
    const options = { fd: pty.slave, ...LIMIT };
    assertEquals(await cursorPosition(options), { row: 1, column: 1 });
    await pty.write("q");
    for await (const _ of readEvents({ ...options, mouse: true })) break;
    await pty.expect("\x1b[?1000l\x1b[c", LIMIT);
    // An answer that had come only after the loop had given up would be waiting now.
    await sleep(50);
    assertEquals(queuedOn(pty.slave), 0);
  });
});

function queuedOn(fd) {
  const count = new Int32Array(1);
  ioctl(fd, FIONREAD, count);
  return count[0];
}
