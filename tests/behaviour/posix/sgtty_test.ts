// @ts-nocheck: tests need no types
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as posix from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import { missing, snapshot, stty } from "../../support/judges.ts";

describe("gtty and stty", () => {
  it("change nothing when given what they read", () => {
    using pty = openPty({ settings: { icanon: false, min: 4, icrnl: false } });
    const before = snapshot(pty.path);
    posix.stty(pty.slave, posix.gtty(pty.slave));
    assertEquals(snapshot(pty.path), before);
  });

  it("map each old flag, character and speed", () => {
    using pty = openPty();
    const cooked = posix.gtty(pty.slave);
    assertEquals([cooked.flags, cooked.erase, cooked.kill], [
      posix.ECHO | posix.CRMOD,
      0x7f,
      0x15,
    ]);
    const before = snapshot(pty.path);
    const cases = [
      [posix.RAW, "-icanon -isig -opost -echo -icrnl -ixon"],
      [
        posix.CBREAK | posix.CRMOD | posix.TANDEM,
        "-icanon isig opost icrnl onlcr ixoff 2400",
      ],
    ];
    for (const [flags, expected] of cases) {
      const wanted = {
        flags,
        erase: 8,
        kill: 0x40,
        ispeed: 2400,
        ospeed: 2400,
      };
      posix.stty(pty.slave, wanted);
      assertEquals(
        missing(pty.path, expected),
        [],
      );
      assertStringIncludes(stty(pty.path, "-a"), "erase = ^H");
      assertEquals(posix.gtty(pty.slave), wanted);
    }
    posix.stty(pty.slave, cooked);
    assertEquals(snapshot(pty.path), before);
  });
});
