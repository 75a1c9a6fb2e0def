// @ts-nocheck: tests need no types
// Opens a pty as a serial port, through the stand-in for a UART driver.

import { gtty, stty, tcgetattr, useLibc } from "@ttykit/termios/posix";
import { openSerial } from "@ttykit/termios/serial";
import { open } from "../support/libc.ts";
import { args, main, say } from "./common.ts";

const [, library, path] = args;
useLibc(library);

await main({
  async signals() {
    const held = async (port) =>
      Object.entries(await port.getSignals()).filter(([, on]) => on).map((
        [name],
      ) => name);
    const port = openSerial(path, { baudRate: 9600 });
    for (
      const signals of [{}, { requestToSend: false }, {
        dataTerminalReady: false,
        requestToSend: true,
        break: true,
      }]
    ) {
      await port.setSignals(signals);
      say(await held(port));
    }
    await port.close();
    using again = openSerial(path, { baudRate: 9600 });
    say(await held(again));
  },
  framing() {
    for (const parity of ["even", "odd"]) {
      using port = openSerial(path, { baudRate: 300, dataBits: 7, parity });
      const { csize, parenb, parodd, inpck } = tcgetattr(port.fd).settings();
      say(csize, parenb, parodd, inpck, gtty(port.fd).flags & 0xc0);
    }
    const fd = open(path);
    stty(fd, { ...gtty(fd), flags: 0x40 });
    say(tcgetattr(fd).settings().csize, tcgetattr(fd).settings().parodd);
  },
  async drain() {
    await using port = openSerial(path, { baudRate: 9600 });
    let ticks = 0;
    const timer = setInterval(() => ticks++, 10);
    const start = performance.now();
    await port.drain();
    clearInterval(timer);
    say("waited", performance.now() - start > 350, "ticked", ticks > 3);
  },
  async stalled() {
    const port = openSerial(path, { baudRate: 115200 });
    const draining = port.drain().catch(({ code }) => code);
    await port.close();
    say(await draining);
  },
  noControllingTerminal() {
    using _port = openSerial(path, { baudRate: 9600 });
    say("/dev/tty opens", open("/dev/tty") >= 0);
  },
});
