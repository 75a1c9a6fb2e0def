// @ts-nocheck: tests need no types
// ./serial and ./posix on the 8250 driver, judged by the chip and by the wire.

import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { rawMode, readBytes, TermiosError } from "@ttykit/termios";
import * as posix from "@ttykit/termios/posix";
import { spawnPty } from "@ttykit/termios/pty";
import { listSerialPorts } from "@ttykit/termios/serial";
import { missing, snapshot, stty } from "../../support/judges.ts";
import { isReadable, open } from "../../support/libc.ts";
import { sleep, until, within } from "../../support/session.ts";
import { run } from "../../support/tools.ts";
import {
  carriesBulk,
  chip,
  device,
  loopBack,
  openPort,
  qemu,
  queued,
  SLOW,
  ticking,
  timeout,
  UART,
} from "./lines.ts";

const DOWN = { dataTerminalReady: false, requestToSend: false };
const python = (
  script,
) => ["python3.11", "-c", `import serial, sys\n${script}`];

/** Has the device stop a port that obeys XOFF. */
async function stop(port, end) {
  end.say("\x13!");
  await port.expect("!", { timeout });
}

describe("on a UART, a port", () => {
  it("has the framing that it is opened with or updated to, and then the old one", async () => {
    const before = snapshot(UART.path);
    const FRAMINGS = {
      "300 7E1": { baudRate: 300, dataBits: 7, parity: "even", stopBits: 1 },
      "14400 8O2": { baudRate: 14400, dataBits: 8, parity: "odd", stopBits: 2 },
      "57600 5M1": {
        baudRate: 57000,
        dataBits: 5,
        parity: "mark",
        stopBits: 1,
      },
      "9600 6S1": { baudRate: 9600, dataBits: 6, parity: "space", stopBits: 1 },
      "115200 8N1": {
        baudRate: 115200,
        dataBits: 8,
        parity: "none",
        stopBits: 1,
      },
    };
    for (const [expected, options] of Object.entries(FRAMINGS)) {
      using _port = openPort(UART, options);
      assertEquals(chip.framing, expected);
    }
    {
      await using port = openPort(UART);
      for (const [expected, options] of Object.entries(FRAMINGS)) {
        await port.update(options);
        assertEquals(chip.framing, expected);
      }
    }
    assertEquals([chip.framing, snapshot(UART.path)], ["9600 8N1", before]);
    assert(open("/dev/tty") < 0, "a port has become the controlling terminal");
  });

  it("refuses a rate that the chip would miss or lacks", async () => {
    for (const baudRate of [74880, 250000]) {
      assertThrows(
        () => openPort(UART, { baudRate }),
        TermiosError,
        `${baudRate} for baudRate`,
      );
      assertEquals(chip.framing, "9600 8N1");
      await using port = openPort(UART);
      await assertRejects(
        () => port.update({ baudRate, stopBits: 2 }),
        TermiosError,
        "baudRate",
      );
      assertEquals(chip.framing, "115200 8N1");
    }
  });

  it("sets its lines at once and in order, and reads the other end's", async () => {
    await using port = openPort(UART, {
      signals: { dataTerminalReady: false },
    });
    assertEquals(chip.lines, "RTS");
    using _loop = loopBack(port.fd);
    const inputs = async () => {
      const { clearToSend, dataSetReady, ringIndicator } = await port
        .getSignals();
      return [clearToSend, dataSetReady, ringIndicator];
    };
    assertEquals(await inputs(), [true, false, false]);
    port.setSignals(DOWN);
    port.setSignals({ dataTerminalReady: true });
    assertEquals([await inputs(), chip.lines], [[false, true, false], "DTR"]);
  });

  it("keeps its lines down under a reader or a mode", async () => {
    using end = device(UART);
    await using port = openPort(UART, { signals: DOWN });
    end.say("x");
    for await (const bytes of readBytes({ fd: port.fd, timeout })) {
      assertEquals([bytes[0], chip.lines], [0x78, ""]);
      break;
    }
    using mode = rawMode({ fd: port.fd });
    mode.write("y");
    await end.hears("y");
    assertEquals(chip.lines, "");
  });

  it("drops DTR on closing, unless hupcl is off", async () => {
    await openPort(UART).close();
    assertEquals(chip.lines, "");
    await openPort(UART, { hupcl: false }).close();
    assertEquals(chip.lines, "DTR RTS");
    await openPort(UART, { hupcl: true }).close();
    assertEquals(chip.lines, "");
  });

  it("without restore, does not echo to a device at the next open", async () => {
    using end = device(UART);
    for (const [restore, echo] of [[true, "talk"], [false, ""]]) {
      await openPort(UART, { restore }).close();
      // This stands for the moment between an open and its settings.
      using early = device({ peer: UART.path }, { isRaw: false });
      end.heard = "";
      end.say("talk\n");
      await early.hears("talk");
      early.say(".");
      await end.hears(".");
      assertEquals(end.heard.replace(/[\r\n.]/g, ""), echo);
    }
    stty(UART.path, "sane", "9600");
  });

  it("with lock excludes pyserial, and is excluded without a change", async () => {
    const opens = `port = serial.Serial("${UART.path}", 19200, exclusive=True)`;
    {
      await using _port = openPort(UART, { lock: true });
      assertThrows(
        () => run(python(opens)),
        Error,
        "Could not exclusively lock",
      );
      const asUser =
        `import os\nos.chmod("${UART.path}", 0o666)\nos.setuid(1)\nserial.Serial("${UART.path}")`;
      assertThrows(() => run(python(asUser)), Error, "busy");
    }
    {
      const [command, ...args] = python(
        `${opens}\nport.dtr = port.rts = False\nprint("held")\ninput()`,
      );
      await using holder = spawnPty(command, { args });
      await holder.expect("held", { timeout });
      assertThrows(() => openPort(UART, { lock: true }), TermiosError, "EBUSY");
      assertEquals([chip.framing, chip.lines], ["19200 8N1", ""]);
    }
    stty(UART.path, "sane", "9600");
  });

  it("obeys XOFF, and holds a break back until the output has gone, with timers running", async () => {
    using end = device(UART);
    await using port = openPort(UART, { flowControl: "software" });
    await stop(port, end);
    await port.write("held");
    using clock = ticking();
    const breaking = port.setSignals({ break: true });
    await until(() => clock.ticks > 20);
    await within(port.setSignals({ dataTerminalReady: false }));
    assertEquals([end.poll(), chip.isInBreak, chip.lines], ["", false, "RTS"]);
    end.say("\x11");
    await within(Promise.all([breaking, end.hears("held")]));
    assert(chip.isInBreak);
    await port.setSignals({ break: false });
    assert(!chip.isInBreak);
    await port.setSignals({ break: true });
    await port.close();
    assert(!chip.isInBreak);
  });

  it("reads a break as a zero", async () => {
    await using port = openPort(UART);
    await qemu("chardev-send-break uart");
    assertEquals(await port.expect("\0", { timeout }), "\0");
  });

  it("obeys CTS, until update turns that off", async () => {
    await using port = openPort(UART, { signals: DOWN });
    using _loop = loopBack(port.fd);
    await port.update({ flowControl: "hardware" });
    await port.write("held");
    await assertRejects(
      () => port.expect("held", { timeout: 300 }),
      Error,
      "ms passed",
    );
    await port.update({ flowControl: "none" });
    await port.expect("held", { timeout });
  });

  it("drops stalled output on closing, and ends a drain and a break", async () => {
    using end = device(UART);
    const port = openPort(UART, { flowControl: "software" });
    await stop(port, end);
    await port.write("stalled");
    const waits = [port.drain(), port.setSignals({ break: true })].map((wait) =>
      wait.catch(({ code }) => code)
    );
    await within(port.close());
    assertEquals([await Promise.all(waits), end.poll(), chip.lines], [
      ["EBADF", "EBADF"],
      "",
      "",
    ]);
  });

  it("on a slow wire sends everything before drain, update and close are done", async () => {
    using end = device(SLOW);
    await using port = openPort(SLOW, { baudRate: 9600 });
    for (
      const finish of [
        port.drain,
        () => port.update({ baudRate: 19200 }),
        port.close,
      ]
    ) {
      end.heard = "";
      await port.write(`${"x".repeat(2000)}.`);
      assert(queued(port.fd) > 0);
      await within(finish());
      assertEquals(queued(port.fd), 0);
      await end.hears(".");
      assertEquals(end.heard.length, 2001);
    }
  });

  it("carries 64 KiB each way", async () => assert(await carriesBulk(UART, 2)));
});

