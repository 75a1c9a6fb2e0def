// @ts-nocheck: tests need no types
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { formatKey, matchesKey, readEvents, readKeys } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import fc from "fast-check";
import { decode } from "../../support/events.ts";
import { readText, write } from "../../support/libc.ts";
import { collect, key, RAW } from "../../support/reading.ts";

const eventOf = (sent, options?) =>
  decode(sent.replaceAll("⎋", "\x1b"), Infinity, options)[0];
const DETAIL = { detail: true };

describe("under the kitty protocol", () => {
  it("text is what the user typed", () => {
    const texts = {
      "⎋[97;65u": "A",
      "⎋[97:65;66u": "a",
      "⎋[233;2u": "É",
      "⎋[1089;65u": "С",
      "⎋[223;2u": "ß",
      "⎋[49;65u": "1",
      "⎋[49;2u": "",
      "⎋[49;2;33u": "!",
      "⎋[49:33;2u": "!",
      "⎋[33;2u": "!",
      "⎋[27;2;49~": "1",
      "⎋[32;2u": " ",
      "⎋[97;17u": "",
      "⎋[97;17;97u": "",
      "⎋[57344u": "",
    };
    for (const [sent, text] of Object.entries(texts)) {
      assertEquals(eventOf(sent).text, text, sent);
    }
  });

  it("alternate keys are asked for, and text along with all keys", async () => {
    for (const [kitty, flags] of [[true, 5], [3, 7], [8, 28]]) {
      using pty = openPty();
      const events = readEvents({ fd: pty.slave, kitty });
      events.next();
      assertEquals(readText(pty.master), `\x1b[>${flags}u`);
      write(pty.master, "\x1b[?62c");
      await events.return();
    }
  });
});

describe("detail", () => {
  it("adds what the terminal says, and nothing without it", () => {
    const added = (sent, options?) =>
      Object.fromEntries(
        Object.entries(eventOf(sent, options)).slice(8).filter(([, value]) =>
          value
        ),
      );
    assertEquals(
      [
        "⎋[1089::99;209u",
        "⎋[57399u",
        "⎋[57442u",
        "⎋[57448u",
        "⎋Op",
        "⎋[1;65A",
        "a",
      ]
        .map((sent) => added(sent, DETAIL)),
      [
        { capsLock: true, numLock: true, hyperKey: true, baseKey: "c" },
        { location: "numpad" },
        { location: "left" },
        { location: "right" },
        { location: "numpad" },
        { capsLock: true },
        {},
      ],
    );
    assertEquals(
      Object.keys(eventOf("⎋[57399::99;209u")),
      Object.keys(eventOf("a")),
    );
  });

  for (
    const [name, options] of [["cbreak", {}], ["raw", {
      settings: { ...RAW.settings, icrnl: false },
    }]]
  ) {
    it(`tells Ctrl+j and Ctrl+h from Enter and Backspace in ${name} mode`, async () => {
      using pty = openPty(options);
      const keys = collect(
        readKeys({ fd: pty.slave, timeout: 200, detail: true }),
      );
      write(pty.master, "\r\n\x7f\x08\x1b\r");
      assertEquals((await keys).map(formatKey), [
        "Enter",
        "Ctrl+j",
        "Backspace",
        "Ctrl+h",
        "Alt+Enter",
      ]);
    });
  }

  it("keeps an Enter that is typed ahead, both for it and for the next program", async () => {
    using pty = openPty();
    write(pty.master, "\r");
    assertEquals(readText(pty.master, 2), "\r\n");
    assertEquals(await key(pty.slave, DETAIL), "Enter");
    const first = key(pty.slave, DETAIL);
    write(pty.master, "xls\r");
    assertEquals([await first, readText(pty.slave)], ["x", "ls\n"]);
  });
});

