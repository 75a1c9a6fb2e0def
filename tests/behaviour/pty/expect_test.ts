// @ts-nocheck: tests need no types
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { spawnPty } from "@ttykit/termios/pty";
import process from "node:process";
import { rest, sh } from "../../support/children.ts";
import { cannotSpawn, itUnless } from "../../support/environment.ts";
import { sleep, within } from "../../support/session.ts";

const test = itUnless(cannotSpawn);

describe("expect", () => {
  test("consumes up to its match, and leaves the rest byte for byte", async () => {
    await using child = sh(
      String.raw`printf 'aaab\377\303\25112 \360\237\230\200 x\376y'`,
    );
    await within(child.status);
    assertEquals(
      [
        await child.expect("aab"),
        await child.expect(/\d+/g),
        await child.expect(/😀/u),
        await child.expect(""),
      ],
      ["aaab", "\ufffdé12", " 😀", ""],
    );
    assertEquals([...await rest(child)], [
      0x20,
      0x78,
      0xfe,
      0x79,
    ]);
  });

  test("matches across chunks and split characters", async () => {
    for (const pattern of ["a日b", /a.b/]) {
      await using child = sh(
        String
          .raw`printf 'a\346'; sleep 0.1; printf '\227'; sleep 0.1; printf '\245bc'`,
      );
      assertEquals([await child.expect(pattern), await child.expect("c")], [
        "a日b",
        "c",
      ]);
    }
  });

  test("rejects with the pattern and the last output, which stays", async () => {
    await using child = sh("printf shown; read -r line", {
      settings: { echo: false },
    });
    await child.expect("s");
    await assertRejects(
      () => child.expect(/never/, { timeout: 50 }),
      Error,
      'Cannot find /never/: 50 ms passed. The last output was "hown"',
    );
    await assertRejects(
      () =>
        child.expect("never", { signal: AbortSignal.abort(new SyntaxError()) }),
      SyntaxError,
    );
    await child.write("\n");
    await assertRejects(
      () => child.expect("never"),
      Error,
      '"never": the output ended',
    );
    assertEquals(new TextDecoder().decode(await rest(child)), "hown");
  });

  test("rejects at the child's end, though another process has the terminal", async () => {
    await using child = sh('trap "" HUP; cat <&1 & echo last');
    await assertRejects(
      () => child.expect("never", { timeout: 20_000 }),
      Error,
      'ended. The last output was "last',
    );
  });

  test("finds text after 30 MB, of which it keeps about a mebibyte", async () => {
    await using child = sh("head -c 30000000 /dev/zero | tr '\\0' a; echo b", {
      settings: { opost: false },
    });
    const { length } = await child.expect(`${"a".repeat(5000)}b`, {
      timeout: 60_000,
    });
    assert(length >= 2 ** 20 && length <= 2 ** 20 + 2 ** 16, `${length}`);
  });

  test("takes turns with readable, and refuses to share or bad input", async () => {
    await using child = spawnPty("cat", { settings: { echo: false } });
    const reader = child.readable.getReader();
    const abandoned = assertRejects(() => reader.read());
    await assertRejects(
      () => child.expect("a"),
      TypeError,
      "a reader of readable",
    );
    await sleep(10);
    reader.releaseLock();
    // The standard says TypeError, and Bun 1.2 has an AbortError.
    const plain = new ReadableStream().getReader();
    const usual = assertRejects(() => plain.read());
    plain.releaseLock();
    assertEquals((await abandoned).name, (await usual).name);
    const first = child.expect("one");
    await assertRejects(() => child.expect("a"), TypeError, "another expect");
    await child.write("one\n");
    assertEquals(await first, "one");
    await assertRejects(() => child.expect(1), TypeError, "pattern");
    await assertRejects(() => child.write(1), TypeError, "data");
  });
});

describe("a child", () => {
  test("takes text as UTF-8 from write and writable, in order, and erases whole characters", async () => {
    await using child = sh("head -n 1 | od -An -tx1");
    await child.writable.getWriter().write("a日");
    await Promise.all([
      child.write("\x7f"),
      child.write(Uint8Array.of(0x62)),
      child.write("\r"),
    ]);
    assertMatch(await child.expect("0a"), /\s61\s+62\s+0a$/);
  });

  test("gets a TERM only where none is inherited or given", async () => {
    const term = async (options) => {
      await using child = spawnPty("/usr/bin/env", options);
      return /^TERM=(.*)/m.exec(new TextDecoder().decode(await rest(child)))
        ?.[1];
    };
    const { TERM } = process.env;
    try {
      process.env.TERM = "vt100";
      assertEquals(await term({}), "vt100");
      delete process.env.TERM;
      const options = [{}, { env: { TERM: "dumb" } }, {
        env: { TERM: undefined },
      }, { clearEnv: true }];
      assertEquals(await Promise.all(options.map(term)), [
        "xterm-256color",
        "dumb",
        undefined,
        undefined,
      ]);
    } finally {
      if (TERM !== undefined) process.env.TERM = TERM;
    }
  });
});
