// @ts-nocheck: tests need no types
// What only a child has: keys, answers and an end.

import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertThrows,
} from "@std/assert";
import { describe } from "@std/testing/bdd";
import { matchesKey } from "@ttykit/termios";
import fc from "fast-check";
import { sh } from "../../support/children.ts";
import { cannotSpawn, itUnless, lacks } from "../../support/environment.ts";
import { decode } from "../../support/events.ts";
import { libc } from "../../support/libc.ts";
import { hasEnded } from "../../support/processes.ts";
import { DEADLINE, until, within } from "../../support/session.ts";
import { run } from "../../support/tools.ts";

const it = itUnless(cannotSpawn);
const timeout = DEADLINE;

const RAW = {
  icanon: false,
  echo: false,
  isig: false,
  iexten: false,
  ixon: false,
  icrnl: false,
  opost: false,
};

/** A child that writes `first`, and then sends back each byte. */
async function mirror(first = "") {
  const child = sh(`printf '${first}ready'; exec cat`, { settings: RAW });
  await child.expect("ready", { timeout });
  return Object.assign(child, {
    async bytesFor(...shortcuts) {
      await child.press(...shortcuts);
      await child.write("¶");
      return (await child.expect("¶", { timeout })).slice(0, -1);
    },
  });
}

describe("press", () => {
  itUnless({ ...cannotSpawn, ...lacks("tput") })(
    "sends what terminfo has for xterm, once the child has asked for that",
    async () => {
      const KEYS = {
        kcuu1: "ArrowUp",
        khome: "Home",
        kend: "End",
        kdch1: "Delete",
        knp: "PageDown",
        kf1: "F1",
        kf5: "F5",
        kf12: "F12",
        kf15: "shift+F3",
        kcbt: "shift+Tab",
        kLFT: "shift+ArrowLeft",
        kDC: "shift+Delete",
      };
      const tput = (name) => run(["tput", "-T", "xterm", name]);
      await using child = await mirror(tput("smkx"));
      for (const [name, key] of Object.entries(KEYS)) {
        assertEquals(await child.bytesFor(key), tput(name), key);
      }
      await using plain = await mirror(tput("smkx") + tput("rmkx"));
      assertEquals(
        await plain.bytesFor("ArrowUp", "ctrl+c", "Enter", "é", "A", "ctrl+?"),
        "\x1b[A\x03\réA\x7f",
      );
    },
  );

  for (
    const [mode, first] of [["plain", ""], ["modifyOtherKeys", "\x1b[>4;2m"]]
  ) {
    it(`gives the decoder back the shortcut, or refuses it (${mode})`, async () => {
      await using child = await mirror(first);
      const names =
        "Enter Tab Backspace Space Insert Delete Home End PageUp ArrowLeft Clear F1 F3 F4 F5 F12 F20 F30 Pause";
      const shortcut = fc.tuple(
        fc.subarray(["ctrl", "alt", "shift", "meta", "hyper"], {
          maxLength: 3,
        }),
        fc.constantFrom(...names.split(" "), ..."acjhzZé1?/\\]_+😀"),
      ).map(([held, key]) => [...held, key].join("+"));
      let sent = 0;
      await fc.assert(
        fc.asyncProperty(shortcut, async (one) => {
          const bytes = await child.bytesFor(one).catch((error) => {
            assertMatch(String(error), /^RangeError: Cannot press/);
          });
          if (bytes === undefined) return;
          const events = decode(bytes, Infinity, { detail: true });
          // Ctrl+? is DEL, which a terminal also sends for Backspace.
          const isDel = bytes.endsWith("\x7f");
          const expected = isDel
            ? one.replace(/ctrl\+(.*)\?$/, "$1Backspace").replace("shift+", "")
            : one;
          assert(
            events.length === 1 && matchesKey(events[0], expected),
            JSON.stringify(bytes),
          );
          sent++;
        }),
        { seed: 5, numRuns: 600 },
      );
      assert(sent > 100);
    });
  }

  it("types nothing if one key has no bytes of its own", async () => {
    await using child = await mirror();
    for (
      const key of [
        "shift+Enter",
        "ctrl+1",
        "ctrl+shift+a",
        "meta+a",
        "CapsLock",
      ]
    ) {
      await assertRejects(() => child.press("a", key), RangeError, `"${key}"`);
    }
    await assertRejects(() => child.press("Entr"), RangeError, "no key");
    assertEquals(await child.bytesFor("b"), "b");
  });

  it("keeps Escape apart from the key after it", async () => {
    await using child = await mirror();
    const startedAt = performance.now();
    assertEquals(await child.bytesFor("Escape", "x"), "\x1bx");
    // A reader's own limit is 50 ms. No load can make the gap shorter.
    assert(performance.now() - startedAt > 90);
  });
});

