// @ts-nocheck: tests need no types
import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertThrows,
} from "@std/assert";
import { describe } from "@std/testing/bdd";
import { TermiosError } from "@ttykit/termios";
import { spawnPty } from "@ttykit/termios/pty";
import { readFile } from "node:fs/promises";
import process from "node:process";
import { textOf } from "../../support/children.ts";
import { noteDescriptors } from "../../support/descriptors.ts";
import {
  cannotSpawn,
  itUnless,
  lacks,
  notLinux,
  ROOT,
} from "../../support/environment.ts";
import { bytesOf, libc, openDescriptors, pipe } from "../../support/libc.ts";
import { childrenOf, stateOf, statusOf } from "../../support/processes.ts";
import { Session, sleep, until, within } from "../../support/session.ts";

const spawning = (reasons = {}) => itUnless({ ...cannotSpawn, ...reasons });
const test = spawning();

async function output(command, options?) {
  await using child = spawnPty(command, options);
  return (await textOf(child)).replaceAll("\r", "");
}

describe("spawnPty", () => {
  spawning(notLinux)(
    "makes a session leader with the pty as its terminal, clean signals and no other descriptor",
    async () => {
      using _inheritable = pipe();
      const stat = (await output("cat", { args: ["/proc/self/stat"] })).split(
        " ",
      );
      assertEquals([stat[4], stat[5], stat[7]], [stat[0], stat[0], stat[0]]);
      assertMatch(
        await output("grep", { args: ["^Sig[BI]", "/proc/self/status"] }),
        /^SigBlk:\s0+\nSigIgn:\s0+\n$/,
      );
      assertEquals(
        await output("ls", { args: ["-1", "/proc/self/fd"] }),
        "0\n1\n2\n3\n",
      );
    },
  );

  test("passes arguments as they are", async () => {
    const args = ["$HOME", "a b", "*", "", "'; exit", "é"];
    assertEquals(
      await output("printf", { args: ["[%s]", ...args] }),
      args.map((arg) => `[${arg}]`).join(""),
    );
  });

  test("takes cwd, env, settings and size, and searches the child's PATH", async () => {
    process.env.TERMIOS_INHERITED = "yes";
    const args = [
      "-c",
      'echo "$(pwd) $TERMIOS_INHERITED $ADDED ${HOME-none} $(stty size)"',
    ];
    const options = {
      args,
      cwd: "/usr",
      env: { ADDED: "a=b", HOME: undefined },
      size: { rows: 9, columns: 11 },
    };
    assertEquals(await output("sh", options), "/usr yes a=b none 9 11\n");
    assertEquals(
      await output("sh", {
        args: ["-c", 'echo "[$TERMIOS_INHERITED]"'],
        clearEnv: true,
      }),
      "[]\n",
    );
    assertEquals(
      await output("./echo", { args: ["relative"], cwd: "/bin" }),
      "relative\n",
    );
    assertMatch(
      await output("stty", { args: ["-a"], settings: { echo: false } }),
      /-echo /,
    );
    assertThrows(
      () => spawnPty("sh", { env: { PATH: "/nonexistent" } }),
      TermiosError,
      "ENOENT",
    );
  });

  test("throws at the call and leaks nothing", () => {
    const before = openDescriptors();
    const error = assertThrows(
      () => spawnPty("no-such-command"),
      TermiosError,
      '"no-such-command"',
    );
    assertEquals(error.code, "ENOENT");
    assertThrows(() => spawnPty(`${ROOT}/LICENSE`), TermiosError, "EACCES");
    assertThrows(() => spawnPty("/usr"), TermiosError, "EACCES");
    assertThrows(
      () => spawnPty("sh", { cwd: "/no/such/folder" }),
      TermiosError,
      "/no/such/folder",
    );
    assertThrows(
      () => spawnPty("echo", { args: ["a".repeat(2 ** 22)] }),
      TermiosError,
      "E2BIG",
    );
    assertThrows(
      () => spawnPty("echo", { args: ["a\0b"] }),
      TypeError,
      "args[0]",
    );
    assertThrows(() => spawnPty("echo\0"), TypeError, "NUL");
    assertThrows(
      () => spawnPty("echo", { env: { "A=B": "" } }),
      TypeError,
      "A=B",
    );
    assertEquals(openDescriptors(), before);
  });

  test("reports the exit code or the signal, and signals nobody after", async () => {
    await using failing = spawnPty("sh", { args: ["-c", "exit 3"] });
    assertEquals(await within(failing.status), {
      success: false,
      code: 3,
      signal: null,
    });
    failing.kill("SIGKILL");
    await using killed = spawnPty("sleep", { args: ["60"] });
    assertThrows(() => killed.kill("SIGNOPE"), RangeError, "SIGNOPE");
    killed.kill();
    assertEquals(await within(killed.status), {
      success: false,
      code: 143,
      signal: "SIGTERM",
    });
  });

  spawning(lacks("bash"))(
    "drives a real bash: Ctrl-C, resize and end of file",
    async () => {
      await using bash = new Session(["bash", "--norc", "-i"], {
        env: { PS1: "prompt> ", HISTFILE: "/dev/null" },
      });
      await bash.type(
        `sh -c 'trap "stty size" WINCH; echo wait$((1+1)); while sleep 0.05; do :; done'\n`,
      );
      await bash.expect("wait2");
      bash.child.resize({ rows: 40, columns: 100 });
      await bash.expect("40 100");
      await bash.type("\x03");
      await bash.expect("prompt> ");
      await bash.type('echo "status $?"\n');
      await bash.expect(/status 130[^]*prompt> /);
      await bash.type("\x04");
      assertEquals(await bash.ended(), 0);
    },
  );

  spawning(notLinux)(
    "disposing ends and reaps even a child that ignores the hang-up",
    async () => {
      const assertNoLeak = noteDescriptors();
      for (
        const [script, signal] of [["echo; exec sleep 60", "SIGHUP"], [
          'trap "" HUP; echo; exec sleep 60',
          "SIGKILL",
        ]]
      ) {
        const child = spawnPty("sh", { args: ["-c", script] });
        const reader = child.readable.getReader();
        await within(reader.read());
        const pending = reader.read();
        await within(
          Promise.all([child.close(), child[Symbol.asyncDispose]()]),
        );
        assertEquals([
          (await child.status).signal,
          stateOf(child.pid),
          (await pending).done,
        ], [signal, undefined, true]);
        await assertRejects(
          () => child.writable.getWriter().write(bytesOf("x")),
          TermiosError,
          "closed",
        );
      }
      await assertNoLeak();
    },
  );

  test("loses no output of 200 children that exit before anyone reads", async () => {
    const children = Array.from(
      { length: 200 },
      () => spawnPty("printf", { args: ["%020000d", "7"] }),
    );
    await within(Promise.all(children.map(async (child, i) => {
      await child.status;
      if (i % 2) await child.close();
    })));
    const texts = await Promise.all(children.map(textOf));
    await within(Promise.all(children.map((child) => child.close())));
    assertEquals(
      texts.filter((text) => text === "7".padStart(20_000, "0")).length,
      200,
    );
  });

  test("lets a child finish after its output was cancelled, and ends a pipe into it on close", async () => {
    await using child = spawnPty("sh", {
      args: ["-c", "echo; head -c 1000000 /dev/zero"],
    });
    const piping = assertRejects(
      () => new ReadableStream().pipeTo(child.writable),
      TermiosError,
      "closed",
    );
    for await (const _ of child.readable) break;
    assertEquals((await within(child.status)).code, 0);
    await within(Promise.all([child.close(), piping]));
  });

  spawning(notLinux)("holds an unread child back", async () => {
    await using child = spawnPty("yes");
    const written = async () =>
      Number(
        (await readFile(`/proc/${child.pid}/io`, "utf8")).match(
          /wchar: (\d+)/,
        )[1],
      );
    await within(child.readable.getReader().read());
    await until(async () => {
      const before = await written();
      await sleep(100);
      return stateOf(child.pid) === "S" && await written() === before;
    });
    assert(await written() < 2 ** 20);
  });

  test("lets timers run while a child floods it", async () => {
    await using child = spawnPty("yes");
    let fired = false;
    setTimeout(() => fired = true, 20);
    const deadline = Date.now() + 10_000;
    for await (const _ of child.readable) {
      if (fired || Date.now() > deadline) break;
    }
    assert(fired);
  });

  test("holds a write back until the child reads, and fails it if the child leaves", async () => {
    const settings = { icanon: false, echo: false };
    await using counter = spawnPty("sh", {
      args: ["-c", "(sleep 60 & echo $!; wait) 2>&-; head -c 1000000 | wc -c"],
      settings,
    });
    const sleeper = Number(await counter.expect("\n"));
    await using leaver = spawnPty("sleep", { args: ["0.3"], settings });
    const writes = [counter, leaver].map((child) =>
      child.writable.getWriter().write(new Uint8Array(1e6).fill(0x61))
    );
    const failed = assertRejects(() => writes[1], TermiosError, "EIO");
    assertEquals(
      await Promise.race([writes[0], failed.then(() => "held")]),
      "held",
    );
    libc.kill(sleeper, 15);
    await within(Promise.all([writes[0], failed]));
    assertEquals((await textOf(counter)).trim(), "1000000");
  });

  spawning(notLinux)(
    "keeps 500 idle ptys without a thread each, and file I/O goes on",
    async () => {
      const [threads, others] = [
        Number(statusOf("self", "Threads")),
        childrenOf(process.pid),
      ];
      const children = Array.from({ length: 500 }, () => spawnPty("cat"));
      const reads = children.map((child) => child.readable.getReader().read());
      await sleep(50);
      assert(Number(statusOf("self", "Threads")) < threads + 10);
      await within(
        Promise.all(
          Array.from({ length: 20 }, () => readFile(`${ROOT}/LICENSE`)),
        ),
      );
      await children[499].writable.getWriter().write(bytesOf("x"));
      assertEquals((await within(reads[499])).value, bytesOf("x"));
      await within(Promise.all(children.map((child) => child.close())));
      await until(() => childrenOf(process.pid).length <= others.length);
    },
  );
});
