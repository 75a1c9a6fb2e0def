// @ts-nocheck: tests need no types
// Keys, queries and the guard on the Linux console and on a slow serial terminal.

import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { formatKey, rawMode, readEvents } from "@ttykit/termios";
import {
  cursorPosition,
  kittyFlags,
  terminalCapabilities,
  terminalColors,
} from "@ttykit/termios/query";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { program } from "../../support/environment.ts";
import { snapshot } from "../../support/judges.ts";
import { open, write } from "../../support/libc.ts";
import { inShell, within } from "../../support/session.ts";
import { device, qemu, SLOW, timeout } from "./lines.ts";

describe("on the Linux console", () => {
  const fd = open("/dev/tty1");
  /** The cursor's place, and every cell with its attributes. */
  const screen = () => [...readFileSync("/dev/vcsa1")];

  it("typed keys have their names", async () => {
    const KEYS = {
      a: "a",
      "shift-a": "Shift+A",
      "ctrl-c": "Ctrl+c",
      "alt-x": "Alt+x",
      ret: "Enter",
      backspace: "Backspace",
      up: "ArrowUp",
      home: "Home",
      end: "End",
      insert: "Insert",
      delete: "Delete",
      pgdn: "PageDown",
      f1: "F1",
      f5: "F5",
      f12: "F12",
      kp_5: "Clear",
      pause: "Pause",
      esc: "Escape",
    };
    const before = [snapshot("/dev/tty1"), screen()];
    {
      using _mode = rawMode({ fd });
      const events = readEvents({
        fd,
        timeout,
        extendedKeys: true,
        theme: true,
        escapeTimeout: 500,
      });
      for (const [key, name] of Object.entries(KEYS)) {
        // A key that is held for long would repeat.
        const [{ value }] = await Promise.all([
          events.next(),
          qemu(`sendkey ${key} 1`),
        ]);
        assertEquals(formatKey(value), name);
      }
      await events.return();
    }
    assertEquals([snapshot("/dev/tty1"), screen()], before);
  });

  it("queries leave the screen as it was", async () => {
    write(fd, "\x1b[3;5H");
    const [before, options] = [screen(), { fd, timeout }];
    assertEquals(
      [
        await kittyFlags(options),
        await terminalColors(options),
        await cursorPosition(options),
      ],
      [null, { foreground: null, background: null }, { row: 3, column: 5 }],
    );
    const found = Object.values(await terminalCapabilities(options));
    assertEquals(found.filter(Boolean), []);
    assertEquals(screen(), before);
  });
});

describe("on a slow line, the guard", () => {
  for (
    const [ending, expected] of [["SIGTERM", [null, "SIGTERM"]], ["exit", [
      3,
      null,
    ]]]
  ) {
    it(`waits behind a screenful, and gives everything back (${ending})`, async () => {
      using terminal = device(SLOW);
      const before = snapshot(SLOW.path);
      const [command, ...args] = inShell(
        `exec setsid -c "$@" <>${SLOW.path} >/dev/null 2>&1`,
        program("faults", "slowLine", "libc.so.6", ending),
      );
      const ended = once(spawn(command, args, { stdio: "ignore" }), "exit");
      await terminal.hears("\x1b[c");
      terminal.say("\x1b[<35;1;1M\x1b[?6c");
      assertEquals(await within(ended), expected);
      assertMatch(
        terminal.poll().replaceAll("\x1b", "⎋"),
        /\?1049h.*x{1920}.*\?1000l.*\?1049l⎋\[0m⎋\[c$/,
      );
      assertEquals(snapshot(SLOW.path), before);
    });
  }
});
