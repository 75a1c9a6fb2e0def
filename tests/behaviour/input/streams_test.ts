// @ts-nocheck: tests need no types
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  rawMode,
  readBytes,
  readEvents,
  readKey,
  readKeys,
  readKeySync,
} from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import { noteDescriptors } from "../../support/descriptors.ts";
import { brief } from "../../support/events.ts";
import { snapshot } from "../../support/judges.ts";
import { isReadable, readText, write } from "../../support/libc.ts";
import { sleep, until, within } from "../../support/session.ts";
import { collect, key, RAW } from "../../support/reading.ts";

describe("a stream", () => {
  it("passes what it did not deliver to the next reader, of any kind", async () => {
    using pty = openPty(RAW);
    const options = { fd: pty.slave, timeout: 200 };
    write(pty.master, "\x1b[200~a\x1b[201~b\x1b[Bc\x1b[200~d\x1b[201~e\x1b[C");
    assert(isReadable(pty.slave, 5000));
    for await (const event of readEvents(options)) {
      assertEquals([brief(event), await key(pty.slave)], ["paste a", "b"]);
      break;
    }
    assertEquals(brief(readKeySync(options)), "ArrowDown");
    assertEquals([
      await key(pty.slave),
      await key(pty.slave),
      await key(pty.slave),
    ], ["c", "d", "e"]);
    assertEquals(await collect(readBytes(options)), [
      Uint8Array.of(0x1b, 0x5b, 0x43),
    ]);
  });

  it("leaves type-ahead with the terminal when the loop is left", async () => {
    using pty = openPty(RAW);
    write(pty.master, "efor the editor");
    for await (const _ of readKeys({ fd: pty.slave, timeout: 10_000 })) break;
    assertEquals(readText(pty.slave), "for the editor");
  });

  it("never passes one terminal's keys to another that takes its path", async () => {
    const assertNoLeak = noteDescriptors();
    for (let i = 0; i < 2; i++) {
      using pty = openPty(RAW);
      write(pty.master, "\x1b[200~a\x1b[201~left over");
      for await (
        const event of readEvents({ fd: pty.slave, timeout: 10_000 })
      ) {
        assertEquals(brief(event), "paste a");
        break;
      }
    }
    using pty = openPty(RAW);
    assertEquals(await readKey({ fd: pty.slave, timeout: 0 }), null);
    pty.close();
    await assertNoLeak();
  });

  it("can be ended while it waits, and serves overlapping calls in order", async () => {
    using pty = openPty();
    const before = snapshot(pty.path);
    const assertNoLeak = noteDescriptors();
    const keys = readKeys({ fd: pty.slave });
    const results = [keys.next(), keys.next(), keys.next()];
    write(pty.master, "12");
    assertEquals(
      (await within(Promise.all(results.slice(0, 2)))).map(({ value }) =>
        value.key
      ),
      ["1", "2"],
    );
    await within(keys.return());
    assertEquals([(await results[2]).done, snapshot(pty.path)], [true, before]);
    await assertNoLeak();
  });

  it("ends cleanly on hang-up, with what it had", async () => {
    const assertNoLeak = noteDescriptors();
    const pty = openPty(RAW);
    const events = collect(readEvents({ fd: pty.slave, paste: true }));
    write(pty.master, "a\x1b[200~half");
    await until(() => !isReadable(pty.slave, 0));
    pty.close();
    assertEquals((await within(events)).map(brief), ["a", "paste half"]);
    await assertNoLeak();
  });

  it("turns its reports on, and off for a pause and at the end", async () => {
    using pty = openPty();
    using mode = rawMode({ fd: pty.slave });
    const on =
      "\x1b[?2004h\x1b[?1000h\x1b[?1003h\x1b[?1006h\x1b[?1004h\x1b[>7u";
    const off =
      "\x1b[<u\x1b[?1004l\x1b[?1006l\x1b[?1003l\x1b[?1000l\x1b[?2004l\x1b[c";
    const events = readEvents({
      fd: pty.slave,
      paste: true,
      mouse: "motion",
      focus: true,
      kitty: 3,
    });
    const first = events.next();
    assertEquals(readText(pty.master), on);
    {
      // The terminal's answer to the request that follows `off`.
      write(pty.master, "\x1b[?62c");
      using _pause = mode.pause();
      assertEquals(readText(pty.master), off);
      write(pty.master, "editor\n");
      await sleep(50);
      assertEquals([readText(pty.slave), readText(pty.master)], [
        "editor\n",
        "editor\r\n",
      ]);
    }
    write(pty.master, "\x1b[<0;5;6M");
    assertEquals(brief((await within(first)).value), "left press 5,6");
    write(pty.master, "\x1b[?62c");
    await events.return();
    assertEquals(readText(pty.master), on + off);
  });

  it("stays in cbreak when the mode beneath it ends", async () => {
    using pty = openPty();
    const before = snapshot(pty.path);
    const mode = rawMode({ fd: pty.slave });
    const pending = key(pty.slave);
    mode.restore();
    write(pty.master, "z");
    assertEquals([await pending, snapshot(pty.path)], ["z", before]);
  });
});
