// @ts-nocheck: tests need no types
import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { TermiosError } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import { openSerial } from "@ttykit/termios/serial";
import { noteDescriptors } from "../../support/descriptors.ts";
import {
  itUnless,
  lacks,
  noCustomRates,
  os,
} from "../../support/environment.ts";
import { missing, snapshot, speeds, stty } from "../../support/judges.ts";
import {
  bytesOf,
  isCloseOnExec,
  readSome,
  readText,
  write,
} from "../../support/libc.ts";
import { sleep, within } from "../../support/session.ts";

describe("openSerial", () => {
  it("is raw 8N1 whatever it finds, passes every byte, and restores on close", async () => {
    using pty = openPty({
      settings: { cstopb: true, crtscts: true, ixoff: true, ixany: true },
    });
    const before = snapshot(pty.path);
    const assertNoLeak = noteDescriptors();
    {
      await using port = openSerial(pty.path, { baudRate: 19200 });
      assertEquals(
        missing(
          pty.path,
          "19200 cs8 -parenb -cstopb -crtscts -ixon -ixoff -icanon -echo -opost clocal cread",
        ),
        [],
      );
      assert(isCloseOnExec(port.fd));
      const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
      const writer = port.writable.getWriter();
      await within(writer.write(all));
      await within(writer.write("é"));
      assertEquals(
        readSome(pty.master, 258),
        Uint8Array.of(...all, 0xc3, 0xa9),
      );
      await within(port.drain());
      write(pty.master, all);
      const [reader, received] = [port.readable.getReader(), []];
      while (received.length < 256) {
        received.push(...(await within(reader.read())).value);
      }
      assertEquals(received, [...all]);
    }
    assertEquals(snapshot(pty.path), before);
    await assertNoLeak();
  });

  itUnless({
    ...lacks("cc"),
    ...noCustomRates,
    "FreeBSD's ptys stop at 115200": os === "freebsd",
  })("takes any rate, two stop bits and hardware flow control", () => {
    using pty = openPty();
    {
      using _port = openSerial(pty.path, {
        baudRate: 250000,
        stopBits: 2,
        flowControl: "hardware",
      });
      assertEquals([
        speeds(pty.path),
        missing(pty.path, "cstopb crtscts -ixon"),
      ], [[250000, 250000], []]);
    }
    assert(speeds(pty.path)[1] !== 250000);
  });

  it("drains writes that nobody awaited", async () => {
    using pty = openPty();
    const port = openSerial(pty.path, { baudRate: 9600 });
    const writer = port.writable.getWriter();
    for (let i = 0; i < 300; i++) writer.write(bytesOf("abc"));
    // On macOS a drain waits for the master to read.
    let text = "";
    const reading = setInterval(() => text += readText(pty.master), 1);
    await within(port.drain()).finally(() => clearInterval(reading));
    await port.close();
    assertEquals(text + readText(pty.master), "abc".repeat(300));
  });

  it("does not take MIN 0 for an unplugged device", async () => {
    using pty = openPty();
    await using port = openSerial(pty.path, { baudRate: 9600 });
    stty(pty.path, "min", "0");
    const reading = port.readable.getReader().read();
    await sleep(20);
    write(pty.master, "x");
    assertEquals((await within(reading)).value, bytesOf("x"));
  });

  it("obeys XOFF and XON under software flow control", async () => {
    using pty = openPty();
    await using port = openSerial(pty.path, {
      baudRate: 9600,
      flowControl: "software",
    });
    write(pty.master, "\x13x");
    assertEquals(
      (await within(port.readable.getReader().read())).value,
      bytesOf("x"),
    );
    const writing = port.writable.getWriter().write(bytesOf("held"));
    await sleep(50);
    assertEquals(readText(pty.master), "");
    write(pty.master, "\x11");
    await within(writing);
    assertEquals(readText(pty.master, 4), "held");
  });

  it("ends a pending read on close, and fails it when the device is unplugged", async () => {
    const pty = openPty();
    const [closed, unplugged] = [1, 2].map(() =>
      openSerial(pty.path, { baudRate: 9600 })
    );
    const reads = [closed, unplugged].map((port) =>
      port.readable.getReader().read()
    );
    await sleep(20);
    await within(closed.close());
    assertEquals((await reads[0]).done, true);
    await assertRejects(() => closed.getSignals(), TermiosError, "closed");
    pty.close();
    await within(
      assertRejects(() => reads[1], TermiosError, "the device is gone"),
    );
    await assertRejects(
      () => unplugged.writable.getWriter().write(bytesOf("x")),
      TermiosError,
      "the device is gone",
    );
    await within(unplugged.close());
  });

  it("names its own descriptor in an error from another thread", async () => {
    using pty = openPty();
    await using port = openSerial(pty.path, { baudRate: 9600 });
    pty.close();
    const error = await assertRejects(() => port.getSignals(), TermiosError);
    assertEquals(
      [error.fd, error.message.match(/ on fd \d+/g)],
      [port.fd, [` on fd ${port.fd}`]],
    );
  });

  it("names what is wrong, and leaves the line as it was", async () => {
    using pty = openPty();
    const before = snapshot(pty.path);
    const assertNoLeak = noteDescriptors();
    const open = (options) => () =>
      openSerial(pty.path, { baudRate: 9600, ...options });
    assertThrows(open({ baudRate: 0 }), RangeError, "0 as baudRate");
    assertThrows(open({ baudRate: undefined }), TypeError, "baudRate");
    assertThrows(open({ parity: "both" }), RangeError, '"both" as parity');
    assertThrows(open({ stopBits: 1.5 }), RangeError, "1.5 as stopBits");
    assertThrows(open({ baud: 1 }), TypeError, '"baud"');
    if (os === "linux") {
      assertThrows(
        open({ dataBits: 7, parity: "even" }),
        TermiosError,
        "csize: 7 for dataBits, parenb: true for parity",
      );
    }
    if (os === "freebsd") {
      assertThrows(
        open({ baudRate: 230400 }),
        TermiosError,
        "speed: 230400 for baudRate",
      );
    }
    assertThrows(
      () => openSerial("/no/such/port", { baudRate: 9600 }),
      TermiosError,
      "/no/such/port",
    );
    assertThrows(
      () => openSerial("/dev/null", { baudRate: 9600 }),
      TermiosError,
      "/dev/null",
    );
    {
      using port = open({})();
      await assertRejects(
        () => port.setSignals({ dtr: true }),
        TypeError,
        '"dtr"',
      );
    }
    assertEquals(snapshot(pty.path), before);
    await assertNoLeak();
  });
});
