// @ts-nocheck: tests need no types
import { assert, assertEquals, assertNotEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as posix from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import {
  isEmulated,
  itUnless,
  lacks,
  noCustomRates,
  os,
} from "../../support/environment.ts";
import { snapshot, speeds, stty } from "../../support/judges.ts";
import { set } from "../../support/set.ts";

const { tcgetattr, tcsetattr, TCSANOW } = posix;

describe("speeds", () => {
  const isClamped = { "FreeBSD's ptys stop at 115200": os === "freebsd" };

  it("are plain numbers that stty agrees with", () => {
    using pty = openPty();
    assertEquals([posix.B9600, posix.EXTA, posix.B4000000], [
      9600,
      19200,
      4000000,
    ]);
    const rates = [
      50,
      75,
      110,
      134,
      150,
      200,
      300,
      600,
      1200,
      1800,
      2400,
      4800,
      9600,
      19200,
      38400,
      57600,
      115200,
    ];
    if (os === "linux") rates.push(230400, 460800);
    if (os === "linux" && !isEmulated) {
      rates.push(
        500000,
        576000,
        921600,
        1000000,
        1152000,
        1500000,
        2000000,
        2500000,
        3000000,
        3500000,
        4000000,
      );
    }
    for (const rate of rates) {
      const termios = tcgetattr(pty.slave);
      posix.cfsetspeed(termios, posix[`B${rate}`]);
      tcsetattr(pty.slave, TCSANOW, termios);
      assertEquals(stty(pty.path, "speed"), String(rate));
      const read = tcgetattr(pty.slave);
      assertEquals([posix.cfgetispeed(read), posix.cfgetospeed(read)], [
        rate,
        rate,
      ]);
    }
  });

  itUnless({ ...lacks("cc"), ...noCustomRates, ...isClamped })(
    "may have no B constant, and survive other changes",
    () => {
      using pty = openPty();
      const before = [snapshot(pty.path), tcgetattr(pty.slave)];
      set(pty.slave, { speed: 250000 });
      set(pty.slave, { echo: false }, posix.TCSAFLUSH);
      set(pty.slave, { isig: false, speed: 50 }, TCSANOW | posix.TCSASOFT);
      assertEquals(speeds(pty.path), [250000, 250000]);
      assertEquals(tcgetattr(pty.slave).settings().speed, 250000);
      assertNotEquals(snapshot(pty.path), before[0]);
      tcsetattr(pty.slave, TCSANOW, before[1]);
      assert(tcgetattr(pty.slave).equals(before[1]));
      assertEquals(speeds(pty.path), [before[1].ispeed, before[1].ospeed]);
    },
  );

  itUnless({ ...lacks("cc"), ...noCustomRates })(
    "may differ by direction, and join again",
    () => {
      using pty = openPty();
      const pairs = [[1200, 9600], [19200, 19200], [0, 4800]];
      if (os === "linux") {
        pairs.push([31250, 9600], [9600, 250000], [
          31250,
          250000,
        ], [300, 300]);
      }
      for (const [input, output] of pairs) {
        const termios = tcgetattr(pty.slave);
        posix.cfsetispeed(termios, input);
        posix.cfsetospeed(termios, output);
        tcsetattr(pty.slave, TCSANOW, termios);
        const read = tcgetattr(pty.slave);
        assertEquals(speeds(pty.path), [input || output, output]);
        assertEquals([read.ispeed, read.ospeed], [input || output, output]);
        assert(read.equals(termios));
      }
    },
  );
});
