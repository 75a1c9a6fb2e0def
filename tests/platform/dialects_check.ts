// @ts-nocheck: tests need no types
// Keys and replies where real terminals and multiplexers differ. Slow, so not named *_test.

import { assertEquals, assertMatch } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { hostname } from "node:os";
import { throughTmux } from "../support/asking.ts";
import {
  COLOURS,
  Desktop,
  keysIn,
  test,
  windowed,
} from "../support/desktop.ts";
import { itUnless, trustedProgram } from "../support/environment.ts";
import { portable } from "../support/portable.ts";
import { until } from "../support/session.ts";
import { hasTmux3, inTmux } from "../support/tmux.ts";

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
      // Before 3.5, tmux asks xterm for level 1 only, at which this is the byte of Ctrl+y.
      ["ctrl+shift+y", "Ctrl+Shift+Y ", hasTmux3(5) ? {} : { tmux: "Ctrl+y " }],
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

  // tmux 3.5 sends the newline as the key Ctrl+j.
  test("kitty", "tmux")(
    "keeps a paste's newlines in kitty with tmux",
    async () => {
      await using desktop = new Desktop();
      const text = "a\nb\tc";
      await (await desktop.open("kitty"))(
        `${windowed("paste", btoa(text))}; ${READS_LINE}`,
        "tmux",
      );
      desktop.press("ctrl+shift+v");
      assertEquals(JSON.parse((await desktop.logs(/paste (.*)\n/))[1]), text);
      await shellReadsOnlyKeys(desktop);
    },
  );
});

describe("theme", () => {
  itUnless({ "needs tmux 3.6": !hasTmux3(6) })(
    "follows the background of a tmux pane",
    async () => {
      using tmux = inTmux([
        "env",
        "LOG=/dev/tty",
        ...trustedProgram("windowed", "theme"),
      ]);
      await tmux.shows(/ready/);
      for (
        const [colour, theme] of [["#000000", "dark"], ["#ffffff", "light"]]
      ) {
        tmux("set", "-p", "window-style", `bg=${colour}`);
        await tmux.shows(new RegExp(`theme ${theme}\\s*$`));
      }
      tmux("send-keys", "q");
      await tmux.shows(/status 0/);
    },
  );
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

describe("terminalCapabilities leaves the cursor in place, and knows", () => {
  const OF_TMUX = [
    ...hasTmux3(6) ? ["themeReports"] : [],
    "trueColor",
    ...hasTmux3(4) ? ["sixel"] : [],
  ];
  const TERMINALS = [
    ["kitty", undefined, "kitty", [
      "kittyKeyboard",
      "synchronizedOutput",
      "trueColor",
      "kittyGraphics",
    ]],
    // Debian's xterm refuses requests for terminfo capabilities.
    ["xterm", undefined, "XTerm", []],
    ["stterm", undefined, null, []],
    ["xterm", "tmux", "tmux", OF_TMUX],
    ["kitty", "screen", null, []],
  ];
  for (const [terminal, multiplexer, name, features] of TERMINALS) {
    // A wrong TERM hides the terminal from the library, as over some connections.
    for (const variables of ["", "TERM=vt100"]) {
      test(terminal, multiplexer ?? "sh")(
        `${multiplexer ?? terminal} ${variables}`,
        async () => {
          const script = `printf '\\n\\nab'; ${variables} ${
            windowed("capabilities")
          }`;
          assertEquals(await outcome(terminal, multiplexer, script), [
            name,
            features,
            { row: 3, column: 3 },
          ]);
        },
      );
    }
  }

  test("tmux", "screen")(
    "that it must print nothing through screen, nor name a tmux pane",
    async () => {
      const command = portable("runtime", ["capabilities"]);
      for (
        const start of [[], [
          "screen",
          "-c",
          "/dev/null",
          "sh",
          "-c",
          '"$@"; read -r line',
          "sh",
        ]]
      ) {
        using tmux = inTmux([...start, ...command]);
        await tmux.shows(/found/);
        assertMatch(
          tmux.screen(),
          /^\n\nright of the cursor\nfound \w+ {"row":3,"column":1}\s*(status 0\s*)?$/,
        );
        assertEquals(
          tmux("display-message", "-p", "#{pane_title}").trim(),
          hostname(),
        );
        tmux("send-keys", "Enter");
        await tmux.shows(/status 0/);
      }
    },
  );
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

  for (
    const [colour, code, expected] of [
      // From 3.4, tmux takes every reply about the background for itself.
      ["background", 11, hasTmux3(4) ? [] : ["\x1b]11;rgb:f0f0/e0e0/d0d0\x07"]],
      ["cursor", 12, ["\x1b]12;rgb:1010/2020/3030\x07"]],
    ]
  ) {
    test("xterm", "tmux")(
      `through tmux's passthrough, for the ${colour}`,
      async () => {
        const request = throughTmux(`\x1b]${code};?\x07`);
        assertEquals(
          await outcome("xterm", "tmux", windowed("query", request)),
          expected,
        );
      },
    );
  }

  test("xterm", "tmux")(
    "through tmux's passthrough, while extendedKeys is on",
    async () => {
      await using desktop = new Desktop();
      const request = throughTmux("\x1b]12;?\x07\x1bP$qm\x1b\\\x1b[5n");
      await (await desktop.open("xterm"))(
        `${windowed("keys", '{"extendedKeys":true}', request)}; ${READS_LINE}`,
        "tmux",
      );
      desktop.press("shift+Return", "q");
      await shellReadsOnlyKeys(desktop);
      assertEquals([
        JSON.parse(/ready (.*)/.exec(desktop.log)[1]),
        keysIn(desktop),
      ], [
        ["\x1b]12;rgb:1010/2020/3030\x07", "\x1bP1$r0m\x1b\\", "\x1b[0n"],
        ["Shift+Enter "],
      ]);
    },
  );

  test("xterm", "tmux")(
    "from tmux itself, which from 3.4 knows the outer terminal's colours",
    async () => {
      const [, colours] = await outcome("xterm", "tmux", windowed("ask"));
      assertEquals(
        colours,
        hasTmux3(4) ? COLOURS : { foreground: null, background: null },
      );
    },
  );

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
