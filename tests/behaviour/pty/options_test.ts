// @ts-nocheck: tests need no types
// A child's pipes, its name, and how it is ended.

import { assertEquals, assertThrows } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { spawnPty } from "@ttykit/termios/pty";
import { sh } from "../../support/children.ts";
import { cannotSpawn, itUnless, os } from "../../support/environment.ts";
import { libc, openDescriptors } from "../../support/libc.ts";
import { hasEnded } from "../../support/processes.ts";
import { DEADLINE, sleep, within } from "../../support/session.ts";

const it = itUnless(cannotSpawn);
const LIMIT = { timeout: DEADLINE };
const SIGKILL = 9;

describe("a child's pipes", () => {
  it("leave it its terminal, for keys and for stderr", async () => {
    await using child = sh(
      'read a; read b </dev/tty; [ -t 0 ] || [ -t 1 ] || echo "é $a $b"; echo shown >&2',
      { stdin: "piped\n", stdout: "piped", settings: { echo: false } },
    );
    await child.write("typed\r");
    const { stdout, output } = await child.wait(LIMIT);
    assertEquals([stdout, output], ["é piped typed\n", "shown\r\n"]);
  });

  it("can be had one at a time", async () => {
    await using reader = sh("cat; [ -t 1 ] && echo terminal", {
      stdin: new Uint8Array(0),
    });
    assertEquals(await reader.wait(LIMIT), {
      success: true,
      code: 0,
      signal: null,
      output: "terminal\r\n",
    });
    await using writer = sh("[ -t 0 ] && echo terminal", { stdout: "piped" });
    assertEquals((await writer.wait(LIMIT)).stdout, "terminal\n");
  });

  it("carry 20 MB each at once, while nobody waits", async () => {
    const stdin = "0123456789abcdé\n".repeat(1_200_000);
    await using child = spawnPty("cat", { stdin, stdout: "piped" });
    await within(child.status);
    assertEquals((await child.wait(LIMIT)).stdout === stdin, true);
  });

  it("hold nothing up if the child does not read, or leaves a daemon on them", async () => {
    const before = openDescriptors();
    {
      const options = { stdin: new Uint8Array(1e6), stdout: "piped" };
      await using child = sh("exec 3<&0; trap '' HUP; sleep 60 <&3 & echo $!", {
        ...options,
        killAfter: 0,
      });
      assertEquals(hasEnded(Number((await child.wait(LIMIT)).stdout)), false);
      await using _deaf = sh("exec <&- >&-; sleep 60", options);
      assertThrows(() => spawnPty("/dev/null", options));
    }
    assertEquals(openDescriptors(), before);
  });
});

describe("a child's argv0", () => {
  it("is its name for itself, where it starts with no shell between", async () => {
    const start = () =>
      spawnPty("sh", { args: ["-c", "echo $0"], argv0: "other" });
    if (os === "darwin") {
      return assertEquals(assertThrows(start).code, "ENOTSUP");
    }
    await using child = start();
    assertEquals((await child.wait(LIMIT)).output, "other\r\n");
  });
});

describe("closing a child", () => {
  it("gives a slow handler the time of killAfter", async () => {
    const script =
      "trap 'sleep 1.5; exit 7' HUP; echo ready; read line; sleep 60";
    const child = sh(script, { killAfter: 15_000 });
    await child.expect("ready", LIMIT);
    await within(child.close());
    assertEquals((await child.status).code, 7);
  });

  it("lets a daemon live with killAfter: Infinity", async () => {
    const child = sh("trap '' HUP; sleep 60 >/dev/null 2>&1 & echo $!", {
      killAfter: Infinity,
    });
    const daemon = Number((await child.wait(LIMIT)).output);
    await within(child.close());
    await sleep(50);
    assertEquals(hasEnded(daemon), false);
    libc.kill(daemon, SIGKILL);
  });

  it("happens when its signal aborts", async () => {
    const controller = new AbortController();
    await using child = sh("trap '' HUP; echo ready; sleep 60", {
      signal: controller.signal,
      killAfter: 10,
    });
    await child.expect("ready", LIMIT);
    controller.abort(new Error("enough"));
    assertEquals((await within(child.status)).signal, "SIGKILL");
    assertThrows(
      () => sh("true", { signal: controller.signal }),
      Error,
      "enough",
    );
  });
});

describe("a bad option of a child", () => {
  it("is named", () => {
    const BAD = {
      stdin: 7,
      stdout: "inherit",
      argv0: "\0",
      signal: "SIGHUP",
      killAfter: -1,
    };
    for (const [name, value] of Object.entries(BAD)) {
      assertThrows(() => sh("true", { [name]: value }), Error, `as ${name}:`);
    }
  });
});