describe("listSerialPorts", () => {
  it("has the UARTs that exist, and opens none", async () => {
    await openPort(UART, { hupcl: false, signals: DOWN }).close();
    assertEquals(
      listSerialPorts().filter(({ path }) => path.includes("ttyS")),
      [0, 1, 4, 5, 6, 7, 8].map((number) => ({ path: `/dev/ttyS${number}` })),
    );
    assertEquals(chip.lines, "");
    assertEquals(missing(UART.path, "-hupcl"), []);
    assertEquals(chip.lines, "DTR RTS");
    stty(UART.path, "hupcl");
  });
});

describe("on a UART, ./posix", () => {
  it("stops, flushes, restarts and drains the output, and sends STOP and START", async () => {
    using end = device(UART);
    await using port = openPort(UART);
    const { fd } = port;
    posix.tcflow(fd, posix.TCOOFF);
    await port.write("dropped");
    posix.tcflush(fd, posix.TCOFLUSH);
    await port.write("kept");
    await sleep(100);
    assertEquals(end.poll(), "");
    posix.tcflow(fd, posix.TCOON);
    posix.tcdrain(fd);
    assertEquals(queued(fd), 0);
    for (
      const [action, byte] of [[posix.TCIOFF, "\x13"], [posix.TCION, "\x11"]]
    ) {
      posix.tcflow(fd, action);
      await end.hears(byte);
    }
    assertEquals(end.heard, "kept\x13\x11");
    end.say("x");
    await until(() => isReadable(fd, 0));
    posix.tcflush(fd, posix.TCIFLUSH);
    assert(!isReadable(fd, 0));
  });

  it("sends a break", async () => {
    await using port = openPort(UART);
    const watches =
      'io = open("/dev/port", "rb", 0)\nwhile io.seek(0x2fb) and not io.read(1)[0] & 0x40: pass';
    const [command, ...args] = python(watches);
    await using watcher = spawnPty(command, { args });
    let status;
    watcher.status.then((ended) => status = ended);
    await until(() => status ?? void posix.tcsendbreak(port.fd, 0));
    assertEquals([status.code, chip.isInBreak], [0, false]);
  });

  it("gives parity to gtty, and takes it from stty", () => {
    using port = openPort(UART, { dataBits: 7, parity: "even" });
    const [EVENP, ODDP] = [0x80, 0x40];
    const old = posix.gtty(port.fd);
    assertEquals(old.flags & (EVENP | ODDP), EVENP);
    posix.stty(port.fd, { ...old, flags: ODDP });
    assertEquals(chip.framing, "115200 7O1");
  });
});
