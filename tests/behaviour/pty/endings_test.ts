// @ts-nocheck: tests need no types
// Following a child, and waits that must end when it or its output does.

import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { spawnPty } from "@ttykit/termios/pty";
import process from "node:process";
import { settings } from "../../support/channels.ts";
import { sh } from "../../support/children.ts";
import {
  cannotSpawn,
  itUnless,
  lacks,
  os,
  program,
} from "../../support/environment.ts";
import { libc } from "../../support/libc.ts";
import { hasEnded } from "../../support/processes.ts";
import {
  block,
  codeOf,
  DEADLINE,
  Session,
  within,
} from "../../support/session.ts";

const test = itUnless(cannotSpawn);
const MEBIBYTE = 2 ** 20;

describe("a large write to a child", () => {
  test("fails with EIO once it has ended, though a grandchild has the terminal", async () => {
    await using child = sh('trap "" HUP; sleep 100 & sleep 0.3', { settings });
    assertEquals(await codeOf(child.write("a".repeat(500_000))), "EIO");
  });

  test("waits once 16 MiB of output are unread, and then loses none of it", async () => {
    let seen = 0;
    await using child = spawnPty("cat", { settings });
    const writing = child.write(new Uint8Array(18 * MEBIBYTE).fill(0x61));
    // This one waits behind it, and so shows whether it is still stuck.
    assertEquals(await codeOf(child.write("", { timeout: 3000 })), "ETIMEDOUT");
    for await (const bytes of child.readable) {
      if ((seen += bytes.length) === 18 * MEBIBYTE) break;
    }
    await within(writing);
  });
});

describe("close", () => {
  const test = itUnless({
    ...cannotSpawn,
    ...lacks("setpriv"),
    "needs root, to start another user's process": process.getuid() !== 0,
  });
  for (const who of ["child", "grandchild"]) {
    test(`ends though it may not signal the ${who}`, async () => {
      await using session = new Session([
        ...["setpriv", "--bounding-set=-kill"],
        ...program("parent", "unkillable", who),
      ]);
      const pid = Number((await session.expect(/survivor (\d+)\r/))[1]);
      try {
        await session.expect("closed");
        assert(!hasEnded(pid));
      } finally {
        libc.kill(pid, 9);
      }
      assertEquals(await session.ended(), 0);
    });
  }
});

describe("wait", () => {
  test("shows the last output when it times out", async () => {
    await using child = sh("printf 'a question? '; read -r line");
    await child.expect("a ");
    const { code } = await assertRejects(
      () => child.wait({ timeout: 50 }),
      Error,
      'it still runs after 50 ms. The last output was "question? "',
    );
    assertEquals(code, "ETIMEDOUT");
  });

  const holdsExit = {
    "macOS holds a leader's exit until its output is read": os === "darwin",
  };
  for (const output of ["", "done"]) {
    itUnless({ ...cannotSpawn, ...output && holdsExit })(
      `sees an exit that came in time while the thread was blocked, after the output "${output}"`,
      async () => {
        await using child = sh(`printf "${output}"`);
        const waiting = child.wait({ timeout: 20 });
        const deadline = Date.now() + DEADLINE;
        do block(30); while (!hasEnded(child.pid) && Date.now() < deadline);
        assertEquals((await waiting).output, output);
      },
    );
  }

  test("rejects when reading has failed", async () => {
    const onOutput = () => {
      throw new SyntaxError("in onOutput");
    };
    for (const script of ["echo a", "echo a; sleep 100"]) {
      await using child = sh(script, { onOutput });
      await assertRejects(() => within(child.wait()), SyntaxError);
    }
  });

  itUnless({ ...cannotSpawn, ...lacks("seq") })(
    "leaves its output in pieces of the usual size when it times out",
    async () => {
      let size = 0;
      const onOutput = (bytes) => size += bytes.length;
      const stop = new AbortController();
      await using child = sh("seq 100000; echo end; sleep 100", {
        onOutput: (bytes) => onOutput(bytes) > 680_000 && stop.abort(),
      });
      await assertRejects(() => within(child.wait({ signal: stop.signal })));
      // A search decodes its whole piece, which a match shows as its input.
      for (const number of [1, 2]) {
        const { 0: line, input } = await child.match(/\d+\r\n/);
        assertEquals([line, input.length <= 65_536], [`${number}\r\n`, true]);
      }
      assert((await child.expect("end")).endsWith("100000\r\nend"));
    },
  );
});

describe("a wait that meets the end of the output", () => {
  test("has the code EOF, and consumes nothing", async () => {
    await using child = sh("printf ab");
    for (
      const wait of [
        () => child.expect("c"),
        () => child.match(/c/),
        () => child.read(3),
        () => child.readUntil("c"),
        () => child.waitNoEcho(),
      ]
    ) assertEquals(await codeOf(wait()), "EOF");
    assertEquals(await child.expect("b"), "ab");
  });
});

describe("onOutput", () => {
  test("gets every byte once, whoever consumes it", async () => {
    let seen = "";
    const onOutput = (bytes) => {
      seen += new TextDecoder().decode(bytes);
      bytes.fill(0);
    };
    await using child = sh(
      "printf one; read -r a; printf two; read -r b; printf 3",
      {
        onOutput,
        settings: { echo: false },
      },
    );
    await child.expect("on");
    await codeOf(child.expect("never", { timeout: 10 }));
    await child.write("\n");
    await child.read(2);
    await child.write("\n");
    assertEquals([(await within(child.wait())).output, seen], [
      "wo3",
      "onetwo3",
    ]);
  });

  test("gets all of a long output that nobody consumes, before the status", async () => {
    let size = 0;
    await using child = sh(`head -c ${20 * MEBIBYTE} /dev/zero; printf end`, {
      onOutput: (bytes) => size += bytes.length,
    });
    await within(child.status);
    assertEquals(size, 20 * MEBIBYTE + 3);
    const kept = await child.readUntil("end");
    assertEquals(kept.length, 16 * MEBIBYTE);
  });

  test("must be a function", () => {
    assertThrows(() => sh("true", { onOutput: 1 }), TypeError, "as onOutput");
  });
});

describe("waitNoEcho", () => {
  test("holds a password back until it would not be shown", async () => {
    await using child = sh(
      'head -c 200000 /dev/zero; printf "Password: "; sleep 0.2; stty -echo; read -r p; echo "${#p} on $(tty)"',
    );
    await child.waitNoEcho({ timeout: DEADLINE });
    await child.write("hidden\n");
    const { output } = await within(child.wait());
    assertEquals(output.slice(200_000), `Password: 6 on ${child.path}\r\n`);
  });

  test("ends at its timeout or its signal", async () => {
    await using child = spawnPty("cat");
    assertEquals(await codeOf(child.waitNoEcho({ timeout: 20 })), "ETIMEDOUT");
    const stop = new AbortController();
    const waiting = child.waitNoEcho({ signal: stop.signal });
    stop.abort(new SyntaxError());
    await assertRejects(() => waiting, SyntaxError);
  });
});
