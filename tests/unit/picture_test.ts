// @ts-nocheck: tests need no types
// The picture of the alternate screen is pure, and is held here against an emulator.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { lastWords } from "../../src/ansi/last_words.ts";
import { Picture } from "../../src/ansi/picture.ts";
import { redrawText } from "../../src/ansi/redraw.ts";
import {
  drawing,
  makeUnique,
  newScreen,
  readableRows,
  SIZE,
} from "../support/generated_output.ts";

const ENTER = "\x1b[?1049h";
const DRIVER = { addsReturns: true, echoes: false };
const RUNS = {
  seed: 20261224,
  numRuns: Number(Deno.env.get("TERMIOS_RUNS") ?? 400),
};

const output = fc.array(drawing, { maxLength: 40, size: "max" })
  .map((pieces) => makeUnique()(pieces.join("")));

/** Returns the picture of `text`, which is written `size` bytes at a time. */
function pictureOf(
  text,
  { size = Infinity, driver = DRIVER, isError = true } = {},
) {
  const picture = new Picture(SIZE);
  const bytes = new TextEncoder().encode(text);
  for (let i = 0; i < bytes.length; i += size) {
    picture.draw(bytes.subarray(i, i + size), isError, driver);
  }
  return picture;
}

const rowsOf = ({ grid }) =>
  grid.rows.map(({ cells }) =>
    Array.from(cells, (cell) => cell?.text ?? " ").join("").trimEnd()
  );

/** Returns what an emulator shows after each of `texts`. It needs no timer between them. */
function emulate(...texts) {
  using screen = newScreen();
  const { _core: core, buffer } = screen.terminal;
  return texts.map((text) => {
    core._inputHandler.parse(text.replaceAll("\n", "\r\n"));
    const { cursorX, cursorY } = buffer.active;
    return { rows: readableRows(buffer.active), cursor: [cursorY, cursorX] };
  });
}

describe("a picture", () => {
  it("holds only what an emulator shows, wherever the cursor began", () => {
    fc.assert(
      fc.property(
        output,
        fc.nat(12),
        fc.integer({ min: 1, max: 9 }),
        (text, row, size) => {
          const [{ rows }] = emulate("\n".repeat(row) + ENTER + text);
          const held = rowsOf(pictureOf(text, { size })).join("").replaceAll(
            " ",
            "",
          );
          const shown = rows.join("");
          assertEquals([...held].filter((one) => !shown.includes(one)), []);
        },
      ),
      RUNS,
    );
  });

  it("that is complete is drawn again as it was, with its cursor", () => {
    let complete = 0;
    fc.assert(
      fc.property(output, (text) => {
        const picture = pictureOf(`\x1b[H${text}`);
        if (!picture.grid.isComplete || !picture.grid.isAnchored) return;
        complete++;
        const [before] = emulate(`${ENTER}\x1b[H${text}`);
        const [after] = emulate(ENTER + redrawText(picture));
        assertEquals(after, before);
      }),
      RUNS,
    );
    assert(complete > RUNS.numRuns / 2, `only ${complete} were complete`);
  });

  it("holds nothing after output whose effect is not known", () => {
    for (
      const unknown of [
        "\x1b[1;1;9;9$z",
        "\x1b[4h",
        "\x1b[?6h",
        "\x1bPq#0\x1b\\",
        "\x1b#8",
        "\u009b2J",
      ]
    ) {
      const picture = pictureOf(`\x1b[Hsecret\n${unknown}`);
      assertEquals([rowsOf(picture).join(""), picture.grid.isComplete], [
        "",
        false,
      ]);
    }
  });

  it("drops a line that the program may have erased after an echoed Enter", () => {
    const text = "\x1b[H\nsecret\x1b[A\x1b[2K";
    const driver = { ...DRIVER, echoes: true };
    assertEquals(rowsOf(pictureOf(text)).join(""), "secret");
    assertEquals(rowsOf(pictureOf(text, { driver })).join(""), "");
  });

  it("holds no overwritten text where the column or the scroll region is in doubt", () => {
    const CASES = [
      ["x", `${"¤".repeat(40)}\x1b[G¤\r`],
      ["", `\x1b[2;8r\x1b[9;1H${ENTER}¤\n¤\n＄`],
    ];
    for (const [before, pattern] of CASES) {
      const text = makeUnique()(pattern);
      const [{ rows }] = emulate(before + ENTER + text);
      const held = [
        ...rowsOf(pictureOf(ENTER + text)).join("").replaceAll(" ", ""),
      ];
      assertEquals(held.filter((one) => !rows.join("").includes(one)), []);
    }
  });

  it("keeps one cell small, however many marks it gets", () => {
    assertEquals(rowsOf(pictureOf(`e${"\u0301".repeat(9999)}`))[0].length, 12);
  });
});

describe("the last words", () => {
  const CASES = [
    ["a line\n", "stderr", 0, "a line\r\n"],
    ["a spinner", "stderr", 0, ""],
    ["no newline", "stderr", 1, "no newline\r\n"],
    ["a frame\n", "stdout", 0, ""],
    ["a frame\n", "stdout", 130, ""],
    ["a frame\n\x1b[5Ha status", "stdout", 1, "a frame\r\n"],
    ["an Error\n", "stdout", 0, "an Error\r\n"],
    [`${"x".repeat(90)}\n`, "stderr", 0, `${"x".repeat(90)}\r\n`],
  ];
  for (const [text, stream, code, expected] of CASES) {
    it(`of ${JSON.stringify(text.slice(0, 30))} on ${stream}, at code ${code}`, () => {
      const { grid } = pictureOf(`\x1b[H${text}`, {
        isError: stream === "stderr",
      });
      assertEquals(lastWords(grid.rows, code), expected);
    });
  }
});
