// @ts-nocheck: tests need no types
import {
  assert,
  assertEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as posix from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { isLinux, ROOT } from "../../support/environment.ts";
import { snapshot, stty } from "../../support/judges.ts";
import {
  isCloseOnExec,
  isReadable,
  libc,
  open,
  pipe,
  readText,
  write,
} from "../../support/libc.ts";
import { within } from "../../support/session.ts";

const QUIET = { settings: { echo: false, icanon: false } };

describe("line control", () => {
  it("tcflush drops unread input only when told to", () => {
    for (
      const [queue, left] of [[posix.TCIFLUSH, ""], [posix.TCIOFLUSH, ""], [
        posix.TCOFLUSH,
        "abc",
      ]]
    ) {
      using pty = openPty(QUIET);
      write(pty.master, "abc");
      assert(isReadable(pty.slave, 5000));
      posix.tcflush(pty.slave, queue);
      assertEquals(readText(pty.slave), left);
    }
  });

  it("tcflush drops output that the other side has not taken", () => {
    using pty = openPty(QUIET);
    // On Linux the master takes in 4 KiB by itself; the rest is still output.
    const size = isLinux ? 8000 : 500;
    write(pty.slave, "x".repeat(size));
    posix.tcflush(pty.slave, posix.TCOFLUSH);
    assert(readText(pty.master).length < size);
  });

  it("tcflow holds output back and lets it go", async () => {
    using pty = openPty(QUIET);
    posix.tcflow(pty.slave, posix.TCOOFF);
    const writer = spawn("sh", [
      "-c",
      'exec 3>"$0"; echo; printf held >&3',
      pty.path,
    ]);
    const closed = once(writer, "close");
    await within(once(writer.stdout, "data"));
    assertEquals(isReadable(pty.master, 300), false);
    posix.tcflow(pty.slave, posix.TCOON);
    assertEquals(readText(pty.master, 4), "held");
    await within(closed);
  });

  it("tcflow sends the stop and start characters", () => {
    using pty = openPty({ settings: { stop: "s", start: "q", ixoff: true } });
    posix.tcflow(pty.slave, posix.TCIOFF);
    assertEquals(readText(pty.master, 1), "s");
    posix.tcflow(pty.slave, posix.TCION);
    assertEquals(readText(pty.master, 1), "q");
  });

  it("tcdrain and tcsendbreak leave a pty's data intact", () => {
    using pty = openPty(QUIET);
    posix.tcdrain(pty.slave);
    posix.tcsendbreak(pty.slave, 0);
    write(pty.slave, "sent");
    assertEquals(readText(pty.master), "sent");
  });
});

describe("names and sizes", () => {
  it("make a pseudo-terminal step by step, close-on-exec", () => {
    for (const master of [posix.posix_openpt(), posix.getpt()]) {
      assert(isCloseOnExec(master));
      posix.grantpt(master);
      posix.unlockpt(master);
      const path = posix.ptsname(master);
      const slave = open(path);
      assertEquals([posix.isatty(slave), posix.ttyname(slave)], [true, path]);
      write(slave, "hi");
      assertEquals(readText(master, 2), "hi");
      [slave, master].forEach((fd) => libc.close(fd));
    }
    assertEquals(posix.ctermid(), "/dev/tty");
  });

  it("agree with stty on the window", () => {
    using pty = openPty();
    const size = {
      rows: 65535,
      columns: 132,
      pixelWidth: 800,
      pixelHeight: 600,
    };
    posix.tcsetwinsize(pty.master, size);
    assertEquals([stty(pty.path, "size"), posix.tcgetwinsize(pty.slave)], [
      "65535 132",
      size,
    ]);
    stty(pty.path, "rows", "5", "columns", "6");
    const { rows, columns } = posix.tcgetwinsize(pty.slave);
    assertEquals([rows, columns], [5, 6]);
  });
});

describe("bad input", () => {
  const CALLS = {
    tcgetattr: [],
    tcsetattr: [posix.TCSANOW, new posix.Termios().apply({ speed: 9600 })],
    tcdrain: [],
    tcflush: [posix.TCIFLUSH],
    tcflow: [posix.TCOON],
    tcsendbreak: [0],
    tcgetpgrp: [],
    tcsetpgrp: [1],
    tcgetsid: [],
    ttyname: [],
    ptsname: [],
    tcgetwinsize: [],
    tcsetwinsize: [{ rows: 1, columns: 1 }],
    gtty: [],
  };

  it("a pipe, a file or a closed descriptor gives a TermiosError", () => {
    using ends = pipe();
    const file = open(`${ROOT}/LICENSE`, 0);
    const cases = [[ends.reader, "ENOTTY", 25, "it is a pipe"], [
      file,
      "ENOTTY",
      25,
      "it is a file",
    ], [1999, "EBADF", 9, "it is not open"]];
    for (const [fd, code, errno, reason] of cases) {
      assertEquals(posix.isatty(fd), false);
      for (const [name, args] of Object.entries(CALLS)) {
        const error = assertThrows(
          () => posix[name](fd, ...args),
          posix.TermiosError,
          `on fd ${fd}: ${reason}`,
        );
        assertEquals([error.name, error.code, error.errno, error.fd], [
          "TermiosError",
          code,
          errno,
          fd,
        ], name);
        assertStringIncludes(
          error.syscall,
          /winsize/.test(name) ? "ioctl" : name === "gtty" ? "tcgetattr" : name,
        );
      }
    }
    libc.close(file);
  });

  it("a descriptor that C would truncate is refused by value", () => {
    const cases = [
      [1.5, RangeError],
      [-1, RangeError],
      [2 ** 32, RangeError],
      [NaN, RangeError],
      ["0", TypeError],
      [undefined, TypeError],
    ];
    for (
      const [name, args] of Object.entries({
        ...CALLS,
        isatty: [],
        grantpt: [],
        unlockpt: [],
      })
    ) {
      for (const [fd, kind] of cases) {
        assertThrows(() => posix[name](fd, ...args), kind, String(fd));
      }
    }
  });

  it("other arguments are refused before anything changes", () => {
    using pty = openPty();
    const before = snapshot(pty.path);
    const fd = pty.slave;
    const termios = posix.tcgetattr(fd).apply({ echo: false });
    assertThrows(
      () => posix.tcsetattr(fd, 3, termios),
      RangeError,
      "3 as action",
    );
    assertThrows(
      () => posix.tcsetattr(fd, "now", termios),
      TypeError,
      '"now" as action',
    );
    assertThrows(
      () => posix.tcsetattr(fd, posix.TCSANOW, termios.settings()),
      TypeError,
      "Termios",
    );
    assertThrows(() => posix.tcflush(fd, 9), RangeError, "9 as queue");
    assertThrows(() => posix.tcflow(fd, 9), RangeError, "9 as action");
    assertThrows(
      () => posix.tcsendbreak(fd, 2 ** 31),
      RangeError,
      "2147483648",
    );
    assertThrows(() => posix.tcsetpgrp(fd, -1), RangeError, "-1 as pgid");
    assertThrows(() => posix.cfsetspeed(termios, 1.5), RangeError, "1.5");
    assertThrows(
      () => posix.tcsetwinsize(fd, { rows: 65536, columns: 1 }),
      RangeError,
      "65536 as rows",
    );
    assertThrows(
      () => posix.tcsetwinsize(fd, { rows: 1, cols: 1 }),
      TypeError,
      '"cols"',
    );
    assertThrows(
      () => posix.stty(fd, { ...posix.gtty(fd), flags: 0x400 }),
      RangeError,
      "1024 as flags",
    );
    assertThrows(
      () => posix.stty(fd, { ...posix.gtty(fd), flags: 0, erase: 256 }),
      RangeError,
      "256 as erase",
    );
    assertThrows(() => posix.useLibc("other.so"), Error, "already in use");
    assertEquals([snapshot(pty.path), stty(pty.path, "size")], [
      before,
      "24 80",
    ]);
  });
});
