// @ts-nocheck: tests need no types
// A port whose output is stuck, whose input is dropped, or that is used a great deal at once.

import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readEvents, readKey } from "@ttykit/termios";
import { close, O_NOCTTY, O_RDWR, open } from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import { query } from "@ttykit/termios/query";
import { openSerial } from "@ttykit/termios/serial";
import { noteDescriptors } from "../../support/descriptors.ts";
import { missing } from "../../support/judges.ts";
import { openDescriptors, readText, write } from "../../support/libc.ts";
import { key, RAW } from "../../support/reading.ts";
import { codeOf, DEADLINE, sleep, within } from "../../support/session.ts";

const OPTIONS = { baudRate: 115200 };
const LARGE = "x".repeat(500_000);

/** Reads the master meanwhile. On macOS a drain waits for that. */
function readingOn({ master }, most = Infinity) {
  const reader = { text: "", [Symbol.dispose]: () => clearInterval(timer) };
  const timer = setInterval(() => {
    if (reader.text.length < most) reader.text += readText(master);
  }, 1);
  return reader;
}

describe("behind a write that nobody reads", () => {
  it("update fails with ETIMEDOUT and leaves the rate, unless it changes the flow control", async () => {
    using pty = openPty();
    await using port = openSerial(pty.path, OPTIONS);
    const stuck = codeOf(port.write(LARGE));
    assertEquals(await codeOf(port.update({ baudRate: 57600 })), "ETIMEDOUT");
    assertEquals(missing(pty.path, "115200"), []);
    await within(port.update({ baudRate: 57600, flowControl: "hardware" }));
    assertEquals(missing(pty.path, "57600 crtscts"), []);
    using _reading = readingOn(pty);
    await within(port.close());
    assertEquals(await stuck, "EBADF");
  });

  it("drain ends at its timeout or its signal, and the port stays usable", async () => {
    using pty = openPty();
    await using port = openSerial(pty.path, OPTIONS);
    const writing = port.write(LARGE);
    assertEquals(await codeOf(port.drain({ timeout: 30 })), "ETIMEDOUT");
    const stop = new AbortController();
    const draining = port.drain({ signal: stop.signal });
    stop.abort(new SyntaxError());
    await assertRejects(() => draining, SyntaxError);
    using reading = readingOn(pty);
    await within(Promise.all([writing, port.write("!"), port.drain()]));
    assert(reading.text + readText(pty.master) === `${LARGE}!`);
  });
});

describe("drain", () => {
  it("does not wait for a later write", async () => {
    using pty = openPty();
    await using port = openSerial(pty.path, OPTIONS);
    const writer = port.writable.getWriter();
    const earlier = [port.write("a"), writer.write("b"), writer.write("c")];
    const draining = port.drain();
    const later = codeOf(port.write(LARGE));
    {
      using _reading = readingOn(pty, 3);
      await within(Promise.all([...earlier, draining]));
    }
    using _reading = readingOn(pty);
    await within(port.close());
    assertEquals(await later, "EBADF");
  });
});

describe("many calls at once", () => {
  it("leak no descriptor and disturb no other port: 1,000 drains", async () => {
    using pty = openPty();
    using otherPty = openPty();
    const countBefore = openDescriptors().length;
    const assertNoLeak = noteDescriptors();
    {
      await using port = openSerial(pty.path, OPTIONS);
      await using other = openSerial(otherPty.path, OPTIONS);
      const reply = other.expect("ok", { timeout: DEADLINE });
      const drains = Array.from({ length: 1000 }, () => port.drain());
      assert(openDescriptors().length < countBefore + 20);
      write(otherPty.master, "ok");
      await within(Promise.all([reply, ...drains]));
    }
    await assertNoLeak();
  });

  it("leak no descriptor: closing 300 ports", async () => {
    using pty = openPty();
    const assertNoLeak = noteDescriptors();
    const ports = Array.from(
      { length: 300 },
      () => openSerial(pty.path, OPTIONS),
    );
    await within(Promise.all(ports.map((port) => port.close())));
    await assertNoLeak();
  });
});

describe("flush", () => {
  for (const when of ["is waiting", "has just been aborted"]) {
    it(`drops what an expect holds that ${when}`, async () => {
      using pty = openPty();
      await using port = openSerial(pty.path, OPTIONS);
      const stop = new AbortController();
      let reply = port.expect("ok", { signal: stop.signal });
      write(pty.master, "stale o");
      await sleep(50);
      if (when !== "is waiting") stop.abort();
      port.flush();
      if (when !== "is waiting") {
        await assertRejects(() => reply);
        reply = port.expect("ok");
      }
      write(pty.master, "k fresh ok");
      assertEquals(await reply, "k fresh ok");
    });
  }

  it("drops what a reader has kept", async () => {
    using pty = openPty();
    await using port = openSerial(pty.path, OPTIONS);
    write(pty.master, "\x1b[1");
    assertEquals(await readKey({ fd: port.fd, timeout: 50 }), null);
    port.flush();
    write(pty.master, "A");
    assertEquals(await key(port.fd), "shift+A");
  });
});

describe("input that a reader has kept", () => {
  const READS = {
    readKey: (fd) => readKey({ fd, timeout: 100 }),
    query: (fd) => query("\x1b[5n", { fd, timeout: 100 }),
  };
  for (const [name, read] of Object.entries(READS)) {
    it(`keeps nothing open after a close (${name})`, async () => {
      using pty = openPty(RAW);
      using _reading = readingOn(pty);
      const assertNoLeak = noteDescriptors();
      for (const closesFirst of [false, true]) {
        const port = openSerial(pty.path, OPTIONS);
        write(pty.master, "\x1b[1");
        const reading = read(port.fd);
        if (!closesFirst) await reading;
        await port.close();
        assertEquals(await reading, null);
        await assertNoLeak();
      }
      const fd = open(pty.path, O_RDWR | O_NOCTTY);
      write(pty.master, "\x1b[1");
      await read(fd);
      close(fd);
      {
        using inner = openPty(RAW);
        write(inner.master, "\x1b[1");
        await read(inner.slave);
      }
      await assertNoLeak();
    });
  }

  it("on a master goes to the next reader, but not to a later pty's", async () => {
    for (const text of ["ab", "cd"]) {
      using pty = openPty();
      write(pty.slave, `\x1b[200~pasted\x1b[201~${text}`);
      for await (const event of readEvents({ fd: pty.master })) {
        assertEquals(event, { type: "paste", text: "pasted" });
        break;
      }
      assertEquals(await key(pty.master), text[0]);
    }
  });
});
