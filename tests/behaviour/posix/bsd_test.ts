// @ts-nocheck: tests need no types
// What macOS and FreeBSD do differently. Each test holds on Linux too.

import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { rawMode, TermiosError, windowSize } from "@ttykit/termios";
import { tcgetattr } from "@ttykit/termios/posix";
import { openPty, spawnPty } from "@ttykit/termios/pty";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import {
  cannotSpawn,
  itUnless,
  lacks,
  noCustomRates,
  os,
  program,
  trustedProgram,
} from "../../support/environment.ts";
import { speeds } from "../../support/judges.ts";
import { isReadable, libc, open, write } from "../../support/libc.ts";
import { stateOf } from "../../support/processes.ts";
import { key } from "../../support/reading.ts";
import {
  DEADLINE,
  DETACHED,
  inShell,
  Session,
  sleep,
  until,
  within,
} from "../../support/session.ts";
import { set } from "../../support/set.ts";
import { scratch } from "../../support/tools.ts";

const spawning = itUnless(cannotSpawn);

describe("the watchdog", () => {
  for (
    const [scenario, name] of [
      ["pendingInput", "after the kernel has cleared PENDIN"],
      ["flowControl", "what stty has no portable word for"],
    ]
  ) {
    spawning(`restores ${name}`, async () => {
      await using session = new Session(
        inShell(DETACHED, program("bsd", scenario)),
      );
      if (scenario === "pendingInput") {
        await session.expect("reading");
        await session.type("x");
      }
      await session.expect("waiting");
      session.kill("SIGKILL");
      await session.endsRestored("SIGKILL");
    });
  }
});

describe("a reader", () => {
  spawning("gives null when the controlling terminal hangs up", async () => {
    using folder = scratch();
    const file = `${folder.path}/result`;
    const command = trustedProgram("bsd", "hungUp", file);
    const session = new Session(inShell(DETACHED, command), { led: false });
    await session.expect("reading");
    await within(session.child.close());
    assertEquals(
      await until(() => existsSync(file) && readFileSync(file, "utf8")),
      "got null",
    );
  });

  it("tells Enter from Ctrl+j in type-ahead, with no mode around it", async () => {
    using pty = openPty();
    const first = key(pty.slave, { detail: true });
    write(pty.master, "a\rb");
    const keys = [await first];
    for (let i = 0; i < 2; i++) {
      keys.push(await key(pty.slave, { detail: true }));
    }
    assertEquals(keys, ["a", "Enter", "b"]);
  });

  it("gets Ctrl-V, Ctrl-O and Ctrl-Y with no mode around it", async () => {
    using pty = openPty();
    for (const letter of "voy") {
      const pending = key(pty.slave);
      write(pty.master, [letter.charCodeAt(0) & 0x1f]);
      assertEquals(await pending, `ctrl+${letter}`);
    }
  });
});

describe("spawnPty", () => {
  spawning("returns only once the child has its terminal", async () => {
    for (let run = 0; run < 40; run++) {
      await using child = spawnPty("sleep", { args: ["5"] });
      await child.write("\x03");
      assertEquals((await within(child.status)).signal, "SIGINT");
    }
  });

  spawning(
    "throws for a missing interpreter, and runs a command only once",
    async () => {
      using folder = scratch();
      writeFileSync(`${folder.path}/broken`, "#!/no/such/shell\n", {
        mode: 0o755,
      });
      writeFileSync(`${folder.path}/a=b`, "#!/bin/sh\necho ran >>log\n", {
        mode: 0o755,
      });
      assertThrows(
        () => spawnPty("./broken", { cwd: folder.path }),
        TermiosError,
        "interpreter is missing",
      );
      await using child = spawnPty("./a=b", { cwd: folder.path });
      await within(child.status);
      assertEquals(readFileSync(`${folder.path}/log`, "utf8"), "ran\n");
    },
  );

  spawning(
    "gives the status of a killed child whose output is unread",
    async () => {
      await using child = spawnPty("yes");
      // It sleeps only once nothing more is taken, and the first look may be early.
      for (let looks = 0; looks < 5; looks++) {
        await sleep(10);
        await until(() => stateOf(child.pid) === "S");
      }
      child.kill();
      assertEquals((await within(child.status)).signal, "SIGTERM");
    },
  );

  spawning("passes exactly the environment given", async () => {
    for (
      const env of [{}, {
        PWD: "/no",
        IFS: "x",
        PS1: "$ ",
        OPTIND: "7",
        "a.b": "c",
        "-i": "",
        PLAIN: "a b",
      }]
    ) {
      await using child = spawnPty("/usr/bin/env", { env, clearEnv: true });
      assertEquals(
        (await within(new Response(child.readable).text())).split("\r\n")
          .filter(Boolean).sort(),
        Object.entries(env).map((pair) => pair.join("=")).sort(),
      );
    }
  });
});

describe("a terminal call", () => {
  it("on /dev/null or a socket gives ENOTTY", () => {
    const ends = new Int32Array(2);
    libc.socketpair(1, 1, 0, new Uint8Array(ends.buffer));
    const fds = [open("/dev/null"), ...ends];
    for (const fd of fds) {
      for (
        const call of [
          () => tcgetattr(fd),
          () => rawMode({ fd }),
          () => windowSize({ fd }),
        ]
      ) {
        assertEquals(
          assertThrows(call, TermiosError, "not a terminal").code,
          "ENOTTY",
        );
      }
    }
    fds.forEach((fd) => libc.close(fd));
  });

  itUnless({ ...lacks("cc"), ...noCustomRates })(
    "sets an odd custom rate as it is",
    () => {
      // Only the stand-in for macOS tells the two apart.
      for (const driver of ["serial", "pty"]) {
        process.env.STAND_IN_DRIVER = driver;
        using pty = openPty();
        set(pty.slave, { speed: 10417 });
        assertEquals(speeds(pty.path), [10417, 10417]);
      }
    },
  );

  itUnless({
    "needs the stand-in for macOS": !globalThis.standIn || os !== "darwin",
  })(
    "closes a pty without waiting for its unread output",
    () => {
      const { symbols: { waits } } = Deno.dlopen(globalThis.standIn, {
        waits: {
          name: "stand_in_waits_in_close",
          parameters: [],
          result: "i32",
        },
      });
      const [pty, before] = [openPty(), waits()];
      write(pty.slave, "unread");
      assert(isReadable(pty.master, DEADLINE));
      pty.close();
      assertEquals(waits(), before);
    },
  );
});
