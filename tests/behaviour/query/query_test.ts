// @ts-nocheck: tests need no types
import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readKey, readKeys } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import {
  cursorPosition,
  kittyFlags,
  query,
  terminalColors,
} from "@ttykit/termios/query";
import { DONE } from "../../support/asking.ts";
import { Emulator } from "../../support/emulator.ts";
import { cannotSpawn, itUnless, program } from "../../support/environment.ts";
import { brief } from "../../support/events.ts";
import { snapshot } from "../../support/judges.ts";
import { bytesOf, readText, write } from "../../support/libc.ts";
import { key, RAW } from "../../support/reading.ts";
import { sleep, within } from "../../support/session.ts";

/** The keys up to a full stop. */
async function keysLeft(fd) {
  const keys = [];
  for await (const event of readKeys({ fd, timeout: 60_000 })) {
    if (event.key === ".") return keys;
    keys.push(brief(event));
  }
}

/** Sends `text` a byte at a time. */
async function trickle(fd, text) {
  for (const byte of bytesOf(text)) {
    write(fd, [byte]);
    await sleep(1);
  }
}

describe("a query", () => {
  for (const delay of [0, 150]) {
    itUnless(cannotSpawn)(
      `gets a real emulator's answers, several at once and unechoed (${delay} ms)`,
      async () => {
        await using terminal = new Emulator(program("screen", "asks"), {
          delay,
        });
        await terminal.isBack();
        assertEquals(
          JSON.parse(
            terminal.text.split("status")[0].replace(/before|\n/g, ""),
          ),
          [
            { row: 2, column: 1 },
            null,
            { foreground: null, background: null },
            [[...bytesOf("\x1b[0n")]],
          ],
        );
      },
    );
  }

  it("reads colours of any precision and kitty's flags, and restores", async () => {
    using pty = openPty();
    const [fd, before] = [pty.slave, snapshot(pty.path)];
    const patient = { fd, timeout: 60_000 };
    const answers = Promise.all([
      terminalColors(patient),
      kittyFlags(patient),
      query("\x1b[c", patient),
    ]);
    assertEquals(
      readText(pty.master),
      "\x1b]10;?\x1b\\\x1b]11;?\x1b\\\x1b[c\x1b[6n\x1b[?u\x1b[6n\x1b[c\x1b[c\x1b[c",
    );
    await trickle(
      pty.master,
      `\x1b]10;rgb:ffff/8080/0000\x1b\\\x1b]11;rgb:f/80/333\x07${DONE}\x1b[?5u${DONE}${DONE}${DONE}`,
    );
    assertEquals(await answers, [
      {
        foreground: { red: 255, green: 128, blue: 0 },
        background: { red: 255, green: 128, blue: 51 },
      },
      5,
      [bytesOf(DONE)],
    ]);
    assertEquals([snapshot(pty.path), readText(pty.master)], [before, ""]);
  });

  it("that is not supported ends with the round trip, and an unanswered one at its timeout", async () => {
    using pty = openPty();
    const unsupported = query("\x1b[?u", { fd: pty.slave, timeout: Infinity });
    write(pty.master, DONE);
    assertEquals(await within(unsupported), []);
    assertEquals(
      await within(query("\x1b[?u", { fd: pty.slave, timeout: 20 })),
      null,
    );
  });

  const CASES = [
    [`a\x1b[Ab\x1b[1;5Rc${DONE}d`, 5, ["a", "ArrowUp", "b", "c", "d"]],
    [`\x1b[1;2Ra\x1b[1;5Rb${DONE}`, 5, ["shift+F3", "a", "b"]],
    [`\x1b[1;2Ra\x1b[1;40R${DONE}`, 40, ["shift+F3", "a"]],
    [`\x1b\x1b[1;3R${DONE}x`, 3, ["Escape", "x"]],
    [`\x1b]\x1b[1;1Ré${DONE}`, 1, ["alt+]", "é"]],
  ];
  for (const [sent, column, keys] of CASES) {
    it(`on row 1 leaves the keys around its reply in order (${keys})`, async () => {
      for (const isStreaming of [false, true]) {
        using pty = openPty(RAW);
        const position = cursorPosition({ fd: pty.slave, timeout: 60_000 });
        const streamed = isStreaming && keysLeft(pty.slave);
        if (isStreaming) await trickle(pty.master, `${sent}.`);
        else write(pty.master, `${sent}.`);
        assertEquals(await position, { row: 1, column });
        assertEquals(await (streamed || keysLeft(pty.slave)), keys);
      }
    });
  }

  it("leaves what is typed after its reply with the terminal", async () => {
    using pty = openPty(RAW);
    const position = cursorPosition({ fd: pty.slave });
    write(pty.master, `\x1b[3;4R${DONE}rest`);
    assertEquals([await position, readText(pty.slave)], [
      { row: 3, column: 4 },
      "rest",
    ]);
  });

  it("keeps a late reply from the keys and from the next query", async () => {
    using pty = openPty(RAW);
    const fd = pty.slave;
    assertEquals(await cursorPosition({ fd, timeout: 10 }), null);
    write(pty.master, `\x1b[1;2R${DONE}k`);
    assertEquals(await key(fd), "k");
    assertEquals(await cursorPosition({ fd, timeout: 10 }), null);
    const next = cursorPosition({ fd });
    write(pty.master, `\x1b[1;2R${DONE}\x1b[7;8R${DONE}`);
    assertEquals([await next, await readKey({ fd, timeout: 20 })], [{
      row: 7,
      column: 8,
    }, null]);
  });

  it("is still answered after a reply was lost", async () => {
    using pty = openPty(RAW);
    assertEquals(await kittyFlags({ fd: pty.slave, timeout: 0 }), null);
    const position = cursorPosition({ fd: pty.slave, timeout: 1000 });
    write(pty.master, `\x1b[7;8R${DONE}`);
    assertEquals(await position, { row: 7, column: 8 });
  });

  it("can be aborted, and refuses bad input", async () => {
    using pty = openPty();
    const [fd, before] = [pty.slave, snapshot(pty.path)];
    const controller = new AbortController();
    const pending = cursorPosition({ fd, signal: controller.signal });
    controller.abort(new SyntaxError("enough"));
    await assertRejects(() => pending, SyntaxError, "enough");
    await assertRejects(() => query(6, { fd }), TypeError, "request");
    await assertRejects(
      () => kittyFlags({ fd, timeout: -1 }),
      RangeError,
      "timeout",
    );
    await assertRejects(
      () => kittyFlags({ fd, guard: "none" }),
      TypeError,
      "guard",
    );
    assertEquals(snapshot(pty.path), before);
  });
});
