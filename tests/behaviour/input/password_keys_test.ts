// @ts-nocheck: tests need no types
// Keys and pastes that once showed, split or held up a password.

import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  cbreakMode,
  readBytes,
  readEvents,
  readPassword,
  setMode,
} from "@ttykit/termios";
import { tcflow, TCOOFF, TCOON } from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import { query } from "@ttykit/termios/query";
import { readOnce, readText, write } from "../../support/libc.ts";
import { withVariable } from "../../support/environment.ts";
import { key, RAW } from "../../support/reading.ts";
import { DEADLINE, sleep, until, within } from "../../support/session.ts";

const [PASTE, PASTE_END] = ["\x1b[200~", "\x1b[201~"];

function ask(pty, keys, options = {}) {
  const fd = pty.slave;
  const answer = readPassword("", { fd, timeout: DEADLINE, ...options });
  write(pty.master, keys);
  return answer;
}

/** Waits until the terminal has been sent `wanted`. */
async function shows(pty, wanted) {
  let shown = "";
  await until(() => (shown += readText(pty.master)).includes(wanted));
}

describe("at a password, Ctrl-V", () => {
  const QUOTED = {
    "a\x16\x15b": "a\x15b",
    "\x16\x03\x16\x04\x16\x7f\x16\b\x16\x16": "\x03\x04\x7f\b\x16",
    "a\x16\rb": "a\rb",
    "\x16\0\x16é\x16\x1b[A": "\0é\x1b[A",
    "a\x16\x15\x7fb": "ab",
  };
  it("quotes the next key", async () => {
    using pty = openPty();
    for (const [keys, expected] of Object.entries(QUOTED)) {
      assertEquals(await ask(pty, `${keys}\r`), expected);
    }
  });

  it("is ignored if the terminal quotes with another key", async () => {
    using pty = openPty({ settings: { lnext: "^A" } });
    assertEquals(await ask(pty, "a\x16b\x01\x15\r"), "ab\x15");
  });
});

describe("a password inside a loop with extendedKeys", () => {
  const LF = ["\x1b[27;5;106~", "\x1b[106;5u"];
  async function answersTo(keys, count) {
    using pty = openPty({ settings: { icrnl: false } });
    const answers = [];
    const events = readEvents({ fd: pty.slave, extendedKeys: true });
    const first = events.next();
    write(pty.master, "p");
    await within(first);
    while (answers.length < count) {
      answers.push(await ask(pty, answers.length === 0 ? keys : ""));
    }
    await events.return();
    return answers;
  }

  it("ends at an LF that tmux has encoded, pasted or typed", async () => {
    for (const lf of LF) {
      assertEquals(
        await answersTo(`${PASTE}one${lf}two${PASTE_END}\r`, 2),
        ["one", "two"],
      );
      assertEquals(await answersTo(`one${lf}two\r`, 2), ["one", "two"]);
    }
  });

  it("takes a CR and such an LF for one line end", async () => {
    assertEquals(
      await answersTo(`${PASTE}one\r${LF[0]}two\r${PASTE_END}`, 2),
      ["one", "two"],
    );
  });
});

describe("a password that is given up", () => {
  const WHOLE = `${PASTE}secret${PASTE_END}`;

  it("leaves nothing of a paste to the next reader, wherever that is cut", async () => {
    using pty = openPty(RAW);
    for (let cut = 1; cut < WHOLE.length; cut++) {
      assertEquals(await ask(pty, WHOLE.slice(0, cut), { timeout: 10 }), null);
      write(pty.master, `${WHOLE.slice(cut)}k`);
      assertEquals(await key(pty.slave), "k", `cut at ${cut}`);
    }
  });

  it("leaves none of it to readBytes either", async () => {
    using pty = openPty(RAW);
    assertEquals(await ask(pty, `${PASTE}sec`, { timeout: 10 }), null);
    write(pty.master, `ret${PASTE_END}k`);
    const bytes = readBytes({ fd: pty.slave, timeout: DEADLINE });
    assertEquals([...(await bytes.next()).value], [0x6b]);
    await bytes.return();
  });

  it("loses no key if the paste's end never comes", async () => {
    using pty = openPty(RAW);
    assertEquals(await ask(pty, `${PASTE}secret`, { timeout: 10 }), null);
    write(pty.master, "k");
    assertEquals(await key(pty.slave), "k");
  });

  it("takes what was typed of it before an abort, and no more", async () => {
    using pty = openPty(RAW);
    const controller = new AbortController();
    const answer = ask(pty, "secret\rk", { signal: controller.signal });
    controller.abort();
    await assertRejects(() => answer, Error);
    assertEquals(await key(pty.slave), "k");
  });
});

describe("the Enter after a password", () => {
  it("is not dropped once another program has read the next line", async () => {
    using pty = openPty();
    assertEquals(await ask(pty, "pw\rname\r"), "pw");
    assertEquals(new TextDecoder().decode(readOnce(pty.slave)), "name\n");
    write(pty.master, "\r");
    assertEquals(await key(pty.slave), "Enter");
  });
});

describe("a password's prompt", () => {
  it("is not shown while echo is on", async () => {
    using pty = openPty();
    const fd = pty.slave;
    // No switch is sent to a dumb terminal, so nothing restarts the output before the test does.
    using _term = withVariable("TERM", "dumb");
    tcflow(fd, TCOOFF);
    const answer = readPassword("Secret: ", { fd, timeout: DEADLINE });
    const refusal = assertRejects(() => answer, Error, "echo");
    tcflow(fd, TCOON);
    using _mode = setMode({ fd, echo: true });
    await within(refusal);
    assert(!readText(pty.master).includes("Secret"));
  });
});

describe("a terminal whose output is stopped", () => {
  it("cannot be stopped by Ctrl-S at a password", async () => {
    using pty = openPty();
    const answer = ask(pty, "a\x13bc", { mask: "*" });
    await shows(pty, "***");
    write(pty.master, "\x11d\r");
    assertEquals(await answer, "abcd");
  });

  it("gets the missing masks when it goes on", async () => {
    using pty = openPty();
    const answer = ask(pty, "a", { mask: "*" });
    await shows(pty, "*");
    tcflow(pty.slave, TCOOFF);
    write(pty.master, "bcd");
    await sleep(50);
    tcflow(pty.slave, TCOON);
    await shows(pty, "***");
    write(pty.master, "\r");
    assertEquals(await answer, "abcd");
  });

  it("does not block the thread for a query, and is asked when it goes on", async () => {
    using pty = openPty(RAW);
    const fd = pty.slave;
    using _mode = cbreakMode({ fd });
    tcflow(fd, TCOOFF);
    assertEquals(await query("\x1b[5n", { fd, timeout: 30 }), null);
    const replies = query("\x1b[6n", { fd, timeout: DEADLINE });
    // A query that blocked would have given up its request by the time that this runs.
    await sleep(30);
    tcflow(fd, TCOON);
    await shows(pty, "\x1b[6n\x1b[c");
    write(pty.master, "\x1b[3;4R\x1b[?62c");
    assertEquals((await replies).length, 1);
  });
});
