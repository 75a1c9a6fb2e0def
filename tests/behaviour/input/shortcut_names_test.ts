// @ts-nocheck: tests need no types
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { formatKey, matchesKey } from "@ttykit/termios";
import { decode } from "../../support/events.ts";

describe("a copy of a key event", () => {
  const KEYS = [
    ["\x1b[233;65u", "é"],
    ["\x1b[233;66u", "Shift+É"],
    ["\x1b[233:201;2u", "Shift+É"],
    ["\x1b[101;1;201u", "Shift+É"],
    ["\x1b[97;65u", "a"],
    ["É", "Shift+É"],
    ["\x1bЯ", "Alt+Shift+Я"],
    ["é", "é"],
  ];
  for (const detail of [false, true]) {
    it(`formats and matches as the event does (detail: ${detail})`, () => {
      for (const [bytes, shortcut] of KEYS) {
        const [event] = decode(bytes, Infinity, { detail });
        const copies = [{ ...event }, JSON.parse(JSON.stringify(event))];
        for (const one of [event, ...copies]) {
          assertEquals(formatKey(one), shortcut, bytes);
          assert(matchesKey(one, shortcut), bytes);
        }
      }
    });
  }
});

describe("the error for a misspelt shortcut", () => {
  it("gives the right spelling", () => {
    const SPELLINGS = {
      "esc": "Escape",
      "up": "ArrowUp",
      "Down": "ArrowDown",
      "ctrl-c": "ctrl+c",
      "Ctrl-C": "ctrl+c",
      "C-x": "ctrl+x",
      "^C": "ctrl+c",
      "<M-Left>": "alt+ArrowLeft",
      "ctrl + alt + del": "ctrl+alt+Delete",
      "cmd+k": "meta+k",
      "crtl+c": "ctrl+c",
      "shift-tab": "shift+Tab",
      "page_up": "PageUp",
      "arrow-left": "ArrowLeft",
      "return": "Enter",
      "Escpae": "Escape",
      "ctrl--": "ctrl+-",
    };
    for (const [wrong, right] of Object.entries(SPELLINGS)) {
      assertThrows(
        () => matchesKey(null, wrong),
        RangeError,
        `Did you mean "${right}"?`,
      );
      assertEquals(matchesKey(null, right), false);
    }
  });

  it("gives examples where there is no good guess", () => {
    for (const wrong of ["banana", "constructor", "", "ctrl+", "q+w"]) {
      assertThrows(() => matchesKey(null, wrong), RangeError, "Write it like");
    }
  });
});
