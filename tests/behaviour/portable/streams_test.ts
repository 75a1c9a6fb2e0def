// @ts-nocheck: tests need no types
// connectTerminal on each shape of stream.

import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { connectTerminal } from "@ttykit/termios/portable";
import process from "node:process";
import { PassThrough, Readable, Writable } from "node:stream";
import { itUnless, runtime } from "../../support/environment.ts";
import { codeOf, sleep, until, within } from "../../support/session.ts";

const textOf = (bytes) => new TextDecoder().decode(bytes);
const DISCARD = { write() {} };

function webInput() {
  let controller;
  const input = new ReadableStream({ start: (own) => void (controller = own) });
  return {
    input,
    send: (chunk) => controller.enqueue(chunk),
    end: () => controller.close(),
    fail: (error) => controller.error(error),
  };
}

const INPUTS = {
  "a ReadableStream": webInput,
  "a Node stream"() {
    const input = new PassThrough({ objectMode: true });
    return {
      input,
      send: (chunk) => input.write(chunk),
      end: () => input.end(),
      fail: (error) => input.destroy(error),
    };
  },
  "an async generator"() {
    const { input, ...controls } = webInput();
    const generate = async function* () {
      yield* input;
    };
    return { input: generate(), ...controls };
  },
};

/** Each takes a function that accepts a chunk, and may be slow or throw. */
const OUTPUTS = {
  "a WritableStream": (take) => new WritableStream({ write: take }),
  "a Node stream": (take) =>
    new Writable({
      write: (bytes, _, done) => void take(bytes).then(() => done(), done),
    }),
  "a writer that takes three bytes at a time": (take) => ({
    write: (bytes) =>
      take(bytes.subarray(0, 3)).then(() => Math.min(bytes.length, 3)),
  }),
};

const nextKey = async (terminal, options) =>
  (await within(terminal.readKey(options)))?.key ?? null;

for (const [name, open] of Object.entries(INPUTS)) {
  describe(`a terminal whose input is ${name}`, () => {
    it("waits for the rest of a paste, a character and a click on a slow link", async () => {
      const { input, send } = open();
      using terminal = connectTerminal({ input, output: DISCARD });
      const events = terminal.readEvents({ paste: true, mouse: true });
      const SPLIT = [
        ["\x1b[200~a", "\rb\x1b[201~", "a\rb"],
        [Uint8Array.of(0xc3), Uint8Array.of(0xa9), "é"],
        ["\x1b[<0;1", "2;3M", "left"],
      ];
      for (const [start, rest, expected] of SPLIT) {
        send(start);
        const next = events.next();
        await sleep(120);
        send(rest);
        const { value } = await within(next);
        assertEquals(value.text ?? value.button, expected);
      }
    });

    it("takes its end for a hang-up, after the keys before it", async () => {
      const { input, send, end } = open();
      using terminal = connectTerminal({ input, output: DISCARD });
      send("a\x1b");
      end();
      assertEquals(await nextKey(terminal), "a");
      assertEquals(await nextKey(terminal), "Escape");
      assertEquals(await nextKey(terminal), null);
      assertEquals(await within(terminal.readPassword()), null);
      assertEquals(
        await within(terminal.cursorPosition({ timeout: 9e4 })),
        null,
      );
    });

    it("rejects the waiting calls with its error, and the later ones", async () => {
      const { input, fail } = open();
      using terminal = connectTerminal({ input, output: DISCARD });
      const calls = [terminal.readKey(), terminal.cursorPosition()];
      fail(Object.assign(new Error("reset"), { code: "ECONNRESET" }));
      const codes = await Promise.all(calls.map(codeOf));
      codes.push(await codeOf(terminal.readKey()));
      assertEquals(codes, Array(3).fill("ECONNRESET"));
    });

    it("names a chunk of the wrong type", async () => {
      const { input, send } = open();
      using terminal = connectTerminal({ input, output: DISCARD });
      send(7);
      await assertRejects(
        () => within(terminal.readKey()),
        TypeError,
        "7 as a chunk of input",
      );
    });

    it("loses no key between one terminal and the next", async () => {
      const { input, send } = open();
      const connect = () => connectTerminal({ input, output: DISCARD });
      send("ab");
      const first = connect();
      assertEquals(assertThrows(connect).code, "EBUSY");
      assertEquals(await nextKey(first), "a");
      first.close();
      const second = connect();
      assertEquals(await nextKey(second, { timeout: 0 }), "b");
      const waiting = nextKey(second);
      await sleep(5);
      second.close();
      assertEquals(await waiting, null);
      send("c");
      using third = connect();
      assertEquals(await nextKey(third), "c");
    });
  });
}

