// @ts-nocheck: tests need no types
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as posix from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import { isEmulated, itUnless, lacks, os } from "../../support/environment.ts";
import { snapshot, stty, words } from "../../support/judges.ts";
import { isReadable, readText, write } from "../../support/libc.ts";
import { set } from "../../support/set.ts";
import { compile, run } from "../../support/tools.ts";

const { tcgetattr, tcsetattr, TCSANOW } = posix;

// A pty keeps these fixed, the kernel changes them, or qemu-user drops them.
const FIXED = [
  "parenb",
  "cread",
  "pendin",
  ...os === "linux" ? [] : ["flusho", "extproc"],
  ...isEmulated ? ["extproc", "cmspar"] : [],
];

describe("attributes", () => {
  it("agree with stty on every flag, both ways", () => {
    using pty = openPty();
    const known = words(pty.path);
    const flags = Object.entries(tcgetattr(pty.slave).settings())
      .filter(([name, value]) =>
        typeof value === "boolean" && !FIXED.includes(name) &&
        (known.has(name) || known.has(`-${name}`))
      );
    assert(
      flags.length >= (os === "linux" ? 42 : 33),
      `only ${flags.length} flags`,
    );
    const before = snapshot(pty.path);
    for (const [name, value] of flags) {
      const [was, flipped] = value ? [name, `-${name}`] : [`-${name}`, name];
      set(pty.slave, { [name]: !value });
      assertEquals([...words(pty.path)].filter((word) => !known.has(word)), [
        flipped,
      ]);
      assertEquals(tcgetattr(pty.slave).settings()[name], !value, name);
      stty(pty.path, was);
      assertEquals(tcgetattr(pty.slave).settings()[name], value, name);
    }
    assertEquals(snapshot(pty.path), before);
  });

  it("agree with stty on every special character, both ways", () => {
    using pty = openPty();
    const settings = tcgetattr(pty.slave).settings();
    const shown = stty(pty.path, "-a");
    const names = Object.keys(settings).filter((name) =>
      typeof settings[name] !== "number" &&
      new RegExp(`\\b${name} = `).test(shown)
    );
    assert(names.length >= 13, `only ${names}`);
    for (const name of names) {
      set(pty.slave, { [name]: "^G" });
      assertEquals(stty(pty.path, "-a").match(/\w+(?= = \^G)/g), [name]);
      stty(pty.path, name, "%");
      assertEquals(tcgetattr(pty.slave).settings()[name], "%");
      set(pty.slave, { [name]: null });
      assertStringIncludes(stty(pty.path, "-a"), `${name} = <undef>`);
    }
    set(pty.slave, { min: 255, time: 7 });
    assertEquals(stty(pty.path, "-a").match(/(min|time) = \d+/g).sort(), [
      "min = 255",
      "time = 7",
    ]);
  });

  itUnless({ "only GNU stty shows delays": os !== "linux" })(
    "agree with stty on every delay",
    () => {
      using pty = openPty();
      for (
        const [prefix, styles] of Object.entries({
          nl: 2,
          cr: 4,
          tab: 4,
          bs: 2,
          vt: 2,
          ff: 2,
        })
      ) {
        for (let style = 0; style < styles; style++) {
          set(pty.slave, { [`${prefix}dly`]: style });
          assert(words(pty.path).has(prefix + style), prefix + style);
          assertEquals(tcgetattr(pty.slave).settings()[`${prefix}dly`], style);
        }
      }
    },
  );

  it("keep what has no name through a get and set", () => {
    using pty = openPty();
    const termios = tcgetattr(pty.slave);
    if (os === "linux" && !isEmulated) {
      termios.iflag |= 0x100000;
      termios.cc[18] = 77;
      tcsetattr(pty.slave, TCSANOW, termios);
      stty(pty.path, "line", "3");
      assertStringIncludes(snapshot(pty.path), ":4d:");
    }
    const before = [snapshot(pty.path), stty(pty.path, "-a")];
    tcsetattr(pty.slave, TCSANOW, tcgetattr(pty.slave).apply({}).clone());
    assertEquals([snapshot(pty.path), stty(pty.path, "-a")], before);
  });

  itUnless({
    ...lacks("cc"),
    "the judge is this machine's libc": !!globalThis.simulatedOs,
  })("cfmakeraw equals libc's, from all flags on and all off", () => {
    for (const value of [true, false]) {
      using ours = openPty();
      using theirs = openPty();
      const flags = Object.entries(tcgetattr(ours.slave).settings()).filter((
        [name, was],
      ) => typeof was === "boolean" && !FIXED.includes(name));
      for (const { slave } of [ours, theirs]) {
        set(slave, {
          ...Object.fromEntries(flags.map(([name]) => [name, value])),
          min: 9,
          time: 9,
        });
      }
      const termios = tcgetattr(ours.slave);
      posix.cfmakeraw(termios);
      tcsetattr(ours.slave, TCSANOW, termios);
      run([compile("judge"), "cfmakeraw", theirs.path]);
      assertEquals(snapshot(ours.path), snapshot(theirs.path));
    }
  });

  itUnless({ "needs macOS or FreeBSD": os === "linux" })(
    "cfmakeraw makes the BSDs' changes",
    () => {
      const bits = (names) =>
        names.split(" ").reduce((all, name) => all | posix[name], 0) >>> 0;
      const [ones, zeros] = [
        Object.assign(new posix.Termios(), {
          iflag: -1,
          oflag: -1,
          cflag: -1,
          lflag: -1,
        }),
        new posix.Termios(),
      ];
      [ones, zeros].forEach(posix.cfmakeraw);
      assertEquals(
        [ones.iflag, ones.oflag, ones.cflag, ones.lflag].map((word) =>
          ~word >>> 0
        ),
        [
          bits(
            "BRKINT PARMRK ISTRIP INLCR IGNCR ICRNL IXON IMAXBEL IXOFF INPCK IGNPAR",
          ),
          bits("OPOST"),
          bits("PARENB"),
          bits(
            "ECHO ECHONL ICANON ISIG IEXTEN ECHOE ECHOK NOFLSH TOSTOP PENDIN",
          ),
        ],
      );
      assertEquals([zeros.iflag, zeros.oflag, zeros.cflag, zeros.lflag], [
        bits("IGNBRK"),
        0,
        bits("CS8 CREAD"),
        0,
      ]);
    },
  );

  it("TCSANOW and TCSADRAIN keep input and output, TCSAFLUSH drops input", () => {
    for (
      const [action, kept] of [[TCSANOW, "in\n"], [posix.TCSADRAIN, "in\n"], [
        posix.TCSAFLUSH,
        "",
      ]]
    ) {
      using pty = openPty({ settings: { echo: false } });
      write(pty.master, "in\n");
      assert(isReadable(pty.slave, 5000));
      write(pty.slave, "out");
      assertEquals(readText(pty.master, 3), "out");
      set(pty.slave, { isig: false }, action);
      assert(words(pty.path).has("-isig"));
      assertEquals(readText(pty.slave), kept);
    }
  });

  it("TCSASOFT changes all but the control flags and speeds", () => {
    using pty = openPty({ settings: { speed: 4800, cstopb: false } });
    set(
      pty.slave,
      { echo: false, cstopb: true, speed: 9600 },
      posix.TCSADRAIN | posix.TCSASOFT,
    );
    assert(words(pty.path).has("-echo") && words(pty.path).has("-cstopb"));
    assertEquals(stty(pty.path, "speed"), "4800");
  });

  it("tcsetattr succeeds when the driver takes only part, as in C", () => {
    using pty = openPty();
    set(pty.slave, { parenb: true, echo: false });
    assert(words(pty.path).has("-echo"));
  });
});
