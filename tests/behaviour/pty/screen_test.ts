// @ts-nocheck: tests need no types
// Testing a program by its screen.

import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertThrows,
} from "@std/assert";
import { describe } from "@std/testing/bdd";
import { InputDecoder } from "@ttykit/termios/input";
import { spawnPty } from "@ttykit/termios/pty";
import xterm from "@xterm/headless";
import { sh } from "../../support/children.ts";
import { newEmulator } from "../../support/emulator.ts";
import { cannotSpawn, itUnless, lacks, os } from "../../support/environment.ts";
import { codeOf, DEADLINE, within } from "../../support/session.ts";

const it = itUnless(cannotSpawn);
const LIMIT = { timeout: DEADLINE };

const shown = (script, size) => sh(script, { emulator: newEmulator(size) });

describe("a child with an emulator", () => {
  it("is found by its screen and not its bytes, and keeps those", async () => {
    await using child = shown(
      String.raw`printf 'top  \n\ncount 1\b2'; read line`,
    );
    assertEquals(await child.expectScreen("count 2", LIMIT), "top\n\ncount 2");
    assertEquals(await child.screen(), "top\n\ncount 2");
    const pattern = /count \d/g;
    for (const again of [pattern, pattern, (text) => text.startsWith("top")]) {
      await child.expectScreen(again, LIMIT);
    }
    await child.expect("1\b2", LIMIT);
  });

  it("finds a prompt that ends in a blank", async () => {
    await using child = shown("printf 'Name? '; read line");
    assertEquals(await child.expectScreen("Name? ", LIMIT), "Name?");
  });

  it("shows the last rows of much output that nobody reads", async () => {
    await using child = shown("seq 300000", { rows: 3 });
    await within(child.status);
    assertEquals(await child.screen(LIMIT), "299999\n300000");
  });

  it("waits for an emulator that is slow", async () => {
    const emulator = newEmulator();
    let count = 0;
    emulator.write = (bytes) => count += bytes.length;
    await using child = sh("yes", { emulator });
    assertEquals(
      await codeOf(child.expectScreen("n", { timeout: 300 })),
      "ETIMEDOUT",
    );
    assert(count > 0 && count < 1e6, `${count} bytes`);
  });

  it("gets the emulator's answers", async () => {
    await using child = shown(
      String
        .raw`stty raw -echo; printf 'ab\033[6n'; dd bs=1 count=6 2>/dev/null | tr '\033' E`,
    );
    await child.expectScreen("abE[1;3R", LIMIT);
  });

  it("has the emulator's size, whichever of the two is resized", async () => {
    const emulator = newEmulator({ rows: 9, cols: 30 });
    await using child = sh("while stty size; read line; do :; done", {
      emulator,
    });
    await child.expectScreen("9 30", LIMIT);
    child.resize({ rows: 10, columns: 31 });
    assertEquals([emulator.rows, emulator.cols], [10, 31]);
    emulator.resize(32, 11);
    await child.press("Enter");
    await child.expectScreen("11 32", LIMIT);
    await using sized = sh("stty size", {
      emulator: newEmulator(),
      size: { rows: 2, columns: 3 },
    });
    await sized.wait(LIMIT);
    assertEquals(await sized.screen(), "2 3");
  });

  it("shows the screen when a wait fails", async () => {
    await using child = shown("echo here; read line");
    await child.expectScreen("here", LIMIT);
    const late = await assertRejects(() =>
      child.expectScreen("gone", { timeout: 20 })
    );
    assertEquals(late.code, "ETIMEDOUT");
    assertMatch(late.message, /"gone" on the screen[^]*\nhere$/);
    const signal = AbortSignal.timeout(10);
    assertEquals(
      (await assertRejects(() => child.expectScreen("gone", { signal }))).name,
      "TimeoutError",
    );
    await assertRejects(
      () => child.expectScreen(() => JSON.parse("{")),
      SyntaxError,
    );
    const waiting = codeOf(child.expectScreen(/gone/, LIMIT));
    await child.press("Enter");
    assertEquals(await waiting, "EOF");
  });

  it("names what is wrong", async () => {
    for (const emulator of [{}, new xterm.Terminal()]) {
      assertThrows(() => sh("true", { emulator }), TypeError, "emulator");
    }
    await using bare = sh("true");
    await assertRejects(() => bare.screen(), TypeError, "emulator");
    await using child = shown("true");
    await assertRejects(() => child.expectScreen(7), TypeError, "pattern");
    await assertRejects(
      () => child.screen({ timeout: -1 }),
      RangeError,
      "timeout",
    );
  });
});

/** Returns what `act` sends to a child that has written `modes`. */
async function sentBy(modes, act) {
  await using child = sh(`stty raw -echo; printf '${modes}ready'; exec cat`, {
    size: { rows: 300, columns: 300, pixelWidth: 3000, pixelHeight: 6000 },
  });
  await child.expect("ready", LIMIT);
  await act(child);
  await child.write("\0");
  return String.fromCharCode(...await child.readUntil("\0", LIMIT)).slice(
    0,
    -1,
  );
}

describe("paste", () => {
  it("has brackets only while the child has them on", async () => {
    const paste = (child) => child.paste("a\nb");
    assertEquals(await sentBy("\x1b[?2004h", paste), "\x1b[200~a\nb\x1b[201~");
    assertEquals(await sentBy("\x1b[?2004h\x1b[?2004l", paste), "a\nb");
  });
});

