// @ts-nocheck: tests need no types
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  cbreakMode,
  noEcho,
  rawMode,
  setMode,
  TermiosError,
  windowSize,
} from "@ttykit/termios";
import { cfmakeraw, tcgetattr } from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import fc from "fast-check";
import { isEmulated, itUnless, os } from "../../support/environment.ts";
import { snapshot, stty, words } from "../../support/judges.ts";
import {
  isReadable,
  libc,
  open,
  openDescriptors,
  pipe,
  readOnce,
  readSome,
  readText,
  write,
} from "../../support/libc.ts";

function changes(path, action) {
  const before = words(path);
  using _mode = action();
  return [...words(path)].filter((word) => !before.has(word)).sort();
}

describe("modes", () => {
  it("raw is cfmakeraw, and the terminal is as before when the scope ends", () => {
    using pty = openPty({ settings: { eol: "^B", ixany: true, speed: 1200 } });
    const [before, expected] = [snapshot(pty.path), tcgetattr(pty.slave)];
    cfmakeraw(expected);
    assertThrows(() => {
      using mode = rawMode({ fd: pty.slave });
      assertEquals(mode.fd, pty.slave);
      assert(tcgetattr(pty.slave).equals(expected));
      throw new SyntaxError("leaving by exception");
    }, SyntaxError);
    assertEquals(snapshot(pty.path), before);
  });

  it("raw passes all 256 byte values both ways, and echoes none", () => {
    using pty = openPty();
    using _mode = rawMode({ fd: pty.slave });
    const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    write(pty.master, all);
    assertEquals(readSome(pty.slave, 256), all);
    write(pty.slave, all);
    assertEquals(readSome(pty.master), all);
  });

  it("the presets change only what they say, and take settings on top", () => {
    using pty = openPty();
    const fd = pty.slave;
    assertEquals(changes(pty.path, () => cbreakMode({ fd })), [
      "-echo",
      "-icanon",
    ]);
    assertEquals(changes(pty.path, () => noEcho({ fd })), ["-echo"]);
    assertEquals(
      changes(pty.path, () => setMode({ fd, tostop: true, echo: undefined })),
      ["tostop"],
    );
    const changed = changes(
      pty.path,
      () => rawMode({ fd, opost: true, isig: true }),
    );
    assertEquals(
      ["-icanon", "-opost", "-isig"].map((word) => changed.includes(word)),
      [true, false, false],
    );
  });

  it("MIN and TIME give their four kinds of read", () => {
    using pty = openPty({ settings: { echo: false } });
    const read = (min, time, typed) => {
      using _mode = setMode({ fd: pty.slave, icanon: false, min, time });
      write(pty.master, typed);
      if (typed) assert(isReadable(pty.slave, 5000));
      const start = performance.now();
      return [readOnce(pty.slave).length, performance.now() - start];
    };
    assertEquals([read(0, 0, "")[0], read(0, 0, "ab")[0]], [0, 2]);
    const [none, waited] = read(0, 2, "");
    assert(none === 0 && waited >= 150, `${none} bytes after ${waited} ms`);
    const [short, between] = read(5, 2, "ab");
    assert(short === 2 && between >= 150, `${short} bytes after ${between} ms`);
    using _mode = setMode({ fd: pty.slave, icanon: false, min: 3, time: 0 });
    write(pty.master, "ab");
    assertEquals(isReadable(pty.slave, 200), false);
    write(pty.master, "c");
    assertEquals(readText(pty.slave, 3), "abc");
  });

  it('keeps type-ahead on entering and leaving, unless when is "flush"', () => {
    for (
      const [when, kept] of [[undefined, "early"], ["drain", "early"], [
        "flush",
        "",
      ]]
    ) {
      using pty = openPty();
      write(pty.master, "early");
      assertEquals(readText(pty.master, 5), "early");
      {
        using _mode = rawMode({ fd: pty.slave, when });
        assertEquals(readText(pty.slave), kept);
        write(pty.master, "late\n");
        assert(isReadable(pty.slave, 5000));
      }
      assertEquals(readText(pty.slave, 5), "late\n");
    }
  });

  it("saved is a copy, and restore may be repeated", () => {
    using pty = openPty();
    const before = snapshot(pty.path);
    const mode = rawMode({ fd: pty.slave });
    mode.saved.apply({ echo: false });
    assertEquals(mode.saved.settings().echo, true);
    stty(pty.path, "tostop");
    mode.restore();
    assertEquals(snapshot(pty.path), before);
    stty(pty.path, "-echo");
    mode.restore();
    mode[Symbol.dispose]();
    mode.pause().close();
    assert(words(pty.path).has("-echo"));
  });

  itUnless({ "only Linux's ptys drop settings": os !== "linux" })(
    "rolls back and names what the driver dropped",
    () => {
      using pty = openPty();
      const [before, open] = [snapshot(pty.path), openDescriptors()];
      // Debian's libc reports the second as EINVAL, and neither of the others.
      for (
        const settings of [{ parenb: true, csize: 7, echo: false }, {
          parenb: true,
          csize: 7,
        }, { csize: 5 }]
      ) {
        const error = assertThrows(
          () => setMode({ fd: pty.slave, ...settings }),
          TermiosError,
          `csize: ${settings.csize}`,
        );
        assertEquals([
          error.code,
          error.fd,
          /parenb/.test(error.message),
          /echo/.test(error.message),
        ], ["EINVAL", pty.slave, !!settings.parenb, false]);
        assertEquals([snapshot(pty.path), openDescriptors()], [before, open]);
      }
      using _outer = noEcho({ fd: pty.slave });
      const outer = snapshot(pty.path);
      assertThrows(
        () => rawMode({ fd: pty.slave, parenb: true }),
        TermiosError,
        "parenb: true",
      );
      assertEquals(snapshot(pty.path), outer);
    },
  );

  it("restores after the caller closed its descriptor and the number was reused", () => {
    using pty = openPty();
    using other = openPty({ settings: { echo: false, tostop: true } });
    const before = [snapshot(pty.path), snapshot(other.path)];
    const fd = open(pty.path);
    const mode = rawMode({ fd });
    // This closes `fd` and reuses its number in one step. An open might get a lower number, since
    // Bun closes descriptors of its own in the background.
    assertEquals(libc.dup2(other.slave, fd), fd);
    mode.restore();
    libc.close(fd);
    assertEquals([snapshot(pty.path), snapshot(other.path)], before);
  });

  it("disposes quietly after a hang-up", () => {
    const before = openDescriptors();
    const pty = openPty();
    const modes = [rawMode({ fd: pty.slave }), noEcho({ fd: pty.slave })];
    const pause = modes[0].pause();
    pty.close();
    pause.close();
    modes[1].pause().close();
    for (const mode of modes) mode.restore();
    assertEquals(openDescriptors(), before);
  });

  it("nests on two terminals in any order, through any descriptor", () => {
    using first = openPty({ settings: { ixany: true } });
    using second = openPty({ settings: { eol: "^B" } });
    const ptys = [first, second];
    const fds = ptys.map((pty) => [pty.slave, pty.master, open(pty.path)]);
    const before = ptys.map((pty) => snapshot(pty.path));
    const bases = ptys.map((pty) => tcgetattr(pty.slave));
    const kinds = [
      [rawMode, {}, cfmakeraw],
      [
        cbreakMode,
        {},
        (t) => t.apply({ icanon: false, echo: false, min: 1, time: 0 }),
      ],
      [noEcho, {}, (t) => t.apply({ echo: false })],
      [setMode, { echo: true, min: 7 }, (t) => t.apply({ echo: true, min: 7 })],
      [
        setMode,
        { speed: 300, intr: null },
        (t) => t.apply({ speed: 300, intr: null }),
      ],
    ];
    const step = fc.record({
      enter: fc.boolean(),
      pty: fc.nat(1),
      fd: fc.nat(2),
      pick: fc.nat(),
    });
    fc.assert(
      fc.property(fc.array(step, { maxLength: 24, size: "max" }), (steps) => {
        const active = [];
        try {
          for (const { enter, pty, fd, pick } of steps) {
            if (enter || active.length === 0) {
              const [start, settings, edit] = kinds[pick % kinds.length];
              active.push({
                pty,
                edit,
                mode: start({ fd: fds[pty][fd], ...settings }),
              });
            } else active.splice(pick % active.length, 1)[0].mode.restore();
            const expected = bases.map((base) => base.clone());
            for (const { pty, edit } of active) edit(expected[pty]);
            ptys.forEach((pty, i) =>
              assert(tcgetattr(pty.slave).equals(expected[i]))
            );
          }
        } finally {
          for (const { mode } of active) mode.restore();
        }
        assertEquals(ptys.map((pty) => snapshot(pty.path)), before);
      }),
      { seed: 2, numRuns: isEmulated ? 10 : 60 },
    );
    for (const [, , own] of fds) libc.close(own);
  });

  const cycles = isEmulated ? 5000 : 100_000;
  it(`leaks no descriptor in ${cycles} cycles`, () => {
    using pty = openPty();
    const before = [openDescriptors(), snapshot(pty.path)];
    for (let i = 0; i < cycles; i++) rawMode({ fd: pty.slave }).restore();
    assertEquals([openDescriptors(), snapshot(pty.path)], before);
  });

  it("refuses bad input before anything changes", () => {
    using pty = openPty();
    using ends = pipe();
    const before = [snapshot(pty.path), openDescriptors()];
    const fd = pty.slave;
    assertThrows(() => rawMode({ fd, min: 256 }), RangeError, "256");
    assertThrows(() => rawMode({ fd, when: "later" }), RangeError, '"later"');
    assertThrows(
      () => rawMode({ fd, guard: true }),
      TypeError,
      "true as guard",
    );
    assertThrows(() => rawMode({ fd, cbreak: true }), TypeError, '"cbreak"');
    assertThrows(() => rawMode({ fd: fd + 0.5 }), RangeError, `${fd}.5`);
    assertThrows(() => rawMode({ fd: null }), TypeError, "null");
    assertThrows(() => rawMode(fd), TypeError, `${fd} as options`);
    assertThrows(() => setMode(), TypeError, "undefined as options");
    const error = assertThrows(
      () => rawMode({ fd: ends.reader }),
      TermiosError,
      `Cannot enter raw mode on fd ${ends.reader}: it is a pipe`,
    );
    assertEquals([error.code, error.errno, error.syscall, error.fd], [
      "ENOTTY",
      25,
      "tcgetattr",
      ends.reader,
    ]);
    assertEquals([snapshot(pty.path), openDescriptors()], before);
  });

  it("windowSize measures the terminal", () => {
    using pty = openPty({ size: { rows: 7, columns: 9 } });
    assertEquals(windowSize({ fd: pty.slave }), {
      rows: 7,
      columns: 9,
      pixelWidth: 0,
      pixelHeight: 0,
    });
  });
});

describe("pause", () => {
  it("gives the user's settings under any nesting, and takes the mode back", () => {
    using pty = openPty();
    const before = snapshot(pty.path);
    using _outer = setMode({ fd: pty.slave, tostop: true });
    using mode = rawMode({ fd: pty.slave });
    const inMode = snapshot(pty.path);
    {
      using _pause = mode.pause();
      assertEquals(snapshot(pty.path), before);
      assertEquals(changes(pty.path, () => noEcho({ fd: pty.slave })), [
        "-echo",
      ]);
      mode.pause().close();
      assertEquals(snapshot(pty.path), before);
      stty(pty.path, "ixany", "erase", "x", "300");
    }
    assertEquals(snapshot(pty.path), inMode);
  });

  it("does not bring back a mode that ended meanwhile", () => {
    using pty = openPty();
    const before = [snapshot(pty.path), openDescriptors()];
    const mode = rawMode({ fd: pty.slave });
    const pause = mode.pause();
    stty(pty.path, "-echo");
    mode.restore();
    pause.close();
    assertEquals([snapshot(pty.path), openDescriptors()], before);
  });
});
