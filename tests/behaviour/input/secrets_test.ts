// @ts-nocheck: tests need no types
// A password is never shown, changed or handed to the shell.

import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  readBytes,
  readEvents,
  readKey,
  readPassword,
  TermiosError,
} from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import xterm from "@xterm/headless";
import { Emulator } from "../../support/emulator.ts";
import { program } from "../../support/environment.ts";
import { snapshot } from "../../support/judges.ts";
import { bytesOf, readText, write } from "../../support/libc.ts";
import { key, RAW } from "../../support/reading.ts";
import { DEADLINE, sleep, until, within } from "../../support/session.ts";

const pasted = (text) => `\x1b[200~${text}\x1b[201~`;

function ask(pty, keys, options = {}) {
  const answer = readPassword("", {
    fd: pty.slave,
    timeout: DEADLINE,
    ...options,
  });
  write(pty.master, keys);
  return answer;
}

describe("several lines pasted at a password prompt", () => {
  const LINES = pasted("one\rtouch two\rthree\r");

  it("never reach the shell, while keys typed after them do", async () => {
    await using terminal = new Emulator(program("input", "password", "", ""), {
      env: { TERM: "xterm" },
    });
    await terminal.shows(/Secret:/);
    await terminal.type(`${LINES}ahead `);
    await terminal.shows(/got \["one"\]/);
    await terminal.isBack("ahead ");
  });

  it("are read to their end, even if that is long or comes late", async () => {
    using pty = openPty(RAW);
    const answer = ask(pty, "\x1b[200~one\rtwo");
    await sleep(100);
    await within(pty.write(`${"x".repeat(100_000)}\x1b[201~after`));
    assertEquals([await answer, readText(pty.slave)], ["one", "after"]);
  });

  it("answer the next prompts", async () => {
    for (const icrnl of [true, false]) {
      using pty = openPty({ settings: { icrnl } });
      const answers = [await ask(pty, pasted("one\r\ntwo\r\nthree\r\n"))];
      answers.push(await ask(pty, ""), await ask(pty, ""));
      assertEquals(answers, ["one", "two", "three"]);
      assertEquals(await key(pty.slave, { timeout: 20 }), "null");
    }
  });

  it("go to the next reader, as a paste if it takes those", async () => {
    const first = async (stream) => {
      for await (const item of stream) return item;
    };
    const rest = "touch two\nthree\n";
    const READS = [
      [(fd) => first(readEvents({ fd })), { type: "paste", text: rest }],
      [(fd) => first(readBytes({ fd })), bytesOf(rest)],
      [(fd) => key(fd), "t"],
    ];
    for (const [read, expected] of READS) {
      using pty = openPty();
      assertEquals(await ask(pty, LINES), "one");
      assertEquals(await within(read(pty.slave)), expected);
    }
  });
});

describe("a password that is not UTF-8", () => {
  const latin1 = (text) => [...text].map((one) => one.charCodeAt(0));

  for (const line of ["caf\xe9", "\xff", "a\xe2\x82b", pasted("\xe9t\xe9")]) {
    it(`is consumed and refused: ${JSON.stringify(line)}`, async () => {
      using pty = openPty();
      const before = snapshot(pty.path);
      const error = await assertRejects(
        () => ask(pty, latin1(`${line}\rnext\r`)),
        TermiosError,
        "not valid UTF-8",
      );
      assertEquals(
        [error.code, snapshot(pty.path), await ask(pty, "")],
        ["EILSEQ", before, "next"],
      );
    });
  }

  it("is accepted once the invalid byte has been erased", async () => {
    using pty = openPty();
    assertEquals(await ask(pty, latin1("caf\xe9\x7fe\r")), "cafe");
  });

  it("is not confused with valid characters that look like it", async () => {
    using pty = openPty();
    assertEquals(await ask(pty, "a\ufffd\u0085b\r"), "a\ufffd\u0085b");
  });
});

describe("masks that wrap", () => {
  /** Types each of `steps`, and waits until the rows of a screen of 20 columns are as it says. */
  async function check({ prompt = "Secret: ", mask = "*", rows = 8 }, steps) {
    using pty = openPty({ size: { rows, columns: 20 } });
    const screen = new xterm.Terminal({
      rows,
      cols: 20,
      allowProposedApi: true,
    });
    const shown = async () => {
      await new Promise((done) => screen.write(readText(pty.master), done));
      const { active } = screen.buffer;
      return Array.from(
        { length: rows },
        (_, i) =>
          active.getLine(active.baseY + i).translateToString().trimEnd(),
      ).join("|").replace(/\|+$/, "");
    };
    write(pty.slave, "above\n");
    const answer = readPassword(prompt, { fd: pty.slave, mask });
    for (const [keys, expected] of steps) {
      write(pty.master, keys);
      let last;
      await until(
        async () => (last = await shown()) === expected,
        () => `${expected}, and got ${last}`,
      );
    }
    write(pty.master, "\r");
    await within(answer);
    screen.dispose();
  }
  const stars = (count) => "*".repeat(count);
  const FULL = `above|Secret: ${stars(12)}|${stars(20)}|${stars(13)}`;

  it("are all erased by Ctrl-U", () =>
    check({}, [
      ["x".repeat(45), FULL],
      ["\x15", "above|Secret:"],
      ["ab", "above|Secret: **"],
    ]));

  it("are erased one by one, across each row's end", () => {
    const rowsOf = (count) =>
      `above|${`Secret: ${stars(count)}`.match(/.{1,20}/g).join("|")}`
        .trimEnd();
    const erasing = Array.from(
      { length: 45 },
      (_, i) => ["\x7f", rowsOf(44 - i)],
    );
    return check({}, [
      ["x".repeat(45), FULL],
      ...erasing,
      ["x".repeat(12), rowsOf(12)],
      ["\x7f", rowsOf(11)],
      ["xx", rowsOf(13)],
    ]);
  });

  it("are erased behind a prompt with colours, wide characters and several lines", () =>
    check({ prompt: "Key\n\x1b[1m密码\x1b[0m:\t" }, [
      ["x".repeat(14), `above|Key|密码:   ${stars(12)}|**`],
      ["\x7f".repeat(3), `above|Key|密码:   ${stars(11)}`],
    ]));

  it("are erased if each is two columns wide", () =>
    check({ prompt: "Secret:", mask: "＊" }, [
      ["x".repeat(8), `above|Secret:${"＊".repeat(6)}|＊＊`],
      ["\x7f".repeat(3), `above|Secret:${"＊".repeat(5)}`],
    ]));

  it("give way to the prompt again, if that has scrolled off", () =>
    check({ rows: 3 }, [
      ["x".repeat(100), `${stars(20)}|${stars(20)}|${stars(8)}`],
      ["\x15a", "Secret: *"],
    ]));
});

describe("a reader that is refused with EBUSY", () => {
  it("has written nothing to the terminal", async () => {
    using pty = openPty();
    const fd = pty.slave;
    const waiting = readKey({ fd, timeout: DEADLINE });
    for (
      const read of [
        () => readPassword("Secret: ", { fd }),
        () => readEvents({ fd, mouse: true }).next(),
      ]
    ) {
      await assertRejects(read, TermiosError, "EBUSY");
    }
    assertEquals(readText(pty.master), "");
    write(pty.master, "k");
    assertEquals((await waiting).key, "k");
  });
});
