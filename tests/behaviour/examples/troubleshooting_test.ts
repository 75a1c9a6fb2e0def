// @ts-nocheck: tests need no types
// Each symptom in docs/troubleshooting.md occurs, and its cure removes it.
//
// Four sections have their tests elsewhere:
// - The FFI permission: tests/behaviour/modes/permissions_test.ts
// - koffi in a bundle: tests/package/shipping_check.ts
// - Git Bash: tests/platform/windows/modes_check.ts
// - A program that hangs under test: ./testing_mistakes_test.ts

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { Emulator } from "../../support/emulator.ts";
import {
  commandFor,
  isOldestDeno,
  itUnless,
  lacks,
  notLinux,
  runtime,
} from "../../support/environment.ts";
import { missing } from "../../support/judges.ts";
import { isReading } from "../../support/processes.ts";
import {
  cue,
  DEADLINE,
  inShell,
  quote,
  Session,
  until,
} from "../../support/session.ts";
import { Shell } from "../../support/shell.ts";
import { run } from "../../support/tools.ts";
import {
  assertQuoted,
  said,
  scenario,
  start,
} from "../../support/troubleshooting.ts";

const CTRL_C = "\x03";
const BACKSPACE = "\x7f";
const LISTENER_EXIT_CODE = 3;

describe("output that walks to the right", () => {
  async function screenIn(mode) {
    await using emulator = new Emulator(scenario("lines", mode), {
      run: '"$@"',
    });
    return (await emulator.shows(/one[^]*three/))[0];
  }

  it("occurs in raw mode", async () => {
    const screen = await screenIn("raw mode");
    assertEquals(screen, "one\n   two\n      three");
    assertQuoted(screen);
  });

  for (const mode of ["raw mode with opost", "cbreak mode"]) {
    it(`does not occur in ${mode}`, async () => {
      assertEquals(await screenIn(mode), "one\ntwo\nthree");
    });
  }
});

describe("Ctrl-C", () => {
  it("does not end a program in raw mode", async () => {
    await using session = start("keysUntil", "q", "raw mode");
    await session.expect("ready");
    await session.type(`${CTRL_C}q`);
    assertEquals(await said(session, "key"), "Ctrl+c");
    assertEquals(await said(session, "key"), "q");
    await session.endsRestored();
  });

  it("ends a program that handles the key", async () => {
    await using session = start("keysUntil", "ctrl+c", "raw mode");
    await session.expect("ready");
    await session.type(CTRL_C);
    await session.endsRestored();
  });

  for (const mode of ["cbreak mode", "raw mode with isig"]) {
    it(`ends a program in ${mode}`, async () => {
      await using session = start("keysUntil", "q", mode);
      await session.expect("ready");
      await session.type(CTRL_C);
      await session.endsRestored("SIGINT");
    });
  }

  it("is a key in cbreak mode with extended keys", async () => {
    const CTRL_C_IN_KITTY_PROTOCOL = "\x1b[99;5u";
    await using session = new Session(scenario("extendedKey"), {
      answerQueries: true,
    });
    await session.expect("ready");
    await session.type(CTRL_C_IN_KITTY_PROTOCOL);
    assertEquals(await said(session, "key"), "Ctrl+c");
    await session.endsRestored();
  });
});

describe("a signal listener", () => {
  const SEND = {
    SIGINT: (session) => session.type(CTRL_C),
    SIGTERM: (session) => session.kill("SIGTERM"),
  };

  for (const [signal, send] of Object.entries(SEND)) {
    for (const loop of ["readKeySync", "fs.readSync"]) {
      it(`for ${signal} never runs in a loop of ${loop}`, async () => {
        await using session = start("listener", signal, loop);
        await session.expect("ready");
        await send(session);
        await session.type("k");
        await session.expect("key k");
        await session.type("q");
        await session.endsRestored(0);
      });
    }

    for (const loop of ["readKeys", "readKeySync with a timer"]) {
      it(`for ${signal} runs in a loop of ${loop}`, async () => {
        await using session = start("listener", signal, loop);
        await session.expect("ready");
        await send(session);
        await session.endsRestored(LISTENER_EXIT_CODE);
      });
    }
  }

  it("for SIGINT runs if the loop ends at null", async () => {
    await using session = start("listener", "SIGINT", "readKeySync until null");
    await session.expect("ready");
    // A Ctrl-C from before the read would be a signal, and not end the read.
    await session.shows("-isig");
    await session.type(CTRL_C);
    await session.endsRestored(LISTENER_EXIT_CODE);
  });
});