describe("wait", () => {
  it("reads on, so that a talkative child ends, and gives what was unread", async () => {
    await using child = sh("seq 100000; exit 3");
    await child.expect("1\r\n", { timeout });
    const { output, ...status } = await child.wait({ timeout });
    assertEquals(status, { success: false, code: 3, signal: null });
    assert(
      output ===
        Array.from({ length: 99_999 }, (_, i) => `${i + 2}\r\n`).join(""),
    );
  });

  it("keeps the last 16 MiB", async () => {
    await using child = sh("head -c 17000000 /dev/zero; printf end", {
      settings: RAW,
    });
    const { output } = await within(child.wait());
    assertEquals([output.length, output.slice(-3)], [2 ** 24, "end"]);
  });

  it("leaves the child and its output alone after a timeout or an abort", async () => {
    await using child = sh("echo first; read line; echo $line", {
      settings: { echo: false },
    });
    await assertRejects(
      () => child.wait({ timeout: 200 }),
      Error,
      "still runs after 200 ms",
    );
    await assertRejects(
      () => child.wait({ signal: AbortSignal.abort(new SyntaxError()) }),
      SyntaxError,
    );
    await child.write("second\r");
    assertEquals((await child.wait({ timeout })).output, "first\r\nsecond\r\n");
  });

  it("ends with the child, though a grandchild floods the terminal", async () => {
    await using child = sh("trap '' HUP; yes & exit 2");
    assertEquals((await child.wait({ timeout })).code, 2);
  });
});

describe("answerQueries", () => {
  const ASKS = String
    .raw`printf '\033[6n\033]11;?\007\033]10;?\033\\\033[?u\033[c'; exec cat`;
  it("answers in order, though nobody reads, and only on request", async () => {
    await using child = sh(ASKS, { settings: RAW, answerQueries: true });
    await child.expect("\x1b[c", { timeout });
    assertEquals(
      await child.expect("22c", { timeout }),
      "\x1b[1;1R\x1b]11;rgb:0000/0000/0000\x07\x1b]10;rgb:ffff/ffff/ffff\x1b\\\x1b[?62;22c",
    );
    await using silent = sh(ASKS, { settings: RAW });
    await silent.expect("\x1b[c", { timeout });
    await silent.write("only");
    assertEquals(await silent.expect("only", { timeout }), "only");
    await using unread = sh(String.raw`printf '\033[6n'; head -c 6`, {
      settings: RAW,
      answerQueries: true,
    });
    assertEquals((await within(unread.status)).code, 0);
    assertThrows(
      () => sh("", { answerQueries: 1 }),
      TypeError,
      "answerQueries",
    );
  });
});

describe("close", () => {
  it("kills a member of the group that ignores SIGHUP, after the leader has gone", async () => {
    await using child = sh("trap '' HUP; sleep 100 & echo $!");
    const member = Number((await child.wait({ timeout })).output);
    assertEquals(libc.kill(member, 0), 0);
    await within(child.close());
    await until(() => hasEnded(member));
  });
});
