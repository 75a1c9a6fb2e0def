// @ts-nocheck: tests need no types
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  itUnless,
  keepsEofAsItIs,
  program,
} from "../../support/environment.ts";
import { words } from "../../support/judges.ts";
import { cue, DETACHED, inShell, Session } from "../../support/session.ts";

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
    const [, on, shown, off, after] = /^(.\[\?2004h)([^]*)(.\[\?2004l)([^]*)$/
      .exec(session.output);
    assertEquals([on[0], off[0]], ["\x1b", "\x1b"]);
    return shown + after;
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

  it("asks a dumb terminal for nothing", async () => {
    await using session = new Session(program("input", "password", "", ""), {
      env: { TERM: "dumb" },
    });
    await session.expect("Secret: ");
    await session.type("a\r");
    await session.endsRestored();
    assertEquals(session.output, 'Secret: \r\ngot ["a"]\r\r\n');
  });

  itUnless(keepsEofAsItIs)("takes an EOF that was typed ahead", async () => {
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
