// @ts-nocheck: tests need no types
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  itUnless,
  notLinux,
  program,
  runtime,
} from "../support/environment.ts";
import { words } from "../support/judges.ts";
import { statusOf } from "../support/processes.ts";
import {
  cue,
  DETACHED,
  inShell,
  Session,
  sleep,
  until,
} from "../support/session.ts";

describe("a program that reads", () => {
  for (const how of ["timeout", "abort", "break"]) {
    it(`exits after a ${how}, and the next program gets the very first key`, async () => {
      await using session = new Session(
        inShell(
          '"$@"; echo next; read -r line; echo "[$line]"',
          program("input", "abandon", how),
        ),
      );
      await session.expect("reading");
      if (how === "break") await session.type("x");
      await session.expect("next");
      await session.type("first\n");
      await session.expect("[first]");
      await session.endsRestored();
    });
  }

  for (const [how, code] of [["exit", 5], ["throw", 1]]) {
    it(`ends at once on ${how} during a pending read`, async () => {
      await using session = new Session(program("input", "pending", how));
      await session.endsRestored(code);
    });
  }

  it("is not held by a read that starts in an exit listener", async () => {
    await using session = new Session(
      inShell(DETACHED, program("input", "atExit")),
    );
    await session.endsRestored(5);
  });

  it("dies of a Ctrl-C that comes along with its key", async () => {
    await using session = new Session(program("input", "anyKey"));
    await session.expect("waiting");
    await session.type("\x03y");
    await session.endsRestored("SIGINT");
  });

  it("loses nothing in a flood of keys, a large paste and resizes", async () => {
    await using session = new Session(program("input", "count"));
    await session.expect("\x1b[?2004h");
    for (let i = 0; i < 10; i++) {
      session.child.resize({ rows: 10 + i, columns: 80 });
      await session.type("aé\x1b[1;5A😀".repeat(1000));
    }
    await session.type(`\x1b[200~${"q".repeat(2 ** 20)}\x1b[201~q`);
    await session.expect(`keys 40000 pasted ${2 ** 20}`);
    await session.endsRestored();
  });

  it("loses and echoes nothing while watchdogs start inside a mode", async () => {
    await using session = new Session(program("input", "watchedKeys"));
    await session.expect("ready");
    for (let i = 0; i < 30; i++) {
      await session.type("a\x7f");
      await sleep(4);
    }
    await session.endsRestored();
    assertEquals(session.output, `ready\r\ngot ${"aBackspace".repeat(30)}\r\n`);
  });

  itUnless(notLinux)("does not wake while it waits", async () => {
    await using session = new Session(program("input", "count"));
    await session.expect("\x1b[?2004h");
    const switches = () =>
      Number(statusOf(session.pid, "voluntary_ctxt_switches"));
    // The runtime has work of its own at first.
    await until(async () => {
      const before = switches();
      await sleep(1000);
      return switches() - before < 5;
    }, () => "a second with fewer than five wake-ups");
  });
});

describe("readKeySync", () => {
  itUnless({ "Deno's listeners cannot be called": runtime === "deno" })(
    "does not take signal-exit for a handler of Ctrl-C",
    async () => {
      await using session = new Session(
        inShell(DETACHED, program("input", "sync", "signal-exit")),
      );
      await session.shows("-icanon");
      await session.type("\x03");
      await session.endsRestored("SIGINT");
      assertEquals(session.output.includes("got"), false);
    },
  );

  for (const when of ["first", "later"]) {
    it(`restores and ends the job by SIGINT on Ctrl-C (${when})`, async () => {
      await using session = new Session(
        inShell(
          'trap "echo wrapper too" INT; "$@" </dev/null >/dev/null 2>&1; echo "status $?"',
          program("input", "sync", when),
        ),
      );
      await session.shows("-icanon");
      await session.type("\x03");
      await session.expect(/wrapper too\s+status 130/);
      await session.endsRestored();
      assertEquals(session.output.includes("got"), false);
    });
  }

  for (
    const [when, output] of [["handled", /got null\s+handler ran/], [
      "handled late",
      /got null\s+handler ran/,
    ], [
      "raw",
      /"key":"c".*"ctrlKey":true/,
    ]]
  ) {
    it(`leaves Ctrl-C to the program (${when})`, async () => {
      await using session = new Session(program("input", "sync", when));
      await session.shows("-icanon");
      await session.type("\x03");
      await session.expect(output);
      await session.endsRestored();
    });
  }
});

describe("readPassword", () => {
  async function ask(
    typed,
    {
      mask = "",
      mode = "",
      settings = undefined,
      script = DETACHED,
      how = 0,
    } = {},
  ) {
    await using session = new Session(
      inShell(script, program("input", "password", mask, mode)),
      { settings },
    );
    await session.expect("Secret: ");
    assert(words(session.path).has("-echo"));
    await session.type(typed);
    await session.endsRestored(how);
    return session.output;
  }

  it("shows nothing of what is typed, with stdin and stdout redirected", async () => {
    assertEquals(
      await ask("pä ss\t\x1b[Aw\r"),
      'Secret: \r\ngot ["pä ss\\tw"]\r\r\n',
    );
  });

  it("honours the terminal's own erase, word-erase and kill characters", async () => {
    const output = await ask("junk@a😀é## b c\x17€\x15\r", {
      settings: { erase: "#", kill: "@" },
    });
    assertEquals(output, 'Secret: \r\ngot ["a b €"]\r\r\n');
  });

  it("shows one mask for each character, and rubs it out", async () => {
    assertEquals(
      await ask("a😀\x7fb\r", { mask: "•" }),
      'Secret: ••\b \b•\r\ngot ["ab"]\r\r\n',
    );
  });

  it("takes a pasted token beyond the kernel's line limit", async () => {
    assertEquals(
      await ask(`\x1b[200~${"t".repeat(20_000)}\x1b[201~\r`),
      "Secret: \r\ngot 20000\r\r\n",
    );
  });

  it("gives null on EOF, but only on an empty line", async () => {
    assertEquals(await ask("a\x04\x7f\x04"), "Secret: \r\ngot [null]\r\r\n");
  });

  it("takes an EOF that was typed ahead", async () => {
    await using session = new Session(program("input", "lateStart"));
    await session.expect("started");
    await session.type("\x04a");
    await session.expect("a");
    cue(session.pid);
    await session.expect("got null");
  });

  it("lets the program's SIGINT handler run before it returns", async () => {
    await using session = new Session(program("input", "handledPassword"));
    await session.expect("Secret: ");
    await session.type("\x03");
    await session.endsRestored(9);
  });

  it("leaves what follows the line for the next reader", async () => {
    assert(
      (await ask("a\rnext\r", { mode: "rest", script: 'exec "$@"' })).includes(
        'rest ["next\\n"]',
      ),
    );
  });

  for (const mode of ["cooked", "raw"]) {
    it(`restores and ends by SIGINT on Ctrl-C (${mode})`, async () => {
      assertEquals(await ask("abc\x03", { mode, how: "SIGINT" }), "Secret: ");
    });
  }
});
