// @ts-nocheck: tests need no types
import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { spawnPty } from "@ttykit/termios/pty";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Emulator, newEmulator } from "../../support/emulator.ts";
import {
  commandFor,
  itUnless,
  lacks,
  runtime,
} from "../../support/environment.ts";
import { DEADLINE, inShell, Session } from "../../support/session.ts";
import { inTmux } from "../../support/tmux.ts";
import { run, scratch } from "../../support/tools.ts";

describe("the example", () => {
  itUnless(lacks("tmux"))(
    "key viewer names real keys typed through tmux",
    async () => {
      using tmux = inTmux(commandFor("examples/keys"));
      const keys = {
        a: "a",
        "é": "é",
        Space: "Space",
        Enter: "Enter",
        Tab: "Tab",
        BTab: "Shift+Tab",
        BSpace: "Backspace",
        "C-a": "Ctrl+a",
        "M-x": "Alt+x",
        Up: "ArrowUp",
        "C-Left": "Ctrl+ArrowLeft",
        "S-Right": "Shift+ArrowRight",
        "M-Down": "Alt+ArrowDown",
        Home: "Home",
        End: "End",
        IC: "Insert",
        DC: "Delete",
        PPage: "PageUp",
        NPage: "PageDown",
        F1: "F1",
        F5: "F5",
        "S-F12": "Shift+F12",
        "C-F3": "Ctrl+F3",
        Escape: "Escape",
      };
      await tmux.shows(/quits\./);
      tmux("send-keys", ...Object.keys(keys));
      await tmux.shows(/key Escape/);
      assertEquals(tmux.screen().match(/(?<=^key ).*/gm), Object.values(keys));
      const mouse = () =>
        tmux("display-message", "-p", "#{mouse_any_flag}#{mouse_sgr_flag}")
          .trim();
      assertEquals(mouse(), "11");
      tmux("set-buffer", "two\nlines", ";", "paste-buffer", "-p");
      tmux("send-keys", "q");
      await tmux.shows(/status 0/);
      assertMatch(tmux.screen(), /paste "two\\rlines"/);
      assertEquals(mouse(), "00");
    },
  );

  itUnless(lacks("tmux"))(
    "chat takes several lines in tmux, and cancels an answer",
    async () => {
      using tmux = inTmux(commandFor("examples/chat"), [[
        "set",
        "-s",
        "extended-keys",
        "on",
      ]]);
      await tmux.shows(/^>/);
      // Its answer to a key shows that it has turned the reports on.
      tmux("send-keys", "A");
      await tmux.shows(/^> A/);
      tmux("send-keys", "S-Enter", "b", "C-j");
      tmux("set-buffer", "c\nd", ";", "paste-buffer", "-p");
      await tmux.shows(/^> A\n {2}b\n {2}c\n {2}d\n/);
      tmux("send-keys", "Enter");
      await tmux.shows(/bot: You wrote "A\\nb\\nc\\nd"/);
      tmux("send-keys", "x", "Escape");
      await tmux.shows(/\[\s?c\s?a\s?n[celd\s]+\]\n> x\n/);
      tmux("send-keys", "C-c");
      await tmux.shows(/^status 0/);
    },
  );

  it("prompt needs no permission", async () => {
    await using session = new Session(commandFor("examples/ask_name", []));
    await session.expect("Your name? ");
    await session.type("日本x\x7f\x1b[A語\r");
    await session.expect("Hello, 日本語\r");
    await session.endsRestored();
  });

  it("prompt passes its own unit test", async () => {
    const command = commandFor("examples/prompt_test", []);
    if (runtime === "deno") {
      command.splice(command.indexOf("run"), 1, "test", "--no-check");
    }
    if (runtime === "bun") command.splice(1, 0, "test");
    await using session = new Session(command);
    await session.expect(/\b3 pass|pass 3\b/);
    await session.endsRestored();
  });

  it("menu follows the arrow keys", async () => {
    await using session = new Session(commandFor("examples/menu"));
    await session.expect("> Deno");
    await session.type("\x1b[B\x1b[B\x1b[A\r");
    await session.expect("Chosen: Node");
    await session.endsRestored();
  });

  it("password prompt counts characters", async () => {
    await using session = new Session(
      inShell('echo | "$@" | cat', commandFor("examples/password")),
    );
    await session.expect("Password: ");
    await session.type("hé😀\r");
    await session.expect(/\*\*\*\s+.\[\?2004lGot 3 characters/);
    await session.endsRestored();
  });

  itUnless(lacks("vim"))(
    "editor hands over to a real full-screen program",
    async () => {
      using folder = scratch();
      const file = join(folder.path, "note");
      writeFileSync(file, "existing\n");
      const permissions = [
        "--allow-ffi",
        "--allow-run",
        "--allow-env",
        "--allow-read",
      ];
      await using session = new Session(
        commandFor("examples/editor", permissions),
        { env: { EDITOR: `vim -u NONE -i NONE -n ${file}` } },
      );
      await session.expect("Press e");
      await session.type("e");
      await session.expect("existing");
      await session.type("A text\x1b:wq\r");
      await session.expect("Press e");
      await session.shows("-isig");
      await session.type("q");
      await session.endsRestored();
      assertEquals(readFileSync(file, "utf8"), "existing text\n");
    },
  );

  itUnless(lacks("vim"))(
    "recorder runs vim, follows a resize, and keeps what it showed",
    async () => {
      using folder = scratch();
      const [log, note] = ["log", "note"].map((name) =>
        join(folder.path, name)
      );
      writeFileSync(note, "existing\n");
      const vim = ["vim", "-N", "-u", "NONE", "-i", "NONE", "-n", note];
      const recorder = commandFor("examples/record", [
        "--allow-ffi",
        "--allow-write",
      ]);
      await using terminal = new Emulator([...recorder, log, ...vim], {
        run: '"$@"',
      });
      await terminal.shows(/^existing/);
      assertEquals(terminal.state.screen, "alternate");
      terminal.resize(30);
      await terminal.shows(/^existing(\n~\s*){28}/);
      await terminal.type("A text\x1b:wq\r");
      assertEquals(await terminal.isBack(), 0);
      assertEquals(readFileSync(note, "utf8"), "existing text\n");
      assertMatch(readFileSync(log, "utf8"), /\?1049h[^]*existing[^]*\?1049l/);
    },
  );

  it("of testing a CLI passes", () => {
    assertEquals(
      run(commandFor("examples/test_your_cli")),
      "Exit code 0\n",
    );
  });

  it("of checking a screen passes", () => {
    assertEquals(
      run(commandFor("examples/check_screen", ["--allow-ffi", "--allow-env"])),
      "The picker works, and gives the terminal back\n",
    );
  });

  it("picker follows a resize, and takes Enter", async () => {
    const [command, ...args] = commandFor("examples/pick");
    await using picker = spawnPty(command, {
      args,
      stdin: "alpha\nbeta\ngamma\n",
      stdout: "piped",
      emulator: newEmulator(),
    });
    const limit = { timeout: DEADLINE };
    await picker.expectScreen("?\n> alpha\n  beta\n  gamma", limit);
    await picker.press("ArrowDown");
    await picker.expectScreen("> beta", limit);
    picker.resize({ rows: 3, columns: 80 });
    await picker.expectScreen(/^\?\n {2}alpha\n> beta$/, limit);
    await picker.press("Enter");
    assertEquals((await picker.wait(limit)).stdout, "beta\n");
    assertEquals(await picker.leftBehind(), []);
  });

  it("picker takes a click, and keeps its release from the shell", async () => {
    await using terminal = new Emulator(commandFor("examples/pick"), {
      run: 'printf "alpha\\nbeta\\ngamma\\n" | "$@" | xargs echo chose',
    });
    await terminal.shows(/gamma/);
    await terminal.child.click({ row: 3, column: 4 });
    await terminal.shows(/chose beta/);
    await terminal.isBack();
  });
});