describe("keys that are typed between two reads", () => {
  async function typeBetweenReads(session) {
    await session.expect("ready");
    await session.type("1");
    await session.expect("busy\r");
    await session.type(`x${BACKSPACE}z`);
  }

  it("are echoed and edited without a mode", async () => {
    await using session = start("twoReads", "no mode");
    await typeBetweenReads(session);
    await session.expect(/x.*z/);
    cue(session.pid);
    assertEquals(await said(session, "key"), "z");
    await session.endsRestored();
  });

  it("are neither echoed nor edited in cbreak mode", async () => {
    await using session = start("twoReads", "cbreak mode");
    await typeBetweenReads(session);
    cue(session.pid);
    const [, echoed, key] = await session.expect(/^([^]*)key (.*?)\r/);
    assertEquals([echoed.trim(), key], ["", "x"]);
    await session.endsRestored();
  });
});

describe("a read after a timeout", () => {
  it("throws EBUSY after Promise.race", async () => {
    await using session = start("readAfter", "race");
    assertQuoted((await session.expect(/(TermiosError.*?)\r/))[1]);
    // The abandoned read keeps the process alive until it gets a key.
    await session.type("k");
    await session.endsRestored();
  });

  it("works after the timeout option", async () => {
    await using session = start("readAfter", "timeout");
    await session.expect("timed out");
    await session.type("k");
    assertEquals(await said(session, "key"), "k");
    await session.endsRestored();
  });
});

describe("prompt() and confirm()", () => {
  const test = itUnless({ "Node has neither": runtime === "node" });

  /** Types `keys` as the answer. Returns what was echoed, and what the function returned. */
  async function answer(functionName, mode, keys) {
    await using session = start("ask", functionName, mode);
    await session.expect(functionName === "confirm" ? "[y/N] " : "Sure? ");
    await session.type(keys);
    const [, echoed, result] = await session.expect(/^([^]*)answer (.*?)\r/);
    await session.endsRestored();
    return { isEchoed: echoed.includes("y"), result: JSON.parse(result)[0] };
  }

  // If Enter ended the answer, the answer would be "y".
  const PAST_ENTER = "y\rmore\n";

  for (const mode of ["raw mode", "the runtime's raw mode"]) {
    test(`confirm() reads past Enter in ${mode}`, async () => {
      assertEquals(await answer("confirm", mode, PAST_ENTER), {
        isEchoed: false,
        result: false,
      });
    });

    itUnless({ "only Bun's does": runtime !== "bun" })(
      `prompt() reads past Enter in ${mode}`,
      async () => {
        assertEquals(await answer("prompt", mode, PAST_ENTER), {
          isEchoed: false,
          result: "y\rmore",
        });
      },
    );
  }

  itUnless({ "only Deno's does": runtime !== "deno" })(
    "prompt() works in raw mode",
    async () => {
      assertEquals((await answer("prompt", "raw mode", "y\r")).result, "y");
    },
  );

  test("confirm() does not echo in cbreak mode", async () => {
    assertEquals(await answer("confirm", "cbreak mode", "y\r"), {
      isEchoed: false,
      result: true,
    });
  });

  test("both work during a pause", async () => {
    assertEquals(await answer("confirm", "paused raw mode", "y\r"), {
      isEchoed: true,
      result: true,
    });
    const { result } = await answer("prompt", "paused raw mode", "y\r");
    assertEquals(result, "y");
  });
});

