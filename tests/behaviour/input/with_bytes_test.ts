// @ts-nocheck: tests need no types
// What a program needs in order to pass keys on, or to do its own timing.

import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readEvents, readKey, readKeySync } from "@ttykit/termios";
import { encodeKey, formatKey, InputDecoder } from "@ttykit/termios/input";
import { openPty } from "@ttykit/termios/pty";
import fc from "fast-check";
import { RAW } from "../../support/reading.ts";
import { DEADLINE } from "../../support/session.ts";

const bytesOf = (text) => new TextEncoder().encode(text);
const textOf = ({ bytes }) => new TextDecoder().decode(bytes);
const EVENTS = [
  ...["a", "é", "\r", "\x1bx", "\x1b[1;5A", "\x1b[<0;1;2M", "\x1b[I"],
  ...["\x1b[200~a\x1b[Ab\x1b[201~", "\x1b]11;x\x07", "\x1b[?997;1n"],
];

describe("with bytes: true", () => {
  it("a decoder gives each event its bytes, however they are split", () => {
    const property = fc.property(
      fc.array(fc.constantFrom(...EVENTS)),
      fc.integer({ min: 1, max: 9 }),
      (sent, size) => {
        const decoder = new InputDecoder({ bytes: true });
        const all = bytesOf(sent.join(""));
        const events = [];
        for (let at = 0; at < all.length; at += size) {
          events.push(...decoder.push(all.subarray(at, at + size)));
        }
        assertEquals(events.map(textOf), sent);
      },
    );
    fc.assert(property, { seed: 1 });
  });

  it("so do the readers, and only then", async () => {
    using pty = openPty({ settings: { ...RAW.settings, icrnl: false } });
    const options = { fd: pty.slave, timeout: DEADLINE, bytes: true };
    await pty.write(`\x1bOA\x1b[Az${EVENTS.join("")}`);
    assertEquals(textOf(await readKey(options)), "\x1bOA");
    assertEquals(textOf(readKeySync(options)), "\x1b[A");
    assertEquals("bytes" in await readKey({ ...options, bytes: false }), false);
    const sent = [];
    for await (const event of readEvents({ ...options, theme: true })) {
      if (sent.push(textOf(event)) === EVENTS.length) break;
    }
    assertEquals(sent, EVENTS);
  });
});

describe("a decoder's pending", () => {
  it("says what a flush would cut short", () => {
    const PENDING = {
      "a": "nothing",
      "\x1b": "escape",
      "\x1b[": "escape",
      "\x1b[1;": "sequence",
      "\x1b[200~": "paste",
      "\x1b[200~a\x1b": "paste",
    };
    for (const [text, pending] of Object.entries(PENDING)) {
      const decoder = new InputDecoder();
      decoder.push(bytesOf(text));
      assertEquals(decoder.pending, pending, JSON.stringify(text));
      decoder.flush();
      assertEquals(decoder.pending, "nothing");
    }
  });
});

describe("encodeKey", () => {
  it("gives what decodes to the same shortcut", () => {
    for (
      const shortcut of [
        "a",
        "Enter",
        "Ctrl+c",
        "Alt+x",
        "Shift+Tab",
        "Ctrl+ArrowUp",
        "F5",
      ]
    ) {
      const events = new InputDecoder().push(bytesOf(encodeKey(shortcut)));
      assertEquals(events.map((event) => formatKey(event)), [shortcut]);
    }
  });

  it("refuses a key that has no bytes of its own", () => {
    assertThrows(
      () => encodeKey("shift+Enter"),
      RangeError,
      'encode "shift+Enter"',
    );
  });
});