describe("a shortcut", () => {
  // The shortcut, then each way in which terminals send it.
  const SAME = [
    ["q", "q", "⎋[113u", "⎋[113;65u", "⎋[113;65;81u", "⎋[113;1:2u"],
    ["Q", "Q", "⎋[113:81;2u", "⎋[113:81;66;113u"],
    ["é", "é", "⎋[233;65u"],
    ["É", "É", "⎋[233:201;2u"],
    ["?", "?", "⎋[47:63;2u", "⎋[27;2;63~"],
    [
      "ctrl+c",
      "\x03",
      "⎋[99;5u",
      "⎋[99;69u",
      "⎋[99;133u",
      "⎋[1089::99;5u",
      "⎋[27;5;99~",
    ],
    ["ctrl+shift+c", "⎋[99:67;6u", "⎋[99;70u"],
    ["alt+a", "⎋a", "⎋[97;3u", "⎋[97;67u"],
    ["alt+A", "⎋A", "⎋[97:65;4u"],
    ["Tab", "\t", "⎋[9u"],
    ["shift+Tab", "⎋[Z", "⎋[9;2u"],
    ["Space", " ", "⎋[32u"],
    ["ctrl+Space", "\0", "⎋[32;5u", "⎋[50:64;6u"],
    ["ctrl+/", "\x1f", "⎋[47;5u"],
    ["ctrl++", "⎋[61:43;6u", "⎋[57413;5u"],
    ["+", "+"],
    ["1", "1", "⎋[38:49;2;49u", "⎋[57400;129u"],
    ["Enter", "\r", "⎋[13u", "⎋[57414u"],
  ];
  it("matches alike with and without the protocol, and matches nothing else", () => {
    for (const [shortcut, ...ways] of SAME) {
      for (const sent of ways) {
        const event = eventOf(sent);
        const matching = SAME.map(([name]) => name).filter((name) =>
          matchesKey(event, name)
        );
        assertEquals(matching, [shortcut], sent);
      }
    }
    assert(matchesKey(eventOf("\x03"), "x", "Ctrl+C"));
    assert(
      matchesKey(eventOf("Q"), "shift+q") &&
        matchesKey(eventOf("?"), "shift+?"),
    );
    assert(!matchesKey(eventOf("1"), "shift+1"));
  });

  it("does not match a release, another event or null", () => {
    for (
      const event of [eventOf("⎋[113;1:3u"), eventOf("⎋[200~q⎋[201~"), null]
    ) {
      assertEquals(matchesKey(event, "q"), false);
    }
  });

  it("that is misspelt is named in an error, whatever the event", () => {
    assertThrows(
      () => matchesKey(null, "ctl+c"),
      RangeError,
      'no modifier "ctl"',
    );
    assertThrows(
      () => matchesKey(eventOf("q"), "q", "Entr"),
      RangeError,
      'no key "Entr"',
    );
    assertThrows(() => matchesKey(null, "ctrl+"), RangeError, 'no key ""');
    assertThrows(() => matchesKey(null, 3), TypeError, "shortcut");
    assertThrows(() => formatKey(null), TypeError, "event");
  });

  it("from formatKey matches its event, for every key", () => {
    assertEquals(formatKey(eventOf("⎋[1;5C")), "Ctrl+ArrowRight");
    const code = fc.oneof(
      fc.nat(0x24f),
      fc.integer({ min: 57344, max: 57460 }),
      fc.nat(0x1ffff),
    );
    const modifiers = fc.integer({ min: 1, max: 256 });
    const sent = fc.oneof(
      fc.tuple(code, code, code, modifiers, code).map(([a, b, c, m, t]) =>
        `⎋[${a}:${b}:${c};${m};${t}:${t}u`
      ),
      fc.tuple(code, modifiers).map(([a, m]) => `⎋[${a};${m}u`),
      fc.tuple(fc.nat(35), modifiers, fc.constantFrom(..."~ABEFHPZ")).map((
        [n, m, end],
      ) => `⎋[${n};${m}${end}`),
      fc.string({ unit: "binary", minLength: 1, maxLength: 1 }).chain((text) =>
        fc.constantFrom(text, `⎋${text}`)
      ),
    );
    fc.assert(
      fc.property(sent, fc.boolean(), (text, detail) => {
        const event = eventOf(text, { detail });
        fc.pre(event.type === "key");
        assert(matchesKey(event, formatKey(event)), formatKey(event));
      }),
      { seed: 12, numRuns: 10_000 },
    );
  });
});
