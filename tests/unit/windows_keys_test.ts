// @ts-nocheck: tests need no types
// The translator of the console's key records is pure, so it is tested on any OS.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { KeyTranslator } from "../../ffi/windows/keys.ts";
import { brief, decode } from "../support/events.ts";
import * as R from "../platform/windows/records.ts";

function eventsOf(records, size = Infinity) {
  const [translator, bytes] = [new KeyTranslator(), []];
  for (let i = 0; i < records.length; i += size) {
    bytes.push(...translator.translate(records.slice(i, i + size)));
  }
  return decode(Uint8Array.from(bytes)).map(brief);
}

const namedKey = fc.record({
  name: fc.constantFrom(...Object.keys(R.NAMED)),
  ctrl: fc.constantFrom(0, R.CTRL, R.RIGHT_CTRL),
  alt: fc.constantFrom(0, R.ALT, R.RIGHT_ALT),
  shift: fc.constantFrom(0, R.SHIFT),
  locks: fc.constantFrom(0, R.NUM_LOCK),
}).map(({ name, locks, ...held }) => [
  R.named(name, held.ctrl | held.alt | held.shift | locks),
  [...["ctrl", "alt", "shift"].filter((one) => held[one]), name].join("+"),
]);

const character = fc.tuple(
  fc.oneof(
    fc.integer({ min: 0x4e00, max: 0x9fa5 }),
    fc.integer({ min: 0x1f600, max: 0x1f64f }),
  ),
  fc.constantFrom(R.typed, R.vt),
).map(([code, how]) => [
  how(String.fromCodePoint(code)),
  String.fromCodePoint(code),
]);

describe("the console's key records", () => {
  it("become the events of the same keys on xterm, however reads cut them", () => {
    const key = fc.oneof(namedKey, character, fc.constantFrom(...R.SAMPLES));
    fc.assert(
      fc.property(
        fc.array(key),
        fc.integer({ min: 1, max: 5 }),
        (keys, size) =>
          assertEquals(
            eventsOf(keys.flatMap(([records]) => records), size),
            keys.flatMap(([, ...events]) => events),
          ),
      ),
      { seed: 20261221, numRuns: 500 },
    );
  });

  it("give a replacement for half a character, and keep the next key", () => {
    assertEquals(eventsOf(R.typed("\ud83da\ude00b"), 1), ["�", "a", "�", "b"]);
  });

  it("give xterm's bytes for the keys that have no sequence", () => {
    const bytesOf = (...args) =>
      new TextDecoder().decode(
        new KeyTranslator().translate(R.stroke(...args)),
      );
    assertEquals([
      bytesOf(0x1b, "\x1b"),
      bytesOf(0x08, "\x7f", R.CTRL),
      bytesOf(0x08, "\b", R.ALT),
      bytesOf(0x0d, "\r", R.ALT),
      bytesOf(0x0d, "\r", R.SHIFT),
      bytesOf(0x09, "", R.CTRL),
      bytesOf(0xbf, "", R.CTRL),
      bytesOf(0x10, "", R.SHIFT),
    ], ["\x1b", "\b", "\x1b\x7f", "\x1b\r", "\r", "\t", "\x1f", ""]);
  });
});
