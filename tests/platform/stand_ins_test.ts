// @ts-nocheck: tests need no types
// A stand-in that passed whatever it was given would prove nothing.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { openPty } from "@ttykit/termios/pty";
import { spawnSync } from "node:child_process";
import {
  commandFor,
  itUnless,
  lacks,
  notLinux,
} from "../support/environment.ts";
import { stty } from "../support/judges.ts";
import { buildBsd, preloadFlag } from "../support/stand_ins.ts";
import { run } from "../support/tools.ts";

const test = itUnless({ ...notLinux, ...lacks("cc") });

function probeSucceeds(standIn) {
  using pty = openPty();
  const [command, ...args] = commandFor("tests/programs/probe", [
    "--allow-ffi",
    "--allow-read",
    preloadFlag(standIn),
  ]);
  // With a fault the probe may fail, but it must have run to its end.
  const { error } = spawnSync(command, [...args, pty.path], {
    timeout: 90_000,
  });
  if (error) throw error;
  return /speed 1200 baud; rows 11; columns 22;[^]*intr = \^G[^]* -echo /.test(
    stty(pty.path, "-a"),
  );
}

describe("the stand-in", () => {
  const FAULTS = {
    "a wrong c_cc offset": ({ termios }) => termios.fields.c_cc.offset -= 1,
    "a wrong c_lflag offset": ({ termios: { fields } }) =>
      [fields.c_lflag, fields.c_oflag] = [fields.c_oflag, fields.c_lflag],
    "a wrong ioctl number": ({ constants }) =>
      constants.ioctl.TIOCSWINSZ += 0x100,
  };
  for (const os of ["darwin", "freebsd"]) {
    test(`for ${os} passes the tables, and catches ${Object.keys(FAULTS).join(", ")}`, () => {
      assert(probeSucceeds(buildBsd(os, "x86_64", { name: `${os}-right` })));
      for (const [fault, change] of Object.entries(FAULTS)) {
        assertEquals(
          probeSucceeds(
            buildBsd(os, "x86_64", { name: `${os}-wrong`, change }),
          ),
          false,
          fault,
        );
      }
    });
  }

  test("for Apple arm64 needs the padded call, which no other platform gets", () => {
    const [padded, plain] = ["aarch64", "x86_64"].map((arch) =>
      buildBsd("darwin", arch, { name: `shape-${arch}` })
    );
    const swapped = [{ ...padded, arch: "x86_64" }, {
      ...plain,
      arch: "aarch64",
    }];
    assertEquals([padded, ...swapped].map(probeSucceeds), [true, false, false]);
  });

  itUnless(lacks("clang"))(
    "for Apple arm64 reads the slot where clang puts a variadic argument",
    () => {
      for (
        const [parameters, fillers] of [["...", ""], [
          "long, long, long, long, long, long, void *",
          "0, 0, 0, 0, 0, 0, ",
        ]]
      ) {
        const input =
          `int ioctl(int, unsigned long, ${parameters}); int f(int a, long b, void *p) { return ioctl(a, b, ${fillers}p) + 1; }`;
        assertMatch(
          run([
            "clang",
            "--target=arm64-apple-macos11",
            "-O2",
            "-S",
            "-o-",
            "-xc",
            "-",
          ], { input }),
          /str\s+x2, \[sp\]/,
        );
      }
    },
  );
});
