// @ts-nocheck: tests need no types
// Real kitty and xterm under Xvfb, with keys and clicks from xdotool. Slow, so not
// named *_test.

import { assertEquals, assertMatch } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { commandFor, itUnless, lacks } from "../support/environment.ts";
import { run, scratch } from "../support/judges.ts";
import { quote, until, within } from "../support/session.ts";

const LAUNCH = {
  kitty:
    "kitty --config NONE -o foreground=#102030 -o background=#f0e0d0 -o shell_integration=disabled",
  xterm: "xterm -u8 -fg #102030 -bg #f0e0d0 -e",
};

/** An interactive dash in a terminal emulator, on a display of its own. */
class Desktop {
  #folder = scratch();
  #children = [];
  #env;

  #start([command, ...args], options = {}) {
    const child = spawn(command, args, {
      stdio: "ignore",
      env: this.#env,
      ...options,
    });
    this.#children.unshift([child, once(child, "close")]);
    return child;
  }

  x = (...command) => run(command, { env: this.#env });

  async open(terminal, layout = "us") {
    const server = this.#start([
      "Xvfb",
      "-displayfd",
      "1",
      "-nolisten",
      "tcp",
      "-noreset",
    ], {
      stdio: ["ignore", "pipe", "ignore"],
    });
    const [number] = await within(once(server.stdout, "data"));
    const { path } = this.#folder;
    this.#env = {
      ...process.env,
      DISPLAY: `:${String(number).trim()}`,
      LIBGL_ALWAYS_SOFTWARE: "1",
      LANG: "C.UTF-8",
      ENV: `${path}/profile`,
      LOG: `${path}/log`,
    };
    // The first key from xdotool makes the server load the layout afresh.
    this.x("xdotool", "key", "shift");
    this.x("setxkbmap", ...layout.split(" "));
    return async (script) => {
      writeFileSync(this.#env.ENV, `${script}\n`);
      this.#start([...LAUNCH[terminal].split(" "), "dash", "-i"]);
      await this.logs(/ready/);
      const [id] = this.x(
        "xdotool",
        "search",
        "--onlyvisible",
        "--class",
        terminal,
      ).split("\n");
      this.x(
        "xdotool",
        "mousemove",
        "--window",
        id,
        "40",
        "40",
        "windowfocus",
        "--sync",
        id,
      );
      await until(() => this.x("xdotool", "getwindowfocus").trim() === id);
    };
  }

  get log() {
    return existsSync(this.#env.LOG) ? readFileSync(this.#env.LOG, "utf8") : "";
  }

  logs = (pattern) =>
    until(
      () => pattern.exec(this.log),
      () => `${pattern} in ${JSON.stringify(this.log)}`,
    );

  press = (...keys) => this.x("xdotool", "key", "--delay", "40", ...keys);

  async [Symbol.asyncDispose]() {
    for (const [child, closed] of this.#children) {
      child.kill();
      await within(closed);
    }
    this.#folder[Symbol.dispose]();
  }
}

const windowed = (...args) =>
  quote([...commandFor("tests/programs/windowed", ["-A"]), ...args]);

/** What the shell does next: it notes the terminal's state, and the line that it gets. */
const AFTERWARDS =
  `echo "status $?" >>$LOG; read -r line; echo "line [$line]" >>$LOG; ${
    windowed("state")
  }`;

const test = (terminal) =>
  itUnless({ ...lacks("Xvfb"), ...lacks("xdotool"), ...lacks(terminal) });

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
        }, {
          foreground: { red: 0x10, green: 0x20, blue: 0x30 },
          background: { red: 0xf0, green: 0xe0, blue: 0xd0 },
        }]);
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
        windowed("keys", String(flags)),
      );
      desktop.press(...keys.map(String));
      const typed = () => desktop.log.match(/(?<=^key ).*/gm) ?? [];
      await until(() => typed().length >= expected.length, () => desktop.log);
      assertEquals(typed(), expected);
    });
  }
});