for (const [name, outputTo] of Object.entries(OUTPUTS)) {
  describe(`a terminal whose output is ${name}`, () => {
    it("keeps its writes in order when that is slow, up to the last", async () => {
      let shown = "";
      let count = 0;
      const output = outputTo(async (bytes) => {
        await sleep(count++ % 3);
        shown += textOf(bytes);
      });
      const terminal = connectTerminal({ input: webInput().input, output });
      const reused = new TextEncoder().encode("one");
      terminal.rawMode({ hideCursor: true }).write(reused);
      reused.fill(0);
      for (let i = 0; i < 10; i++) terminal.write(`line ${i}\n`);
      await within(terminal.close());
      const lines = Array.from({ length: 10 }, (_, i) => `line ${i}\n`).join(
        "",
      );
      assertEquals(shown, `\x1b[?25lone${lines}\x1b[?25h`);
    });

    it("rejects the waiting read and a write with its error", async () => {
      const error = Object.assign(new Error("broken"), { code: "EPIPE" });
      const output = outputTo(() => Promise.reject(error));
      using terminal = connectTerminal({ input: webInput().input, output });
      terminal.rawMode({ altScreen: true });
      assertEquals(await codeOf(terminal.readKey()), "EPIPE");
      terminal.write("nobody awaits this");
      assertEquals(await codeOf(terminal.write("x")), "EPIPE");
      await within(terminal.close());
      // An unhandled rejection would fail the test in this time.
      await sleep(10);
    });
  });
}

