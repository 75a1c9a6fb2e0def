// @ts-nocheck: tests need no types
// Reading bytes, and writing with limits, on a child, a bare pty and a port alike.

import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { Buffer } from "node:buffer";
import { KINDS } from "../../support/channels.ts";
import { scriptOn } from "../../support/children.ts";
import { cannotSpawn, itUnless } from "../../support/environment.ts";
import { bytesOf, readText, write } from "../../support/libc.ts";
import {
  block,
  codeOf,
  DEADLINE,
  sleep,
  until,
  within,
} from "../../support/session.ts";

const PATIENT = { timeout: DEADLINE };
const letters = (count) =>
  Uint8Array.from({ length: count }, (_, i) => 0x41 + i % 53);

for (const [kind, make] of Object.entries(KINDS)) {
  const test = itUnless(kind === "a child" ? cannotSpawn : {});

  describe(`read and readUntil on ${kind}`, () => {
    test("return exact bytes, and mix with expect", async () => {
      await using ends = make();
      const { channel, other } = ends;
      write(other, [
        0xff,
        0,
        0xfe,
        0x6f,
        0x6b,
        0x80,
        0xc0,
        0xc0,
        0x81,
        0x2e,
        1,
      ]);
      const header = await channel.read(3);
      assertEquals(
        [
          [...header],
          header.buffer.byteLength,
          await channel.expect("ok"),
          [...await channel.readUntil(Uint8Array.of(0xc0, 0x81))],
          [...await channel.read(0)],
          [...await channel.readUntil(".")],
          [...await channel.read(1)],
        ],
        [[0xff, 0, 0xfe], 3, "ok", [0x80, 0xc0, 0xc0, 0x81], [], [0x2e], [1]],
      );
    });

    test("consume nothing at a timeout or an abort", async () => {
      await using ends = make();
      const { channel, other } = ends;
      await assertRejects(
        () => channel.read(1, { timeout: 0 }),
        Error,
        "read 1 byte:",
      );
      write(other, "ab");
      assertEquals(await codeOf(channel.read(3, { timeout: 30 })), "ETIMEDOUT");
      const stop = new AbortController();
      const reading = channel.readUntil("c", { signal: stop.signal });
      await sleep(5);
      stop.abort(new SyntaxError());
      await assertRejects(() => reading, SyntaxError);
      write(other, "c");
      assertEquals(await channel.read(3), bytesOf("abc"));
    });

    test("are not held to the mebibyte of expect", async () => {
      await using ends = make();
      const { channel, other } = ends;
      const zeros = "head -c 3000000 /dev/zero";
      await using _ = scriptOn(
        other,
        `printf a; ${zeros}; printf bc; ${zeros}`,
      );
      const first = await channel.readUntil("b", PATIENT);
      const second = await channel.read(3_000_001, PATIENT);
      assertEquals(
        [first.length, first[0], second.length, second[0]],
        [3_000_002, 0x61, 3_000_001, 0x63],
      );
    });

    test("refuse wrong arguments", async () => {
      await using ends = make();
      const { channel } = ends;
      for (
        const [call, kind, text] of [
          [() => channel.read(-1), RangeError, "as count"],
          [() => channel.read("1"), TypeError, "as count"],
          [() => channel.readUntil(""), RangeError, "at least one byte"],
          [() => channel.readUntil(10), TypeError, "as delimiter"],
          [() => channel.read(1, { plain: true }), TypeError, '"plain"'],
          [() => channel.write("a", { timeout: -1 }), RangeError, "as timeout"],
        ]
      ) await assertRejects(call, kind, text);
    });

    test("find what came in time while the thread was blocked", async () => {
      await using ends = make();
      const { channel, other } = ends;
      for (
        const wait of [
          (options) => channel.expect("ok", options),
          (options) => channel.read(2, options),
        ]
      ) {
        const waiting = wait({ timeout: 30 });
        await sleep(1);
        write(other, "ok");
        block(60);
        assertEquals((await waiting).length, 2);
      }
    });
  });

  describe(`write on ${kind}`, () => {
    test("does not deadlock with a cat that nobody reads", async () => {
      await using ends = make();
      const { channel, other } = ends;
      await using _cat = scriptOn(other, "exec cat");
      const bytes = letters(300_000);
      await within(channel.write(bytes));
      const echoed = await channel.read(bytes.length, PATIENT);
      assertEquals(Buffer.compare(echoed, bytes), 0);
    });

    test("ends at its timeout or its signal, queued or not, and later writes work", async () => {
      await using ends = make();
      const { channel, other } = ends;
      const stop = new AbortController();
      const stuck = assertRejects(
        () => channel.write("a".repeat(500_000), { timeout: 300 }),
      );
      const queued = channel.write("b", { timeout: 10 });
      const aborted = channel.write("c", { signal: stop.signal });
      const last = channel.write("!");
      stop.abort(new SyntaxError());
      await assertRejects(() => aborted, SyntaxError);
      assertEquals(await codeOf(queued), "ETIMEDOUT");

      const { code, message } = await within(stuck);
      const [, taken] = /it has taken (\d+) of 500000 bytes/.exec(message);
      let text = "";
      await until(() => (text += readText(other)).endsWith("!"));
      await last;
      assertEquals(code, "ETIMEDOUT");
      assert(text === `${"a".repeat(taken)}!`);
    });

    test("keeps the order of the calls, through writable too", async () => {
      await using ends = make();
      const { channel, other } = ends;
      const writer = channel.writable.getWriter();
      await within(Promise.all([
        writer.write("a"),
        writer.write("b"),
        ...["c", "d"].map(channel.write),
        writer.write("e"),
        writer.close(),
        assertRejects(() => writer.write("refused")),
        channel.write("f"),
      ]));
      assertEquals(readText(other, 6), "abcdef");
    });

    test("goes on after writable has been aborted or has failed", async () => {
      for (const how of ["abort", "wrong chunk"]) {
        await using ends = make();
        const writer = ends.channel.writable.getWriter();
        const steps = how === "abort"
          ? [writer.write("x"), writer.abort(), writer.write("y")]
          : [writer.write(5), writer.write("y")];
        await within(Promise.allSettled(steps));
        await within(ends.channel.write("z"));
        assertEquals(readText(ends.other, 1), "z");
      }
    });
  });
}
