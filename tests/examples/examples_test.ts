// @ts-nocheck: tests need no types
import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { AT_PROMPT, Emulator } from "../support/emulator.ts";
import { commandFor, itUnless, lacks } from "../support/environment.ts";
import { run, scratch } from "../support/judges.ts";
import { inShell, quote, Session, until } from "../support/session.ts";

describe("the example", () => {
  itUnless(lacks("tmux"))(
    "key viewer names real keys typed through tmux",
    async () => {
      using folder = scratch();
      const tmux = (...args) =>
        run([
          "tmux",
          "-u",
          "-f",
          "/dev/null",
          "-S",
          join(folder.path, "socket"),
          ...args,
        ]);
      const screen = () => tmux("capture-pane", "-p");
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
      tmux(
        "new-session",
        "-d",
        "-x",
        "80",
        "-y",
        "60",
        `${quote(commandFor("examples/keys"))}; echo "status $?"; sleep 60`,
      );
      try {
        await until(() => screen().includes("quits."), screen);
        tmux("send-keys", ...Object.keys(keys));
        await until(() => screen().includes("key Escape"), screen);
        assertEquals(screen().match(/(?<=^key ).*/gm), Object.values(keys));
        const mouse = () =>
          tmux("display-message", "-p", "#{mouse_any_flag}#{mouse_sgr_flag}")
            .trim();
        assertEquals(mouse(), "11");
        tmux(
          "set-buffer",
          "two\nlines",
          ";",
          "paste-buffer",
          "-p",
          ";",
          "send-keys",
          "q",
        );
        await until(() => screen().includes("status 0"), screen);
        assertMatch(screen(), /paste "two\\rlines"/);
        assertEquals(mouse(), "00");
      } finally {
        tmux("kill-server");
      }
    },
  );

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
    await session.expect(/\*\*\*\s+Got 3 characters/);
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

  it("of testing a CLI passes", () => {
    assertEquals(
      run(commandFor("examples/test_your_cli")),
      "Exit code 0\n",
    );
  });

  it("of checking a screen passes", () => {
    assertEquals(
      run(commandFor("examples/check_screen", ["--allow-ffi", "--allow-env"])),
      'The screen shows "Done"\n',
    );
  });

  const picking = () =>
    new Emulator(commandFor("examples/pick"), {
      run: 'printf "alpha\\nbeta\\ngamma\\n" | "$@" | xargs echo chose',
    });

  it("picker filters, follows a resize, and prints the choice into a pipe", async () => {
    await using terminal = picking();
    await terminal.shows(/^\? \n> alpha\n {2}beta\n {2}gamma/);
    await until(() => terminal.state.mouse === "drag");
    assertEquals(terminal.state, {
      ...AT_PROMPT,
      screen: "alternate",
      cursor: false,
      wraps: false,
      mouse: "drag",
    });
    // Its answer to a key shows that it is listening for a resize too.
    await terminal.type("\x1b[B");
    await terminal.shows(/> beta/);
    await terminal.type("\x1b[A");
    await terminal.shows(/> alpha/);
    terminal.resize(3);
    await terminal.shows(/^\? \n> alpha\n {2}beta$/);
    terminal.resize(24);
    await terminal.type("aa\x1b[B");
    await terminal.shows(/^\? aa\n {2}alpha\n> gamma/);
    await terminal.type("\r");
    await terminal.shows(/^before\nchose gamma\n/);
    await terminal.isBack();
  });

  it("picker takes a click, and keeps its release from the shell", async () => {
    await using terminal = picking();
    await terminal.shows(/gamma/);
    await until(() => terminal.state.mouse !== "none");
    await terminal.type("\x1b[<0;4;3M\x1b[<0;4;3m");
    await terminal.shows(/chose beta/);
    await terminal.isBack();
  });
});
