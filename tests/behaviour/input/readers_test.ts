// @ts-nocheck: tests need no types
import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  readEvents,
  readKey,
  readKeys,
  readKeySync,
  readPassword,
  setMode,
  TermiosError,
} from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import { noteDescriptors } from "../../support/descriptors.ts";
import { itUnless, os } from "../../support/environment.ts";
import { brief } from "../../support/events.ts";
import { missing, snapshot } from "../../support/judges.ts";
import {
  isNonblocking,
  libc,
  open,
  pipe,
  readText,
  write,
} from "../../support/libc.ts";
import { DEADLINE, sleep, within } from "../../support/session.ts";
import { collect, key, RAW } from "../../support/reading.ts";

describe("readKey", () => {
  it("is in cbreak only while it reads, and leaves nothing behind", async () => {
    using pty = openPty();
    // A reader closes what other tests' terminals left unread.
    await key(pty.slave, { timeout: 0 });
    const before = snapshot(pty.path);
    const assertNoLeak = noteDescriptors();
    const pending = key(pty.slave);
    assertEquals(
      missing(pty.path, "-icanon -echo isig opost"),
      [],
    );
    assertEquals(isNonblocking(pty.slave), false);
    write(pty.master, "\r");
    assertEquals(await pending, "Enter");
    assertEquals(snapshot(pty.path), before);
    await assertNoLeak();
  });

  it("takes only its own key's bytes", async () => {
    using pty = openPty(RAW);
    write(pty.master, "é\x1b[1;5A\x1b[I\x1bxrest");
    assertEquals([
      await key(pty.slave),
      brief(readKeySync({ fd: pty.slave, timeout: 10_000 })),
      await key(pty.slave),
    ], ["é", "ctrl+ArrowUp", "alt+x"]);
    assertEquals(readText(pty.slave), "rest");
  });

  it("gets keys typed ahead on a canonical terminal, one call each", async () => {
    using pty = openPty();
    write(pty.master, "ab\rc");
    assertEquals(readText(pty.master, 5), "ab\r\nc");
    for (const expected of ["a", "b", "Enter", "c"]) {
      assertEquals(await key(pty.slave), expected);
    }
  });

  it("works whatever MIN is, on a read-only descriptor", async () => {
    using pty = openPty(RAW);
    const fd = open(pty.path, 0);
    for (const min of [0, 9]) {
      using _mode = setMode({ fd, min, time: 0 });
      const pending = key(fd);
      write(pty.master, "k");
      assertEquals(await pending, "k");
    }
    libc.close(fd);
  });

  it("reads each side of a pty from that side, and changes nothing for a master", async () => {
    using pty = openPty();
    const before = snapshot(pty.path);
    const onMaster = key(pty.master);
    assertEquals(snapshot(pty.path), before);
    const onSlave = key(pty.slave);
    write(pty.slave, "m");
    // On macOS, restoring the slave's settings through the master discards unread output.
    await onMaster;
    write(pty.master, "s");
    assertEquals([await onMaster, await onSlave, isNonblocking(pty.master)], [
      "m",
      "s",
      false,
    ]);
  });

  it("leaves no read pending after a timeout or an abort", async () => {
    using pty = openPty();
    const before = snapshot(pty.path);
    const assertNoLeak = noteDescriptors();
    const fd = pty.slave;
    assertEquals([
      await readKey({ fd, timeout: 0 }),
      await readKey({ fd, timeout: 20 }),
      readKeySync({ fd, timeout: 20 }),
    ], [null, null, null]);
    const controller = new AbortController();
    const pending = readKey({ fd, signal: controller.signal });
    await sleep(10);
    controller.abort(new SyntaxError("enough"));
    assertEquals(snapshot(pty.path), before);
    await within(assertRejects(() => pending, SyntaxError, "enough"));
    await assertRejects(
      () => readKey({ fd, signal: controller.signal }),
      SyntaxError,
    );
    write(pty.master, "first\n");
    await sleep(20);
    assertEquals(readText(fd), "first\n");
    await assertNoLeak();
  });

  it("gives a lone Escape after escapeTimeout, and waits longer for a begun sequence", async () => {
    using pty = openPty(RAW);
    // The second part comes long after the default escapeTimeout.
    const split = async (first, second, options?) => {
      write(pty.master, first);
      const pending = key(pty.slave, options);
      await sleep(150);
      write(pty.master, second);
      return await pending;
    };
    const after = async (first, second, options?) => {
      write(pty.master, first);
      const result = await key(pty.slave, options);
      write(pty.master, second);
      return [result, await key(pty.slave)];
    };
    assertEquals(await after("\x1b", "a"), ["Escape", "a"]);
    assertEquals(await split("\x1b", "[A", { escapeTimeout: 9000 }), "ArrowUp");
    assertEquals(await split("\x1b[1;", "5C"), "ctrl+ArrowRight");
    assertEquals(await split([0xe2, 0x82], [0xac]), "€");
    assertEquals(await after("\x1b[1;", "2D", { timeout: 30 }), [
      "null",
      "shift+ArrowLeft",
    ]);
    write(pty.master, "\x1b");
    assertEquals(
      await key(pty.slave, { timeout: 20, escapeTimeout: 5000 }),
      "null",
    );
    await sleep(60);
    write(pty.master, "b");
    assertEquals([await key(pty.slave), await key(pty.slave)], ["Escape", "b"]);
  });

  it("does not take typing after Alt+Shift+P for a control string", async () => {
    using pty = openPty(RAW);
    write(pty.master, "\x1bPa\r");
    for (const expected of ["alt+shift+P", "a", "Enter"]) {
      assertEquals(await key(pty.slave), expected);
    }
    write(pty.master, "\x1b]");
    assertEquals(
      await key(pty.slave, { timeout: 20, escapeTimeout: 5000 }),
      "null",
    );
    await sleep(100);
    write(pty.master, "1");
    assertEquals([await key(pty.slave), await key(pty.slave)], ["alt+]", "1"]);
  });

  itUnless({ "the BSDs revoke the descriptor": os !== "linux" })(
    "gives null on a terminal that has hung up already",
    async () => {
      const pty = openPty();
      const fd = open(pty.path);
      pty.close();
      assertEquals([
        await within(readKey({ fd })),
        readKeySync({ fd, timeout: DEADLINE }),
        await within(readPassword("", { fd })),
        await within(collect(readKeys({ fd }))),
      ], [null, null, null, []]);
      libc.close(fd);
    },
  );

  it("refuses a second read on the same terminal, and the first goes on", async () => {
    using pty = openPty();
    const before = snapshot(pty.path);
    const [first, other] = [key(pty.slave), open(pty.path)];
    const error = await assertRejects(
      () => readKey({ fd: other }),
      TermiosError,
      "another read is waiting",
    );
    assertEquals(error.code, "EBUSY");
    libc.close(other);
    write(pty.master, "1");
    assertEquals([await first, snapshot(pty.path)], ["1", before]);
  });

  it("refuses bad options and what is no terminal", async () => {
    using pty = openPty();
    using ends = pipe();
    const [fd, before] = [pty.slave, snapshot(pty.path)];
    await assertRejects(
      () => readKey({ fd, timeout: -1 }),
      RangeError,
      "-1 as timeout",
    );
    await assertRejects(
      () => readKey({ fd, signal: {} }),
      TypeError,
      "AbortSignal",
    );
    await assertRejects(
      () => readKey({ fd: ends.reader }),
      TermiosError,
      "ENOTTY",
    );
    assertThrows(
      () => readKeySync({ fd, escapeTimeout: "5" }),
      TypeError,
      '"5"',
    );
    assertThrows(() => readKeys({ fd, mouse: true }), TypeError, '"mouse"');
    assertThrows(
      () => readEvents({ fd, kitty: 32 }),
      RangeError,
      "32 as kitty",
    );
    assertEquals(snapshot(pty.path), before);
  });
});
