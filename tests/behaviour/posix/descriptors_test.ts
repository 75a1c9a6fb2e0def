// @ts-nocheck: tests need no types
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  close,
  O_NOCTTY,
  O_NONBLOCK,
  O_RDONLY,
  O_RDWR,
  O_WRONLY,
  open,
  read,
  tcgetattr,
  TCSANOW,
  tcsetattr,
  TermiosError,
  VMIN,
  VTIME,
  write,
} from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import { scriptOn } from "../../support/children.ts";
import {
  isCloseOnExec,
  isReadable,
  readText,
  write as send,
} from "../../support/libc.ts";
import { RAW } from "../../support/reading.ts";
import { DEADLINE } from "../../support/session.ts";

const codeOf = (call) => assertThrows(call, TermiosError).code;

describe("open, read, write and close", () => {
  it("carry bytes both ways, on a descriptor that is close-on-exec", () => {
    using pty = openPty(RAW);
    const fd = open(pty.path, O_RDWR | O_NOCTTY);
    assertEquals([write(fd, "é"), write(fd, Uint8Array.of(0x21))], [2, 1]);
    assertEquals(readText(pty.master, 3), "é!");
    send(pty.master, "hi");
    const buffer = new Uint8Array(4);
    assertEquals([read(fd, buffer.subarray(1)), [...buffer]], [2, [
      0,
      104,
      105,
      0,
    ]]);
    assert(isCloseOnExec(fd));
    close(fd);
    assertEquals(codeOf(() => close(fd)), "EBADF");
  });

  it("honour the flags", () => {
    using pty = openPty(RAW);
    const reader = open(pty.path, O_RDONLY | O_NOCTTY | O_NONBLOCK);
    const writer = open(pty.path, O_WRONLY | O_NOCTTY);
    const buffer = new Uint8Array(1);
    assertEquals(
      [
        codeOf(() => read(reader, buffer)),
        codeOf(() => write(reader, "x")),
        codeOf(() => read(writer, buffer)),
        codeOf(() => open("/dev/no such terminal", O_RDWR)),
      ],
      ["EAGAIN", "EBADF", "EBADF", "ENOENT"],
    );
    assertThrows(() => write(reader, "x"), Error, "not open for writing");
    assertThrows(() => read(writer, buffer), Error, "not open for reading");
    [reader, writer].forEach(close);
  });

  it("refuse wrong arguments", () => {
    for (
      const [call, kind, text] of [
        [() => open("a\0b", O_RDWR), TypeError, "as path"],
        [() => open("/dev/null"), TypeError, "as flags"],
        [() => open("/dev/null", O_WRONLY | O_RDWR), RangeError, "O_RDONLY"],
        [() => open("/dev/null", O_RDWR | 0x240), RangeError, "O_NOCTTY"],
        [() => read(0, "text"), TypeError, "as buffer"],
        [() => write(1, 5), TypeError, "as data"],
        [() => close(-1), RangeError, "as fd"],
      ]
    ) assertThrows(call, kind, text);
  });
});

describe("a read outside canonical mode", () => {
  /**
   * Sets MIN and TIME, has `script` type on the terminal, and returns the text of one read. The
   * script's last step ends a read that would otherwise never return.
   */
  async function readWith(min, time, typedAhead, script = ":") {
    using pty = openPty(RAW);
    const fd = open(pty.path, O_RDWR | O_NOCTTY);
    const termios = tcgetattr(fd);
    termios.cc[VMIN] = min;
    termios.cc[VTIME] = time;
    send(pty.master, typedAhead);
    if (typedAhead) assert(isReadable(fd, DEADLINE));
    tcsetattr(fd, TCSANOW, termios);
    const rescue = `sleep ${DEADLINE / 1000}; printf "timed out"`;
    await using _typist = scriptOn(pty.master, `${script}; ${rescue}`);
    const [buffer, startedAt] = [new Uint8Array(16), performance.now()];
    try {
      const text = new TextDecoder().decode(
        buffer.subarray(0, read(fd, buffer)),
      );
      return { text, milliseconds: performance.now() - startedAt };
    } finally {
      close(fd);
    }
  }

  it("returns at once with MIN 0 and TIME 0", async () => {
    assertEquals((await readWith(0, 0, "")).text, "");
    assertEquals((await readWith(0, 0, "ab")).text, "ab");
  });

  it("waits for MIN bytes with TIME 0", async () => {
    const script = "sleep 0.1; printf b; sleep 0.1; printf c";
    assertEquals((await readWith(3, 0, "a", script)).text, "abc");
  });

  it("waits for one byte, or for TIME, with MIN 0", async () => {
    const { text, milliseconds } = await readWith(0, 2, "");
    assertEquals([text, milliseconds > 150], ["", true]);
    assertEquals((await readWith(0, 200, "", "sleep 0.1; printf a")).text, "a");
  });

  it("starts its timer at the first byte, with both", async () => {
    assertEquals((await readWith(5, 1, "", "sleep 0.4; printf ab")).text, "ab");
    assertEquals(
      (await readWith(2, 200, "a", "sleep 0.1; printf b")).text,
      "ab",
    );
  });
});