describe("a terminal on streams", () => {
  function endless(text) {
    const chunk = new TextEncoder().encode(text.repeat(4096));
    const source = { count: 0 };
    source.input = (async function* () {
      for (;; source.count++) yield chunk;
    })();
    return source;
  }

  it("reads no faster than its readers take", async () => {
    const source = endless("a");
    using terminal = connectTerminal({ input: source.input, output: DISCARD });
    using _mode = terminal.rawMode();
    for (let i = 0; i < 5000; i++) await terminal.readKey();
    await sleep(20);
    assertEquals(source.count, 1);
  });

  it("leaves a Node stream's backpressure in force", async () => {
    const source = endless("a");
    const input = Readable.from(source.input, { highWaterMark: 1 });
    using terminal = connectTerminal({ input, output: DISCARD });
    await terminal.readKey();
    await sleep(20);
    assert(source.count < 5, `${source.count} chunks`);
  });

  it("lets no query or password take endless input", async () => {
    const source = endless("a");
    using terminal = connectTerminal({ input: source.input, output: DISCARD });
    for (let i = 0; i < 3; i++) {
      assertEquals(
        await within(terminal.cursorPosition({ timeout: 100 })),
        null,
      );
    }
    assert(source.count < 300, `${source.count} chunks`);
    assertEquals(await codeOf(terminal.readPassword()), "EMSGSIZE");
  });

  it("lets timers run during endless input", async () => {
    using terminal = connectTerminal({
      input: endless("a").input,
      output: DISCARD,
    });
    const signal = AbortSignal.timeout(20);
    const readAll = async () => {
      for await (const _ of terminal.readKeys({ signal }));
    };
    assertEquals((await assertRejects(readAll)).name, "TimeoutError");
  });

  it("is independent of a thousand others", async () => {
    const users = Array.from({ length: 1000 }, (_, i) => {
      const { input, send } = webInput();
      const user = { send, shown: "", name: `user${i}` };
      const write = (bytes) => user.shown += textOf(bytes);
      user.terminal = connectTerminal({ input, output: { write } });
      user.result = user.terminal.readPassword(`${user.name}: `);
      return user;
    });
    for (const { send } of users) send("\x1b[200~");
    for (const { send, name } of users.toReversed()) send(`${name}\x1b[201~\r`);
    for (const { result, name, terminal } of users) {
      assertEquals(await within(result), name);
      terminal.close();
    }
    for (const { shown, name } of users) {
      assertEquals(shown, `\x1b[?2004h${name}: \r\n\x1b[?2004l`);
    }
  });

  itUnless({ "only Node lists its timers": runtime !== "node" })(
    "has no timer while it is idle",
    async () => {
      const countTimers = () =>
        process.getActiveResourcesInfo().filter((one) => one === "Timeout")
          .length;
      const before = countTimers();
      using terminal = connectTerminal({
        input: webInput().input,
        output: DISCARD,
      });
      terminal.readKey();
      await sleep(20);
      await new Promise(setImmediate);
      assertEquals(countTimers(), before);
    },
  );

  it("leaves its streams open, with the keys that nobody has read", async () => {
    const input = new PassThrough();
    const written = [];
    const output = new WritableStream({
      write: (data) => void written.push(data),
    });
    const terminal = connectTerminal({ input, output });
    input.write("abc");
    await terminal.readKey();
    await terminal.close();
    let rest = "";
    input.on("data", (data) => rest += data).write("d");
    await until(() => rest === "bcd");
    await output.getWriter().write("more");
    assertEquals(written, ["more"]);
  });

  it("cancels a password at Ctrl-C, and sends this process no signal", async () => {
    const { input, send } = webInput();
    using terminal = connectTerminal({ input, output: DISCARD });
    send("ab\x1a\x1c\x03\x03");
    assertEquals(await within(terminal.readPassword()), null);
    using _mode = terminal.cbreakMode();
    assertEquals(await nextKey(terminal), "c");
  });

  it("passes its owner's sizes on, also one from before a loop", async () => {
    const size = { rows: 10, columns: 20 };
    using terminal = connectTerminal({
      input: webInput().input,
      output: DISCARD,
      size,
    });
    assertEquals(terminal.windowSize(), {
      ...size,
      pixelWidth: 0,
      pixelHeight: 0,
    });
    terminal.resize({ rows: 11, columns: 20 });
    const { value } = await within(
      terminal.readEvents({ resize: true }).next(),
    );
    const rows = [value.rows];
    terminal.onResize((size) => rows.push(size.rows));
    for (const count of [12, 12, 13]) {
      terminal.resize({ rows: count, columns: 20 });
    }
    assertEquals(rows, [11, 12, 13]);
  });

  it("decodes by its own TERM", async () => {
    const keys = [];
    for (const term of ["st-256color", "linux"]) {
      const { input, send } = webInput();
      using terminal = connectTerminal({ input, output: DISCARD, term });
      send("\x1b[P");
      keys.push(await nextKey(terminal));
    }
    assertEquals(keys, ["Delete", "Pause"]);
  });

  it("names a bad option, and locks no stream", () => {
    const [input, output] = [new ReadableStream(), new WritableStream()];
    const BAD = {
      "as input": { input: "keys" },
      "as output": { output: undefined },
      "as rows": { size: { rows: -1, columns: 80 } },
      "as term": { term: 7 },
      '"fd" in options': { fd: 0 },
    };
    for (const [part, bad] of Object.entries(BAD)) {
      assertThrows(
        () => connectTerminal({ input, output, ...bad }),
        Error,
        part,
      );
    }
    assertEquals([input.locked, output.locked], [false, false]);
  });
});
