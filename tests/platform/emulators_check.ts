// @ts-nocheck: tests need no types
// Modes and keys in real kitty and xterm. Slow, so not named *_test.

import { assertEquals, assertMatch } from "@std/assert";
import { describe } from "@std/testing/bdd";
import {
  COLOURS,
  Desktop,
  keysIn,
  test,
  windowed,
} from "../support/desktop.ts";
import { until } from "../support/session.ts";

/** What the shell does next: it notes the terminal's state, and the line that it gets. */
const AFTERWARDS =
  `echo "status $?" >>$LOG; read -r line; echo "line [$line]" >>$LOG; ${
    windowed("state")
  }`;

/** Asserts that the shell gets only what is typed, on a terminal with nothing left on. */
async function isBack(desktop, terminal, status) {
  await desktop.logs(new RegExp(`status ${status}\\n`));
  desktop.press("o", "k", "Return");
  await desktop.logs(/state .*\n/);
  assertEquals(desktop.log.match(/^(line|state) .*/gm), [
    "line [ok]",
    `state screen off, cursor on, mouse off, kitty ${
      terminal === "kitty" ? 0 : null
    }`,
  ]);
}

for (const terminal of ["kitty", "xterm"]) {
  describe(`in real ${terminal}`, () => {
    for (const order of ["screen first", "reader first"]) {
      test(terminal)(
        `all comes back after Ctrl-Z, fg and a normal exit (${order})`,
        async () => {
          await using desktop = new Desktop();
          const start = await desktop.open(terminal);
          await start(
            `${windowed("full", order)}; ${
              windowed("state", "stopped:")
            }; fg; ${AFTERWARDS}`,
          );
          desktop.press("ctrl+z");
          await desktop.logs(/resume/);
          assertMatch(
            desktop.log,
            /stopped: screen off, cursor on, mouse off, kitty (0|null)/,
          );
          desktop.press("s");
          await desktop.logs(
            new RegExp(
              `inside: screen on, cursor off, mouse on, kitty ${
                terminal === "kitty" ? 7 : null
              }`,
            ),
          );
          desktop.press("q");
          await isBack(desktop, terminal, 0);
        },
      );
    }

    for (
      const [how, status] of [["click", 0], ["crash", 1], ["SIGTERM", 143]]
    ) {
      test(terminal)(
        `all comes back, and no report reaches the shell (${how})`,
        async () => {
          await using desktop = new Desktop();
          await (await desktop.open(terminal))(
            `${windowed("full", "screen first")}; ${AFTERWARDS}`,
          );
          if (how === "click") {
            desktop.x("xdotool", "click", "--delay", "0", "1");
          } else desktop.press(how === "crash" ? "c" : "t");
          await isBack(desktop, terminal, status);
        },
      );
    }

    test(terminal)(
      "queries get its colours and the cursor's position",
      async () => {
        await using desktop = new Desktop();
        await (await desktop.open(terminal))(`printf 'ab'; ${windowed("ask")}`);
        assertEquals(JSON.parse((await desktop.logs(/ready (.*)\n/))[1]), [{
          row: 1,
          column: 3,
        }, COLOURS]);
      },
    );
  });
}

describe("in real kitty, keys mean the same", () => {
  // X keycodes: the keys in the places of a US layout's C, Q, A, 1, 2, I and Caps Lock.
  const [C, Q, A, ONE, TWO, I, CAPS] = [54, 24, 38, 10, 11, 31, 66];
  const CASES = [
    ["ru", true, [`ctrl+${C}`, `ctrl+shift+${C}`, C], [
      "Ctrl+c ",
      "Ctrl+Shift+C ",
      "с с",
    ]],
    ["gr", true, [`ctrl+${C}`], ["Ctrl+c "]],
    ["us -variant dvorak", true, [`ctrl+${C}`, `ctrl+${I}`], [
      "Ctrl+j ",
      "Ctrl+c ",
    ]],
    ["fr", 8, [`ctrl+${Q}`, TWO, `shift+${ONE}`], ["Ctrl+a ", "é é", "1 1"]],
    ["us", 8, [`shift+${ONE}`, CAPS, A, `ctrl+${C}`], [
      "! !",
      "a A",
      "Ctrl+c ",
    ]],
  ];
  for (const [layout, flags, keys, expected] of CASES) {
    test("kitty")(`on the layout ${layout}, with kitty: ${flags}`, async () => {
      await using desktop = new Desktop();
      await (await desktop.open("kitty", layout))(
        windowed("keys", JSON.stringify({ kitty: flags })),
      );
      desktop.press(...keys.map(String));
      await until(
        () => keysIn(desktop).length >= expected.length,
        () => desktop.log,
      );
      assertEquals(keysIn(desktop), expected);
    });
  }
});
