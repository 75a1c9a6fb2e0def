// @ts-nocheck: tests need no types
// Keys whose meaning depends on an option, or on the terminal.

import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { formatKey, readEvents, readKey } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import { program } from "../../support/environment.ts";
import { readText, write } from "../../support/libc.ts";
import { RAW } from "../../support/reading.ts";
import { Session, sleep } from "../../support/session.ts";

/** What the terminal was sent, and each event in `sent` as its shortcut and text. */
async function read(sent, options) {
  using pty = openPty(RAW);
  write(pty.master, `${sent.replaceAll("⎋", "\x1b")}.`);
  const events = [];
  for await (
    const event of readEvents({ fd: pty.slave, timeout: 60_000, ...options })
  ) {
    if (event.key === ".") break;
    events.push(
      `${event.type === "key" ? formatKey(event) : event.type} ${event.text}`,
    );
  }
  return { events, switched: readText(pty.master).replaceAll("\x1b", "⎋") };
}

describe("Alt in the kitty protocol", () => {
  it("gives the text if a Mac's Option key has made one", async () => {
    const { events } = await read("⎋[51;3;35u⎋[50;3;8364u⎋[55:47;4;92u", {});
    assertEquals(events, ["# #", "€ €", "\\ \\"]);
  });

  it("is a shortcut if the text is the key's own, or if there is none", async () => {
    const { events } = await read("⎋[97;3u⎋[97;3;97u⎋[97:65;4;65u⎋[97;67;65u");
    assertEquals(
      events.map((event) => event.split(" ")[0]),
      ["Alt+a", "Alt+a", "Alt+Shift+A", "Alt+a"],
    );
  });

  it("goes by the Latin letter on a layout of another script", async () => {
    const { events } = await read("⎋[1079::112;3u⎋[1079::112;3;1079u");
    assertEquals(events.map((event) => event.split(" ")[0]), [
      "Alt+p",
      "Alt+p",
    ]);
  });
});

describe("extendedKeys", () => {
  const on = { extendedKeys: true };
  // As kitty, xterm and tmux send each key.
  const KEYS = {
    "Shift+Enter ": "⎋[13;2u ⎋[27;2;13~ ⎋[13;2u",
    "Shift+A A": "A ⎋[27;2;65~ ⎋[65;2u",
    "Shift+É É": "É ⎋[27;2;201~ ⎋[201;2u",
    "/ /": "/ ⎋[27;2;47~ ⎋[47;2u",
    "Ctrl+c ": "⎋[99;69u ⎋[27;5;67~ ⎋[99;5u",
    "Ctrl+Shift+A ": "⎋[97:65;6u ⎋[27;6;65~ ⎋[65;6u",
    "Alt+! ": "⎋[49:33;4u ⎋[27;4;33~ ⎋[33;4u",
  };
  it("gives a key alike from kitty, xterm and tmux", async () => {
    for (const [expected, forms] of Object.entries(KEYS)) {
      const { events } = await read(forms.replaceAll(" ", ""), on);
      assertEquals(events, Array(3).fill(expected));
    }
    assertEquals((await read("⎋[27;2;32~", on)).events, ["Space  "]);
  });

  it("turns both protocols on and off, along with kitty's other flags", async () => {
    assertEquals((await read("", on)).switched, "⎋[>4;2m⎋[>5u⎋[<u⎋[>4m");
    assertEquals(
      (await read("", { ...on, kitty: 16 })).switched,
      "⎋[>4;2m⎋[>21u⎋[<u⎋[>4m",
    );
    assertThrows(
      () => readEvents({ extendedKeys: 1 }),
      TypeError,
      "extendedKeys",
    );
    assertThrows(() => readEvents({ theme: "dark" }), TypeError, "theme");
  });

  it("decodes the controls that tmux has encoded in a paste", async () => {
    const pasted = "⎋[200~a⎋[106;5ub⎋[27;5;109~⎋[105;5u⎋[1;5u⎋[201~";
    assertEquals((await read(pasted, { ...on, paste: true })).events, [
      "paste a\nb\r\t\x1b[1;5u",
    ]);
    assertEquals(
      (await read("⎋[200~a⎋[106;5ub⎋[201~", { paste: true })).events,
      ["paste a\x1b[106;5ub"],
    );
  });

  it("holds for a reader inside the loop", async () => {
    using pty = openPty(RAW);
    write(pty.master, "x\x1b[47;2u");
    const texts = [];
    for await (
      const _ of readEvents({ fd: pty.slave, timeout: 60_000, ...on })
    ) {
      texts.push((await readKey({ fd: pty.slave, timeout: 60_000 })).text);
      break;
    }
    assertEquals(texts, ["/"]);
  });
});

describe("a reader", () => {
  const CASES = {
    "xterm": ["\x1b[P", "F1"],
    "screen": ["\x1b[P", "F1"],
    "linux": ["\x1b[P\x1b[[A", "Pause F1"],
    "st-256color": [
      "\x1b[P\x1b[M\x1b[2K\x1b[4h\x1b[J\x1b[M q!\x1b\x1b[P\x1bOP",
      "Delete Ctrl+Delete Shift+Delete Insert Ctrl+End Alt+Delete F1",
    ],
  };
  it("gets st's keys that were typed during a query, and a lone Ctrl+Delete", async () => {
    await using session = new Session(program("input", "names", "asks"), {
      env: { TERM: "st" },
    });
    await session.expect("\x1b[c");
    await session.type("\x1b[4h\x1b[J\x1b[?6c\x1b[M");
    await session.expect("asked");
    await sleep(1000);
    await session.type("abc.");
    await session.expect("got Insert Ctrl+End Ctrl+Delete a b c.");
  });

  for (const [TERM, [sent, keys]] of Object.entries(CASES)) {
    it(`knows the keys of TERM=${TERM}`, async () => {
      await using session = new Session(program("input", "names"), {
        env: { TERM },
      });
      await session.shows("-icanon");
      await session.type(`${sent}.`);
      await session.expect(`got ${keys}.`);
      await session.endsRestored();
    });
  }
});
