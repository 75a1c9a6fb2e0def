// @ts-nocheck: tests need no types
import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { TermiosError } from "@ttykit/termios";
import { tcgetattr } from "@ttykit/termios/posix";
import { openPty, spawnPty } from "@ttykit/termios/pty";
import { listSerialPorts, openSerial } from "@ttykit/termios/serial";
import { writeFileSync } from "node:fs";
import process from "node:process";
import { noteDescriptors } from "../../support/descriptors.ts";
import { itUnless, lacks, os } from "../../support/environment.ts";
import { missing, snapshot } from "../../support/judges.ts";
import { isReadable, openDescriptors, write } from "../../support/libc.ts";
import { sleep, until, within } from "../../support/session.ts";
import { run, scratch } from "../../support/tools.ts";

describe("a port's options", () => {
  const open = (pty, options) =>
    openSerial(pty.path, { baudRate: 9600, ...options });

  it("lock keeps other locking openers out, who change nothing, until the close", async () => {
    using pty = openPty();
    const assertNoLeak = noteDescriptors();
    {
      await using _port = open(pty, { lock: true });
      const held = tcgetattr(pty.slave).settings();
      const error = assertThrows(
        () => open(pty, { lock: true, baudRate: 300 }),
        TermiosError,
        pty.path,
      );
      assertEquals([error.code, tcgetattr(pty.slave).settings()], [
        "EBUSY",
        held,
      ]);
    }
    open(pty, { lock: true })[Symbol.dispose]();
    assertEquals(missing(pty.path, "icanon"), []);
    await assertNoLeak();
  });

  itUnless({ "needs Linux": os !== "linux", ...lacks("flock") })(
    "lock is the one of flock(1), both ways",
    async () => {
      using pty = openPty();
      {
        await using holder = spawnPty("flock", {
          args: [pty.path, "sh", "-c", "echo held; read line"],
        });
        await holder.expect("held");
        assertThrows(() => open(pty, { lock: true }), TermiosError, "EBUSY");
      }
      await using _port = open(pty, { lock: true });
      assertThrows(() => run(["flock", "-n", pty.path, "true"]));
    },
  );

  it("hupcl outlasts the close, and without restore everything does", async () => {
    using pty = openPty({ settings: { hupcl: true } });
    await open(pty, { hupcl: false }).close();
    assertEquals(missing(pty.path, "-hupcl echo"), []);
    await open(pty, { restore: false }).close();
    assertEquals(missing(pty.path, "9600 -hupcl -echo"), []);
  });

  it("that a device lacks or that are wrong leave it as it was, and unlocked", () => {
    using pty = openPty();
    const before = [snapshot(pty.path), openDescriptors()];
    assertThrows(
      () => open(pty, { lock: true, signals: { requestToSend: false } }),
      TermiosError,
      "modem signals",
    );
    assertThrows(
      () => open(pty, { lock: true, parity: "mark" }),
      TermiosError,
      "parity",
    );
    assertThrows(
      () => open(pty, { signals: { break: true } }),
      TypeError,
      '"break"',
    );
    assertThrows(() => open(pty, { hupcl: 0 }), TypeError, "hupcl");
    open(pty, { lock: true })[Symbol.dispose]();
    assertEquals([snapshot(pty.path), openDescriptors()], before);
  });

  it("update changes what it is given, or else nothing", async () => {
    using pty = openPty();
    const before = snapshot(pty.path);
    const assertNoLeak = noteDescriptors();
    const port = open(pty, { stopBits: 2 });
    await Promise.all([
      port.update({ baudRate: 38400 }),
      port.update({ flowControl: "software" }),
    ]);
    assertEquals(missing(pty.path, "38400 cstopb ixon -icanon"), []);
    const updated = snapshot(pty.path);
    await assertRejects(() => port.update({ lock: true }), TypeError, '"lock"');
    await assertRejects(
      () => port.update({ baudRate: 0 }),
      RangeError,
      "baudRate",
    );
    if (os === "linux") {
      await assertRejects(
        () => port.update({ baudRate: 300, dataBits: 7 }),
        TermiosError,
        "dataBits",
      );
    }
    await assertRejects(() => port.getSignals(), TermiosError, "modem signals");
    assertEquals(snapshot(pty.path), updated);
    await port.close();
    await assertRejects(
      () => port.update({ baudRate: 300 }),
      TermiosError,
      "closed",
    );
    assertEquals(snapshot(pty.path), before);
    await assertNoLeak();
  });

  it("an update never outlasts a close", async () => {
    using pty = openPty();
    const before = snapshot(pty.path);
    const assertNoLeak = noteDescriptors();
    for (const changes of [{ flowControl: "software" }, { baudRate: 19200 }]) {
      for (const delay of [undefined, 0, 1, "closing"]) {
        const port = open(pty);
        const closing = delay === "closing" && port.close();
        const updating = Promise.allSettled([port.update(changes), closing]);
        if (typeof delay === "number") await sleep(delay);
        if (!closing) port[Symbol.dispose]();
        await within(updating);
        assertEquals(snapshot(pty.path), before);
        await assertNoLeak();
      }
    }
  });

  it("flush drops what has been read ahead and what has not", async () => {
    using pty = openPty();
    await using port = open(pty);
    write(pty.master, "a stale");
    await port.expect("a");
    write(pty.master, "older");
    await until(() => isReadable(port.fd, 0));
    port.flush();
    write(pty.master, "fresh");
    assertEquals(await port.expect("h"), "fresh");
  });
});

describe("listSerialPorts", () => {
  itUnless({ "needs the stand-in for a BSD": !globalThis.simulatedOs })(
    "gives the call-out devices",
    () => {
      using folder = scratch();
      const names = [
        "cu.usb10",
        "cu.usb9",
        "tty.usb9",
        "cuaU10",
        "cuaU9",
        "cuaU9.init",
        "ttyU9",
      ];
      for (const name of names) writeFileSync(`${folder.path}/${name}`, "");
      process.env.STAND_IN_DEV = folder.path;
      const stem = `${folder.path}/${os === "darwin" ? "cu.usb" : "cuaU"}`;
      assertEquals(listSerialPorts(), [{ path: `${stem}9` }, {
        path: `${stem}10`,
      }]);
    },
  );
});
