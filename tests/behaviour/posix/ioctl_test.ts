// @ts-nocheck: tests need no types
// tests/platform/tables_test.ts checks the requests' numbers against each system's headers.

import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  FIONREAD,
  ioctl,
  read,
  TermiosError,
  TIOCEXCL,
  TIOCGWINSZ,
  TIOCNXCL,
  TIOCPKT,
  TIOCSWINSZ,
  write,
} from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import { itUnless, os } from "../../support/environment.ts";
import { stty } from "../../support/judges.ts";
import { until } from "../../support/session.ts";

function queuedOn(fd) {
  const count = new Int32Array(1);
  ioctl(fd, FIONREAD, count.buffer);
  return count[0];
}

describe("ioctl", () => {
  it("passes a buffer in, and fills a view of one at its offset", () => {
    using pty = openPty();
    assertEquals(ioctl(pty.slave, TIOCSWINSZ, Uint16Array.of(7, 9, 0, 0)), 0);
    assertEquals(stty(pty.path, "size"), "7 9");
    const numbers = new Uint16Array(6).fill(1);
    ioctl(pty.slave, TIOCGWINSZ, numbers.subarray(1, 5));
    assertEquals([...numbers], [1, 7, 9, 0, 0, 1]);
  });

  it("turns packet mode on, and takes requests with no argument", () => {
    using pty = openPty();
    assertEquals([ioctl(pty.slave, TIOCEXCL), ioctl(pty.slave, TIOCNXCL)], [
      0,
      0,
    ]);
    ioctl(pty.master, TIOCPKT, Int32Array.of(1));
    write(pty.slave, "x");
    const buffer = new Uint8Array(9);
    assertEquals([...buffer.subarray(0, read(pty.master, buffer))], [0, 0x78]);
  });

  itUnless({ "TCFLSH is Linux's": os !== "linux" })(
    "passes a number as it is",
    async () => {
      const [TCFLSH, INPUT, OUTPUT] = [0x540b, 0, 1];
      using pty = openPty();
      await pty.write("abc\n");
      await until(() => queuedOn(pty.slave) === 4);
      ioctl(pty.slave, TCFLSH, OUTPUT);
      assertEquals(queuedOn(pty.slave), 4);
      ioctl(pty.slave, TCFLSH, BigInt(INPUT));
      assertEquals(queuedOn(pty.slave), 0);
    },
  );

  it("refuses what the kernel would write past, and reports what that refuses", () => {
    using pty = openPty();
    const call = (request, argument) => () =>
      ioctl(pty.slave, request, argument);
    assertThrows(call(FIONREAD, new Uint8Array(3)), RangeError, "at least 4");
    assertThrows(call(TIOCGWINSZ, new Int32Array(1)), RangeError, "at least 8");
    assertThrows(
      call(0xc0407a01, new Uint8Array(63)),
      RangeError,
      "at least 64",
    );
    assertThrows(call(FIONREAD, 4096), TypeError, "a buffer");
    assertThrows(call(TIOCEXCL, "1"), TypeError, "as argument");
    assertThrows(call(undefined), TypeError, "as request");
    assertThrows(call(0xc0407a01, new Uint8Array(64)), TermiosError);
    const NOT_OPEN = 9999;
    assertEquals(assertThrows(() => ioctl(NOT_OPEN, TIOCEXCL)).code, "EBADF");
  });
});
