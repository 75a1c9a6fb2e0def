import {
  assert,
  assertEquals,
  assertNotEquals,
  assertStringIncludes,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as posix from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import {
  isEmulated,
  itUnless,
  lacks,
  noCustomRates,
  os,
} from "./support/environment.ts";
import {
  compile,
  run,
  snapshot,
  speeds,
  stty,
  words,
} from "./support/judges.ts";
import { isReadable, readText, write } from "./support/libc.ts";

const { tcgetattr, tcsetattr, TCSANOW } = posix;

const set = (fd, settings, action = TCSANOW) =>
  tcsetattr(fd, action, tcgetattr(fd).apply(settings));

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
        expected.split(" ").filter((word) => !words(pty.path).has(word)),
        [],
      );
      assertStringIncludes(stty(pty.path, "-a"), "erase = ^H");
      assertEquals(posix.gtty(pty.slave), wanted);
    }
    posix.stty(pty.slave, cooked);
    assertEquals(snapshot(pty.path), before);
  });
});
