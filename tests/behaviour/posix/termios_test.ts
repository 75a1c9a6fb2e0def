// @ts-nocheck: tests need no types
import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as posix from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import fc from "fast-check";
import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import { itUnless, os, ROOT } from "../../support/environment.ts";

const { Termios, tcgetattr, VINTR, VMIN } = posix;

function fresh() {
  using pty = openPty();
  return tcgetattr(pty.slave);
}

describe("Termios", () => {
  it("keeps flags unsigned through JavaScript's signed operators", () => {
    const termios = fresh();
    for (const word of ["iflag", "oflag", "cflag", "lflag"]) {
      termios[word] = 1;
      termios[word] |= 0x80000000;
      assertEquals(termios[word], 0x80000001);
    }
  });

  it("refuses values that would not fit", () => {
    const termios = fresh();
    assertThrows(() => termios.lflag = 2 ** 32, RangeError, "4294967296");
    assertThrows(() => termios.iflag = 1.5, RangeError, "1.5");
    assertThrows(() => termios.oflag = undefined, TypeError, "undefined");
    assertThrows(() => termios.ospeed = -1, RangeError, "-1");
    assertThrows(() => termios.cc = new Uint8Array(3), TypeError, "cc");
    assertThrows(() => termios.equals({}), TypeError, "Termios");
    assert(termios.equals(fresh()));
  });

  it("has one cc array, in step with apply and settings", () => {
    const termios = fresh();
    const { cc } = termios;
    assertEquals(cc.length, posix.NCCS);
    cc[VMIN] = 200;
    termios.apply({ intr: "x" });
    assertEquals([termios.settings().min, cc[VINTR], termios.cc === cc], [
      200,
      0x78,
      true,
    ]);
  });

  it("clones deeply, and equals sees every field", () => {
    const termios = fresh();
    const changes = [
      (t) => t.iflag ^= posix.IXANY,
      (t) => t.oflag ^= posix.OPOST,
      (t) => t.cflag ^= posix.CLOCAL,
      (t) => t.lflag ^= posix.ECHO,
      (t) => t.cc[posix.NCCS - 1] ^= 1,
      (t) => t.ispeed = 50,
      (t) => t.ospeed = 50,
    ];
    for (const change of changes) {
      const clone = termios.clone();
      assert(clone.equals(termios));
      change(clone);
      assert(!clone.equals(termios), String(change));
    }
    assert(termios.equals(fresh()));
  });

  it("takes a special character in each notation", () => {
    const termios = fresh();
    const cases = [
      ["^A", 1, "^A"],
      ["^a", 1, "^A"],
      ["^?", 127, "^?"],
      ["^", 94, "^"],
      ["\x1c", 28, "^\\"],
      [200, 200, 200],
      [null, posix._POSIX_VDISABLE, null],
    ];
    for (const [given, byte, shown] of cases) {
      termios.apply({ intr: given });
      assertEquals([termios.cc[VINTR], termios.settings().intr], [byte, shown]);
    }
  });

  it("applies all of the settings or none, and names the bad one", () => {
    const termios = fresh();
    const lacking = os === "linux" ? "dsusp" : "swtch";
    const cases = [
      [{ min: 256 }, RangeError, "256 as min"],
      [{ time: -1 }, RangeError, "-1 as time"],
      [{ min: "1" }, TypeError, '"1" as min'],
      [{ csize: 9 }, RangeError, "9 as csize"],
      [{ tabdly: 5 }, RangeError, "5 as tabdly"],
      [{ isig: 1 }, TypeError, "1 as isig"],
      [{ intr: "é" }, RangeError, '"é" as intr'],
      [{ intr: "ab" }, RangeError, '"ab" as intr'],
      [{ intr: 256 }, RangeError, "256 as intr"],
      [{ speed: 2 ** 32 }, RangeError, "4294967296 as speed"],
      [{ speed: 50, ispeed: 75, ospeed: 75 }, RangeError, "override"],
      [{ ehco: true }, TypeError, '"ehco": there is no such setting'],
      [{ toString: true }, TypeError, "no such setting"],
      [{ [lacking]: "^Y" }, TypeError, `"${lacking}": ${os} does not have it`],
    ];
    for (const [settings, kind, text] of cases) {
      assertThrows(
        () => termios.apply({ echo: false, ...settings }),
        kind,
        text,
      );
    }
    assertThrows(() => termios.apply(null), TypeError, "null");
    assertThrows(
      () => termios.apply(new Map([["echo", false]])),
      TypeError,
      "plain object",
    );
    assertThrows(() => termios.apply(new Termios()), TypeError, "settings()");
    assert(termios.equals(fresh()));
  });

  it("carries any settings through JSON", () => {
    const word = fc.integer();
    const rate = fc.integer({ min: 1, max: 2 ** 31 - 1 });
    const cc = fc.uint8Array({ minLength: posix.NCCS, maxLength: posix.NCCS });
    fc.assert(
      fc.property(
        fc.record({
          iflag: word,
          oflag: word,
          cflag: word,
          lflag: word,
          ispeed: rate,
          ospeed: rate,
          cc,
        }),
        (fields) => {
          const termios = Object.assign(new Termios(), fields);
          // On macOS some patterns under this mask are no tab style at all.
          termios.oflag &= ~posix.TABDLY;
          const json = JSON.stringify(termios);
          assertEquals(
            fresh().apply(JSON.parse(json)).settings(),
            termios.settings(),
          );
        },
      ),
      { seed: 1, numRuns: 100 },
    );
  });

  itUnless({ "the sample was stored on Linux": os !== "linux" })(
    "opens settings stored by 0.1.0 whole",
    () => {
      const stored = JSON.parse(
        readFileSync(`${ROOT}/tests/stored/settings-0.1.0.json`, "utf8"),
      );
      const opened = new Termios().apply(stored).settings();
      for (const name in stored) assertEquals(opened[name], stored[name], name);
    },
  );

  it("prints like stty -a", () => {
    const termios = fresh().apply({
      echo: false,
      speed: 9600,
      eol: null,
      min: 3,
    });
    for (
      const part of [
        "speed 9600 baud;",
        "intr = ^C;",
        "eol = <undef>;",
        "min = 3;",
        "cs8",
        "tab0",
      ]
    ) {
      assertStringIncludes(String(termios), part);
    }
    assertMatch(String(termios), /\sicanon\s[^]*\s-echo\s/);
    assertEquals(
      globalThis.Deno ? Deno.inspect(termios) : inspect(termios),
      String(termios),
    );
    assertStringIncludes(
      String(termios.apply({ ispeed: 300 })),
      "ispeed 300 baud; ospeed 9600 baud;",
    );
  });
});
