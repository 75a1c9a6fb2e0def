// @ts-nocheck: tests need no types
// Keys and replies where real terminals and multiplexers differ. Slow, so not named *_test.

import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import {
  COLOURS,
  Desktop,
  keysIn,
  test,
  windowed,
} from "../support/desktop.ts";
import { until } from "../support/session.ts";

const READS_LINE =
  'echo ended >>$LOG; read -r line; echo "line [$line]" >>$LOG';

/** Asserts that the shell reads only what is typed now, with `enter` as a plain Enter. */
async function shellReadsOnlyKeys(desktop, enter = "Return") {
  await desktop.logs(/ended/);
  desktop.press("o", "k", enter);
  assertEquals((await desktop.logs(/line \[(.*)\]\n/))[1], "ok");
}

/** What the program logs when it is ready. */
async function outcome(terminal, multiplexer, script) {
  await using desktop = new Desktop();
  await (await desktop.open(terminal))(`${script}; ${READS_LINE}`, multiplexer);
  await shellReadsOnlyKeys(desktop);
  return JSON.parse((await desktop.logs(/ready (.*)\n/))[1]);
}

/** Presses each key of `expected`, and asserts its shortcut and text. */
async function assertKeys([terminal, multiplexer], layout, options, expected) {
  await using desktop = new Desktop();
  await (await desktop.open(terminal, layout))(
    `${windowed("keys", JSON.stringify(options))}; ${READS_LINE}`,
    multiplexer,
  );
  desktop.press(...expected.map(([key]) => key), "q");
  await desktop.logs(/ended/);
  await until(() => keysIn(desktop).length > 0, () => desktop.log);
  assertEquals(
    keysIn(desktop),
    expected.map(([, event, under]) => under?.[multiplexer] ?? event).filter(
      Boolean,
    ),
  );
  // With modifyOtherKeys left on, this would be a control sequence.
  await shellReadsOnlyKeys(desktop, "ctrl+j");
}

describe("extendedKeys", () => {
  const KEYS = {
    us: [
      ["shift+Return", "Shift+Enter "],
      ["Return", "Enter "],
      ["ctrl+j", "Ctrl+j "],
      ["ctrl+c", "Ctrl+c "],
      // tmux 3.3 asks xterm for level 1 only, at which this is the byte of Ctrl+y.
      ["ctrl+shift+y", "Ctrl+Shift+Y ", { tmux: "Ctrl+y " }],
      ["alt+x", "Alt+x "],
      ["shift+a", "Shift+A A"],
      ["shift+1", "! !"],
      ["shift+slash", "? ?"],
      ["shift+bracketleft", "{ {"],
      ["shift+space", "Space  "],
      ["ctrl+space", "Ctrl+Space "],
      ["shift+Tab", "Shift+Tab "],
      ["BackSpace", "Backspace "],
      ["ctrl+Left", "Ctrl+ArrowLeft "],
      ["Caps_Lock"],
      ["ctrl+54", "Ctrl+c "],
      ["Caps_Lock"],
    ],
    // By X keycode: the keys in the places of a US layout's 7, semicolon and C.
    de: [["shift+16", "/ /"], ["shift+47", "Shift+Ö Ö"]],
    "ru,us": [["ctrl+54", "Ctrl+c "], ["shift+54", "Shift+С С"]],
  };
  for (const place of [["kitty"], ["xterm"], ["xterm", "tmux"]]) {
    for (const [layout, keys] of Object.entries(KEYS)) {
      test(...place)(
        `gives the same keys in ${
          place.join(" with ")
        }, on the layout ${layout}`,
        () =>
          assertKeys(place, layout, { extendedKeys: true, detail: true }, keys),
      );
    }
  }
});

describe("in real st", () => {
  test("stterm")(
    "the editing keys have their names",
    () =>
      assertKeys(["stterm"], "us", {}, [
        ["Delete", "Delete "],
        ["ctrl+Delete", "Ctrl+Delete "],
        ["shift+Delete", "Shift+Delete "],
        ["Insert", "Insert "],
        ["ctrl+End", "Ctrl+End "],
        ["F1", "F1 "],
      ]),
  );

  for (const term of ["st-256color", "xterm"]) {
    test("stterm")(
      `kittyFlags leaves the cursor in place, with TERM=${term}`,
      async () => {
        const script = `printf '\\n\\nab'; TERM=${term} ${windowed("flags")}`;
        assertEquals(await outcome("stterm", undefined, script), [null, {
          row: 3,
          column: 3,
        }]);
      },
    );
  }
});

describe("a reply reaches its query and not the shell", () => {
  for (const term of ["screen", "xterm-256color"]) {
    test("xterm", "screen")(`under GNU screen, with TERM=${term}`, async () => {
      const [, colours] = await outcome(
        "xterm",
        "screen",
        `TERM=${term} ${windowed("ask")}`,
      );
      assertEquals(colours, COLOURS);
    });
  }

  test("xterm", "tmux")("through tmux's passthrough", async () => {
    const request = "\\033Ptmux;\\033\\033]11;?\\007\\033\\\\";
    assertEquals(
      await outcome(
        "xterm",
        "tmux",
        `${windowed("query")} "$(printf '${request}')"`,
      ),
      ["\x1b]11;rgb:f0f0/e0e0/d0d0\x07"],
    );
  });

  for (
    const [terminal, multiplexer, size] of [["kitty", undefined, 50_000], [
      "xterm",
      "tmux",
      780_000,
    ]]
  ) {
    test(terminal, multiplexer ?? terminal)(
      `with ${size} bytes of ${multiplexer ?? terminal}'s clipboard`,
      async () => {
        assertEquals(
          await outcome(
            terminal,
            multiplexer,
            windowed("clipboard", String(size)),
          ),
          true,
        );
      },
    );
  }
});