describe("click", () => {
  const CLICKS = [
    ["1000;1006", { button: "right" }, "\x1b[<2;100;2M\x1b[<2;100;2m"],
    ["1002;1006", { button: "wheelDown" }, "\x1b[<65;100;2M"],
    ["1000", {}, '\x1b[M \x84"\x1b[M#\x84"'],
    ["9", {}, '\x1b[M \x84"'],
    ["1003;1005", {}, '\x1b[M \xc2\x84"\x1b[M#\xc2\x84"'],
    ["1000;1006;1015", {}, "\x1b[32;100;2M\x1b[35;100;2M"],
    ["1000;1016", {}, "\x1b[<0;995;30M\x1b[<0;995;30m"],
  ];
  for (const [modes, more, expected] of CLICKS) {
    it(`follows the modes ${modes}`, async () => {
      const click = (child) => child.click({ row: 2, column: 100, ...more });
      assertEquals(await sentBy(`\x1b[?${modes}h`, click), expected);
    });
  }

  it("gives every button its name in the decoder", async () => {
    for (
      const button of [
        "left",
        "middle",
        "back",
        "forward",
        "wheelUp",
        "wheelLeft",
        "wheelRight",
      ]
    ) {
      const sent = await sentBy(
        "\x1b[?1000;1006h",
        (child) => child.click({ row: 1, column: 1, button }),
      );
      assertEquals(
        new InputDecoder().push(new TextEncoder().encode(sent))[0].button,
        button,
      );
    }
  });

  it("sends nothing that the child cannot take", async () => {
    const refuses = (click, part) => (child) =>
      assertRejects(() => child.click(click), Error, part);
    const cell = { row: 1, column: 1 };
    assertEquals(
      await sentBy("\x1b[?1006h", refuses(cell, "no mouse reports")),
      "",
    );
    const BAD = {
      "223": { row: 1, column: 224 },
      "as row": { row: 301, column: 1 },
      "as button": { ...cell, button: "first" },
    };
    for (const [part, click] of Object.entries(BAD)) {
      assertEquals(await sentBy("\x1b[?1000h", refuses(click, part)), "");
    }
  });
});

describe("leftBehind", () => {
  async function leftBy(script, options) {
    await using child = sh(`${script}; echo done; read line`, options);
    await child.expect("done", LIMIT);
    return await child.leftBehind();
  }

  it("names the settings that differ from the child's first ones", async () => {
    const script = "stty -echo intr ^A";
    assertEquals((await leftBy(script)).sort(), ["echo", "intr"]);
    assertEquals(await leftBy(script, { settings: { echo: false } }), ["intr"]);
  });

  const SWITCHES = {
    altScreen: ["[?1049h", "[?1049l"],
    hideCursor: ["[?25l", "[?25h"],
    mouse: ["[?1002;1006h", "[?1002;1006l"],
    paste: ["[?2004h", "[?2004l"],
    focus: ["[?1004h", "[?1004l"],
    theme: ["[?2031h", "[?2031l"],
    kitty: ["[>1u", "[<u"],
    extendedKeys: ["[>4;2m", "[>4m"],
    lineWrap: ["[?7l", "[?7h"],
    scrollRegion: ["[2;5r", "[1;24r"],
    cursorShape: ["[5 q", "[0 q"],
    textStyle: ["[1;31m", "[22;39m"],
    applicationCursor: ["[?1h", "[?1l"],
    applicationKeypad: ["=", ">"],
    synchronizedOutput: ["[?2026h", "[?2026l"],
    sizeReports: ["[?2048h", "[?2048l"],
  };
  it("names each switch that is still on", async () => {
    for (const [name, [on, off]] of Object.entries(SWITCHES)) {
      assertEquals(await leftBy(`printf '\x1b${on}'`), [name]);
      assertEquals(await leftBy(`printf '\x1b${on}\x1b${off}'`), []);
    }
  });

  const PROGRAMS = {
    vim: [[
      "-N",
      "-u",
      "NONE",
      "-i",
      "NONE",
      "-n",
      "--cmd",
      "set mouse=a ttymouse=sgr ruler",
      "-",
    ], ":q!\r"],
    less: [[], "q"],
  };
  for (const [name, [args, quit]] of Object.entries(PROGRAMS)) {
    itUnless({
      ...cannotSpawn,
      ...lacks(name),
      "macOS resets the settings at an exit": os === "darwin",
    })(
      `tells a ${name} that has ended from one that was killed`,
      async () => {
        for (const isKilled of [false, true]) {
          const env = { TERM: "xterm-256color", LESS: "", LESSHISTFILE: "-" };
          const stdin = "one\ntwo three\n".repeat(50);
          await using child = spawnPty(name, {
            args,
            env,
            stdin,
            emulator: newEmulator(),
          });
          await child.expectScreen(/^one\ntwo three/, LIMIT);
          if (name === "vim") {
            await child.click({ row: 2, column: 5 });
            await child.expectScreen(/2,5 /, LIMIT);
          }
          if (isKilled) child.kill("SIGKILL");
          else await child.write(quit);
          await child.wait(LIMIT);
          const left = await child.leftBehind();
          if (isKilled) {
            assert(
              left.includes("echo") && left.includes("altScreen"),
              `${left}`,
            );
          } else assertEquals(left, []);
        }
      },
    );
  }
});
