// @ts-nocheck: tests need no types
import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { TermiosError } from "@ttykit/termios";
import { tcgetattr } from "@ttykit/termios/posix";
import { openPty, spawnPty } from "@ttykit/termios/pty";
import { os } from "../../support/environment.ts";
import { snapshot, stty, words } from "../../support/judges.ts";
import { isCloseOnExec, openDescriptors } from "../../support/libc.ts";

describe("openPty", () => {
  it("starts with the settings and size given, and closes once", () => {
    const before = openDescriptors();
    const pty = openPty({
      settings: { echo: false, intr: "^G" },
      size: { rows: 3, columns: 4 },
    });
    assertEquals([words(pty.path).has("-echo"), stty(pty.path, "size")], [
      true,
      "3 4",
    ]);
    assertEquals([pty.master, pty.slave].map(isCloseOnExec), [true, true]);
    pty.resize({ rows: 5, columns: 6 });
    assertEquals(stty(pty.path, "size"), "5 6");
    {
      using twin = openPty({ settings: tcgetattr(pty.slave) });
      assertEquals(snapshot(twin.path), snapshot(pty.path));
    }
    pty.close();
    assertEquals(openDescriptors(), before);
    using next = openPty();
    pty.close();
    assertThrows(
      () => pty.resize({ rows: 1, columns: 1 }),
      TermiosError,
      "closed",
    );
    assertEquals(stty(next.path, "size"), "24 80");
  });

  it("leaks nothing on bad options", () => {
    const before = openDescriptors();
    assertThrows(() => openPty({ settings: { min: 256 } }), RangeError);
    assertThrows(() => openPty({ rows: 1 }), TypeError, '"rows"');
    if (os === "linux") {
      assertThrows(
        () => openPty({ settings: { csize: 5 } }),
        TermiosError,
        "csize: 5",
      );
    }
    if (os === "freebsd") {
      assertThrows(
        () => spawnPty("sh"),
        TermiosError,
        "cannot give a child a controlling terminal",
      );
    }
    assertEquals(openDescriptors(), before);
  });
});
