// @ts-nocheck: tests need no types
// What guardTerminal makes of output is pure, and is held here against an emulator.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import xterm from "@xterm/headless";
import fc from "fast-check";
import { ScreenState } from "../../src/ansi/screen_state.ts";
import { shorten } from "../../src/ansi/shorten.ts";
import { switchesNothing } from "../../src/ansi/switches_nothing.ts";
import { Scanner } from "../../src/ansi/scanner.ts";
import { watchState } from "../support/screen_state.ts";

function follow(text, size = Infinity) {
  const [scanner, state] = [new Scanner("output"), new ScreenState(() => 24)];
  const bytes = new TextEncoder().encode(text);
  for (let i = 0; i < bytes.length; i += size) {
    scanner.scan(bytes.subarray(i, i + size), state);
  }
  return { undo: state.undo("").join(""), redo: state.redo("").join("") };
}

const MODES = [
  1,
  7,
  25,
  66,
  9,
  1000,
  1002,
  1003,
  1004,
  1006,
  2004,
  2026,
  2031,
  2048,
];
const SGR =
  "|0|1|2|3|4|4:3|4:0|7|9|22|23|24|27|29|31|39|42|49|95|103|53|55|38;5;200|48;2;1;0;39|38:2::9:8:7|48:5:0"
    .split("|");
const csi = (body) => `\x1b[${body}`;

const token = fc.oneof(
  fc.tuple(
    fc.array(fc.constantFrom(...MODES), { minLength: 1, maxLength: 3 }),
    fc.constantFrom("h", "l"),
  )
    .map(([modes, final]) => csi(`?${modes.join(";")}${final}`)),
  fc.constantFrom("?47h", "?47l", "?1047h", "?1047l", "?1049h", "?1049l").map(
    csi,
  ),
  fc.array(fc.constantFrom(...SGR), { minLength: 1, maxLength: 3 })
    .map((codes) => csi(`${codes.join(";")}m`)),
  fc.constantFrom(
    ">1u",
    ">11u",
    "<u",
    "<2u",
    ">4;2m",
    ">4m",
    "4 q",
    "0 q",
    "2;20r",
    "r",
    "1;24r",
  ).map(csi),
  fc.constantFrom(
    "\x1b=",
    "\x1b>",
    "\x1b7",
    "\x1b8",
    "text é😀\r\n",
    csi("2J"),
    csi("3;4H"),
    "\x1b(B",
  ),
  // None of these switches anything.
  fc.constantFrom(
    "\x1b]0;[?25l\x07",
    "\x1b]8;;a[?1049h\x1b\\",
    "\x1bP+q[?1000h\x1b\\",
    csi("?25\x18l"),
    csi("?1049$p"),
    csi("25l"),
    csi("?25"),
  ),
  fc.constant(csi("?2\r5l")),
);

describe("the state that output leaves", () => {
  it("is undone and redone as an emulator sees it, however writes cut it", async () => {
    const output = fc.array(token, { maxLength: 25, size: "max" });
    await fc.assert(
      fc.asyncProperty(
        output,
        fc.integer({ min: 1, max: 9 }),
        async (tokens, size) => {
          const terminal = new xterm.Terminal({ allowProposedApi: true });
          const read = watchState(terminal);
          const after = (text) =>
            new Promise((parsed) => terminal.write(text, () => parsed(read())));
          const { undo, redo } = follow(tokens.join(""), size);
          assertEquals({ undo, redo }, follow(tokens.join("")));
          const [clean, left] = [read(), await after(tokens.join(""))];
          read.faults.length = 0;
          assertEquals(await after(undo), clean);
          assertEquals(read.faults, []);
          // Whether the screens share a scroll region differs between terminals.
          const comparable = ({ region: _, ...state }) => state;
          assertEquals(
            comparable(await after(redo)),
            comparable({ ...left, synchronizedOutputMode: false }),
          );
          assertEquals(follow(tokens.join("") + undo).undo, "");
          terminal.dispose();
        },
      ),
      { seed: 20261221, numRuns: 200 },
    );
  });

  it("is the same once the middle of a frame is left out", () => {
    const cell = fc.constantFrom(...SGR, "38;2;1;2;3", "48;5;9").map((code) =>
      csi(`${code}mx`)
    );
    const part = fc.oneof({ weight: 12, arbitrary: cell }, {
      weight: 1,
      arbitrary: token,
    });
    let shortened = 0;
    fc.assert(
      fc.property(
        fc.array(part, { maxLength: 30, size: "max" }),
        fc.nat(50),
        (parts, margin) => {
          const [text, short] = [
            parts.join(""),
            shorten(parts.join(""), margin),
          ];
          shortened += short.length < text.length;
          for (const after of ["", "\x1b8"]) {
            assertEquals(
              follow(short + after),
              follow(text + after),
            );
          }
        },
      ),
      { seed: 20261221, numRuns: 5000 },
    );
    assert(shortened > 200, `only ${shortened} were shortened`);
  });

  it("is the same after a write that is said to switch nothing", () => {
    const colours = fc.constantFrom(...SGR).map((code) => csi(`${code}mx`));
    const write = fc.array(fc.oneof(colours, token), { maxLength: 3 });
    let passedOver = 0;
    fc.assert(
      fc.property(fc.array(colours, { maxLength: 2 }), write, (old, parts) => {
        const [before, text] = [old.join(""), parts.join("")];
        const state = new ScreenState(() => 24);
        new Scanner("output").scan(new TextEncoder().encode(before), state);
        if (!switchesNothing(text, state.pen)) return;
        passedOver += text !== "";
        assertEquals(follow(`${before}${text}25l`), follow(before));
      }),
      { seed: 20261224, numRuns: 3000 },
    );
    assert(passedOver > 100, `only ${passedOver} were passed over`);
  });

  it("is nothing after a reset, or within tmux's passthrough", () => {
    const dirty = "\x1b[?25l\x1b[31m\x1b[2;9r\x1b=";
    for (
      const text of [
        `${dirty}\x1b[?1049;1000h\x1b[>1u\x1bc`,
        `${dirty}\x1b[!p`,
        "\x1bPtmux;\x1b\x1b[?1049h\x1b\\",
        "\x1b[=5u\x1b[=5;3u",
        "\x1b[?1000s\x1b[?1000h\x1b[?1000r",
      ]
    ) {
      assertEquals(
        follow(text, 1),
        { undo: "", redo: "" },
        JSON.stringify(text),
      );
    }
  });

  it("has its scroll region again, with the cursor left where it is", () => {
    assertEquals(follow("\x1b[2;20r"), {
      undo: "\x1b7\x1b[r\x1b8",
      redo: "\x1b7\x1b[2;20r\x1b8",
    });
  });
});
