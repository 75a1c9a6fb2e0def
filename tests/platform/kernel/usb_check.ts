// @ts-nocheck: tests need no types
// ./serial on the ftdi_sio and cdc-acm drivers.

import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { TermiosError } from "@ttykit/termios";
import { tcgetattr } from "@ttykit/termios/posix";
import { listSerialPorts } from "@ttykit/termios/serial";
import { noteDescriptors } from "../../support/descriptors.ts";
import { missing, snapshot } from "../../support/judges.ts";
import { until, within } from "../../support/session.ts";
import {
  carriesBulk,
  device,
  FTDI,
  GADGET,
  openPort,
  qemu,
  ticking,
  timeout,
} from "./lines.ts";

const listed = (wanted) =>
  listSerialPorts().find(({ path }) => path === wanted);

describe("on USB", () => {
  it("a port is listed with its device's numbers and names", () => {
    const { serialNumber, ...rest } = listed(FTDI.path);
    assertEquals([rest, typeof serialNumber], [{
      path: FTDI.path,
      usbVendorId: 0x0403,
      usbProductId: 0x6001,
      manufacturer: "QEMU",
      product: "QEMU USB SERIAL",
    }, "string"]);
    assertEquals([listed(GADGET.path).usbVendorId, listed(GADGET.peer)], [
      0x0525,
      { path: GADGET.peer },
    ]);
  });

  it("an adapter takes unusual rates and framings", async () => {
    const before = snapshot(FTDI.path);
    {
      await using port = openPort(FTDI, {
        baudRate: 74880,
        parity: "mark",
        dataBits: 7,
      });
      assertEquals(missing(FTDI.path, "cs7 parenb parodd cmspar"), []);
      await port.update({ baudRate: 250000 });
      assertEquals(tcgetattr(port.fd).settings().speed, 250000);
      await assertRejects(
        () => port.update({ dataBits: 6 }),
        TermiosError,
        "dataBits",
      );
    }
    assertEquals(snapshot(FTDI.path), before);
  });

  it("an adapter carries 64 KiB each way", async () =>
    assert(await carriesBulk(FTDI, 2)));

  it("a port with no rate opens at any, and carries a request and its reply", async () => {
    using end = device({ peer: GADGET.path });
    await using port = openPort({ path: GADGET.peer });
    await port.update({ baudRate: 921600 });
    assertEquals(missing(GADGET.peer, "9600 -icanon -echo"), []);
    await port.write("AT\r");
    await end.hears("AT\r");
    end.say("OK");
    await port.expect("OK", { timeout });
  });

  it("closing settles, with timers running, when the device has stopped reading", async () => {
    const before = snapshot(GADGET.path);
    const assertNoLeak = noteDescriptors();
    const port = openPort(GADGET);
    const writing = port.write(new Uint8Array(2 ** 20)).catch(({ code }) =>
      code
    );
    using clock = ticking();
    const breaking = port.setSignals({ break: true }).catch(({ code }) => code);
    await until(() => clock.ticks > 25);
    let [last, longestGap] = [performance.now(), 0];
    const watch = setInterval(() => {
      longestGap = Math.max(longestGap, -last + (last = performance.now()));
    }, 20);
    await within(port.close()).finally(() => clearInterval(watch));
    // The kernel holds such a close up for 30 s, so a blocked thread would show.
    assert(Math.max(longestGap, performance.now() - last) < 15_000);
    assertEquals([await writing, await breaking], ["EBADF", "EBADF"]);
    assertEquals(snapshot(GADGET.path), before);
    await assertNoLeak();
  });

  it("unplugging fails reads, writes and signals, and the port still closes", async () => {
    const port = openPort(FTDI, { lock: true });
    const waiting = assertRejects(
      () => port.expect("x", { timeout }),
      TermiosError,
      "the device is gone",
    );
    await qemu("device_del adapter");
    await waiting;
    await assertRejects(
      () => port.readable.getReader().read(),
      TermiosError,
      "EIO",
    );
    await assertRejects(() => port.write("x"), TermiosError, "EIO");
    await assertRejects(() => port.getSignals(), TermiosError, "EIO");
    await within(port.close());
    await until(() => !listed(FTDI.path));
  });
});
