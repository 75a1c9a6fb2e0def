// @ts-nocheck: tests need no types
import { assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { TermiosError } from "@ttykit/termios";
import { tcgetattr } from "@ttykit/termios/posix";
import { openPty, spawnPty } from "@ttykit/termios/pty";
import {
  DENO_FLAGS,
  itUnless,
  notLinux,
  os,
  ownLibc,
  program,
  runtime,
} from "../../support/environment.ts";
import { snapshot, stty, words } from "../../support/judges.ts";
import { isCloseOnExec, openDescriptors } from "../../support/libc.ts";
import { compileLibrary, run } from "../../support/tools.ts";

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

  itUnless({
    "needs Deno's sanitizer": runtime !== "deno",
    ...ownLibc,
    ...notLinux,
  })(
    "leaves no poll under way when a wait has failed",
    () => {
      const file = program("sanitized").at(-1);
      const command = [Deno.execPath(), "test", "-A", "--no-check"];
      const libc = compileLibrary("slow_poll");
      const output = run([...command, ...DENO_FLAGS, file, "--", libc]);
      assertMatch(output, /3 passed/);
    },
  );

  itUnless({ ...ownLibc, ...notLinux })(
    "does not fail a write because the runtime has changed errno",
    () => {
      const output = run(program("stray_errno", compileLibrary("stray_errno")));
      assertEquals(output.trim(), "ETIMEDOUT");
    },
  );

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
