// @ts-nocheck: tests need no types
// tests/platform/dialects_check.ts asks real terminals. Here @xterm/headless draws for those that
// print or obey a request that they do not know.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { connectTerminal } from "@ttykit/termios/portable";
import { terminalCapabilities } from "@ttykit/termios/query";
import xterm from "@xterm/headless";
import { PassThrough } from "node:stream";
import { DONE, terminal } from "../../support/asking.ts";
import { within } from "../../support/session.ts";

const NOTHING = {
  name: null,
  kittyKeyboard: false,
  synchronizedOutput: false,
  graphemeClusters: false,
  themeReports: false,
  trueColor: false,
  sixel: false,
  kittyGraphics: false,
};

/** What each faulty terminal makes of its input. */
const FAULTS = {
  none: (text) => text,
  "prints, as Terminal.app": (text) =>
    // deno-lint-ignore no-control-regex -- the requests
    text.replace(/\x1b\[\?\d+\$|\x1b[P_\\]/g, ""),
  "restores the cursor, as st": (text) => text.replace("\x1b[?u", "\x1b8"),
};

async function ask(fault, term) {
  const screen = new xterm.Terminal({
    rows: 5,
    cols: 80,
    allowProposedApi: true,
  });
  const draw = (text) => new Promise((done) => screen.write(text, done));
  await draw("\x1b7first\r\n$ ");
  const input = new PassThrough();
  screen.onData((reply) => input.write(reply));
  let roundTrips = 0;
  const write = (bytes) => {
    roundTrips++;
    return draw(FAULTS[fault](new TextDecoder().decode(bytes)));
  };
  using connected = connectTerminal({ input, output: { write }, term });
  const found = await within(connected.terminalCapabilities());
  const { active } = screen.buffer;
  const rows = [0, 1, 2].map((i) =>
    active.getLine(i).translateToString(true).trimEnd()
  );
  assertEquals([rows, active.cursorY, active.cursorX], [
    ["first", "$", ""],
    1,
    2,
  ]);
  screen.dispose();
  return { found, roundTrips };
}

describe("terminalCapabilities", () => {
  it("reads each feature from one round trip, and keeps the keys", async () => {
    using asked = terminal();
    const found = terminalCapabilities(asked.options);
    await asked.pty.expect("\x1b[c\x1b[c");
    await asked.pty.write(
      "a\x1b[1;1R\x1b[?0u\x1b[1;1R\x1bP>|best(1.0)\x1b\\b" +
        "\x1b[?2026;2$y\x1b[?2027;3$y\x1b[?2031;1$y\x1bP0+r524742\x1b\\\x1bP1+r5463\x1b\\" +
        "\x1b_Gi=31;OK\x1b\\\x1b[1;1R\x1b[?62;4;22c\x1b[?62;4;22cc",
    );
    const everything = Object.keys(NOTHING).map((name) => [name, true]);
    assertEquals(await within(found), {
      ...Object.fromEntries(everything),
      name: "best(1.0)",
    });
    assertEquals(await asked.eventsLeft(), ["a", "b", "c"]);
  });

  it("takes a refusal for false", async () => {
    using asked = terminal();
    const found = terminalCapabilities(asked.options);
    await asked.pty.expect("\x1b[c\x1b[c");
    await asked.pty.write(
      `\x1b[?2026;0$y\x1b[?2027;4$y\x1bP0+r\x1b\\\x1b_Gi=31;ENOTSUPPORTED:\x1b\\${DONE}${DONE}`,
    );
    assertEquals(await within(found), NOTHING);
  });

  it("is null if the terminal answers nothing", async () => {
    using asked = terminal();
    assertEquals(
      await terminalCapabilities({ ...asked.options, timeout: 20 }),
      null,
    );
  });

  it("asks @xterm/headless once", async () => {
    assertEquals(await ask("none"), {
      found: { ...NOTHING, synchronizedOutput: true },
      roundTrips: 1,
    });
  });

  for (const fault of Object.keys(FAULTS).slice(1)) {
    it(`repairs the screen of a terminal that ${fault}`, async () => {
      assertEquals((await ask(fault)).roundTrips, 2);
    });
  }

  it("spares a terminal that TERM gives away", async () => {
    assertEquals((await ask("restores the cursor, as st", "st")).roundTrips, 1);
    assertEquals((await ask("prints, as Terminal.app", "linux")).roundTrips, 1);
  });
});