describe("the terminal after SIGKILL", () => {
  itUnless({ ...lacks("dash"), ...lacks("reset") })(
    "stays raw until the user runs reset",
    async () => {
      await using shell = await Shell.open("dash");
      await shell.type(`${quote(scenario("killed", "hooks"))}\n`);
      shell.kill("SIGKILL", { pid: await shell.ready() });
      await shell.expect("prompt> ");
      assertEquals(missing(shell.path, "-echo -icanon -icrnl"), []);
      await shell.type("TERM=xterm reset\n");
      await shell.expect("prompt> ");
      assertEquals(missing(shell.path, "echo icanon icrnl"), []);
    },
  );

  it("is restored by the watchdog", async () => {
    await using session = start("killed", "watchdog");
    await session.expect("ready");
    session.kill("SIGKILL");
    await session.endsRestored("SIGKILL");
  });
});

describe("without a terminal", () => {
  const test = itUnless(lacks("setsid"));
  const outputOf = (how, script = 'echo | setsid -w "$@"') =>
    run(inShell(script, scenario("update", how)), { timeout: DEADLINE }).trim();

  test("a mode throws ENOTTY", () => {
    assertQuoted(outputOf("unchecked"));
    const message = outputOf("unchecked", 'setsid -w "$@" </dev/null');
    assert(message.includes("it is a file"), message);
  });

  test("hasTerminal() lets the program use a default", () => {
    assertEquals(outputOf("checked"), "default");
  });
});

describe("another permission on Deno", () => {
  const notDeno = { "only Deno has permissions": runtime !== "deno" };

  function startWithPrompts(mode, flags = []) {
    const command = commandFor("tests/programs/troubleshooting", [
      "--allow-ffi",
      ...flags,
    ]).filter((word) => word !== "--no-prompt");
    return new Session([...command, "permission", mode], {
      env: { DENO_NO_PROMPT: undefined, HOME: process.env.HOME ?? "/" },
    });
  }

  for (const mode of ["raw mode", "cbreak mode", "the runtime's raw mode"]) {
    itUnless({ ...notDeno, "Deno 2.2 prompts in any mode": isOldestDeno })(
      `is refused without a prompt in ${mode}`,
      async () => {
        await using session = startWithPrompts(mode);
        assertQuoted((await session.expect(/(Cannot prompt.*)\r?\n/))[1]);
        await session.expect("NotCapable");
        await session.endsRestored(1);
      },
    );
  }

  itUnless(notDeno)("needs no prompt with its flag", async () => {
    await using session = startWithPrompts("raw mode", ["--allow-env"]);
    await session.expect("home /");
    await session.endsRestored();
  });

  itUnless({ ...notDeno, ...notLinux })(
    "is prompted for during a pause",
    async () => {
      await using session = startWithPrompts("paused raw mode");
      await session.expect("Allow?");
      // Deno drops what is typed in the first moments of a prompt.
      await until(() => isReading(session.pid, 0));
      await session.type("y\r");
      await session.expect("home /");
      await session.endsRestored();
    },
  );
});

describe("using", () => {
  const isOlderNode = runtime === "node" &&
    parseInt(process.versions.node) < 24;

  itUnless({ "this runtime supports it": !isOlderNode })(
    "is a syntax error before Node 24",
    () => {
      const { stderr } = spawnSync(
        process.execPath,
        ["--input-type=module", "--eval", "using mode = rawMode();"],
        { encoding: "utf8", timeout: DEADLINE },
      );
      assertQuoted(stderr.match(/^SyntaxError.*/m)[0]);
    },
  );

  it("can be replaced by restore() in a finally block", async () => {
    await using session = start("restoreInFinally");
    await session.expect("ready");
    await session.type("k");
    await session.endsRestored();
  });
});
