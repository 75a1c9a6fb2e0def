// @ts-nocheck: tests need no types
import { assert, assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { Emulator } from "../../support/emulator.ts";
import {
  cannotSpawn,
  itUnless,
  os,
  program,
} from "../../support/environment.ts";
import { cue, inShell, Session, within } from "../../support/session.ts";
import { run } from "../../support/tools.ts";

const it = itUnless(cannotSpawn);

describe("interact", () => {
  const start = (script, how = "") =>
    new Emulator(program("parent", "interact", script, how));
  const MESS = String.raw`printf '\033[?1049h\033[?25l\033[?1000h\033[31mmess'`;

  it("relays keys, Ctrl-C and the size, and ends though a grandchild stays", async () => {
    await using terminal = start(
      `trap '' HUP; sleep 100 & trap 'stty size' WINCH; trap 'exit 7' INT; echo ready; read line; echo "got $line"; while :; do sleep 0.1; done`,
    );
    await terminal.shows(/ready/);
    await terminal.type("hello\r");
    await terminal.shows(/^hello\ngot hello/m);
    terminal.resize(30);
    await terminal.shows(/30 80/);
    await terminal.type("\x03");
    await terminal.shows(/ended 7/);
    assertEquals(await terminal.isBack(), 0);
  });

  for (const how of ["", "guarded"]) {
    it(`undoes what a killed child has left on (${how || "alone"})`, async () => {
      await using terminal = start(`${MESS}; kill -9 $$`, how);
      await terminal.shows(/before\nended 137/);
      await terminal.isBack();
      assertEquals(terminal.sent.split("?1049l").length, 2);
    });
  }

  it("does so too when its own process is killed", async () => {
    await using terminal = start(`${MESS}; read line; kill $0; sleep 100`);
    await terminal.shows(/mess/);
    await terminal.type("\r");
    assertEquals(await terminal.isBack(), 143);
  });

  it("does not wait for a write that a grandchild holds up", async () => {
    await using terminal = start(
      "trap '' HUP; sleep 100 & echo ready; sleep 1",
      "stuck",
    );
    await terminal.shows(/ready/);
    await terminal.type("k");
    await terminal.shows(/ended 0/);
  });

  it("does not ask the user's terminal what has been answered", async () => {
    await using terminal = start(
      String.raw`stty raw -echo; printf 'asked\033[6n!'; sleep 0.5`,
      "late",
    );
    await terminal.shows(/!ended 0/);
    assert(!terminal.sent.includes("[6n"));
  });

  it("leaves the keys alone if the child has ended", async () => {
    await using session = new Session(program("parent", "afterTheEnd"));
    const [, pid] = await session.expect(/ready (\d+)\s/);
    await session.type("k");
    cue(pid);
    await session.expect("next k");
  });

  itUnless({ "needs Linux": os !== "linux" })(
    "does not block the thread on a terminal that is not read",
    async () => {
      await using session = new Session(program("parent", "unread"));
      assertEquals((await within(session.child.status)).signal, "SIGTERM");
    },
  );

  it("restores when onOutput throws", async () => {
    await using terminal = start(`${MESS}; sleep 100`, "throws");
    await terminal.shows(/ended SyntaxError/);
    await terminal.isBack();
  });
});

describe("interact with a signal", () => {
  it("gives the keys to onInput, and is left while the child lives", async () => {
    const script =
      'stty -echo; echo ready; read a; echo "got $a"; read b; echo "then $b"; exit 3';
    await using session = new Session(program("recorder", "terminal", script));
    await session.expect("ready");
    await session.type("one\r");
    await session.expect("got one");
    await session.type("\x1d");
    await session.expect(String.raw`left ["one\r\u001d","then last\r\n"]`);
    await session.endsRestored(3);
  });
});

describe("interact with stdio", () => {
  const recording = (shell, script) =>
    inShell(shell, program("recorder", "stdio", script));
  const withNoTerminal = (shell, script) => run(recording(shell, script));

  it("works with no terminal, and passes the end of a pipe on", () => {
    const script = "[ -t 0 ] && [ -t 1 ] && wc -c | tr -d ' '";
    assertEquals(withNoTerminal('"$@" </dev/null', script), "0\r\n");
    for (const [input, count] of [["x\\n", 2], ["no end", 6]]) {
      const output = withNoTerminal(`printf '${input}' | "$@" | cat`, script);
      assert(output.endsWith(`${count}\r\n`), output);
    }
  });

  it("ends a shell that edits its own lines", () => {
    const shell = `echo 'sleep 0.3; echo $((6 * 7))' | "$@"`;
    assert(
      withNoTerminal(shell, "HISTFILE= exec bash --norc -i").includes("42\r\n"),
    );
  });

  it("passes much data both ways, and stops for a reader that has gone", () => {
    const shell = 'seq 100000 | "$@" | (sleep 0.2; tail -n 1)';
    assert(
      withNoTerminal(shell, "sed -n '$s/^/last /p'").endsWith(
        "last 100000\r\n",
      ),
    );
    assertEquals(withNoTerminal('"$@" </dev/null | head -n 1', "yes"), "y\r\n");
  });

  it("takes keys and the size from a terminal, while stdout is a pipe", async () => {
    const script = 'echo ready; read line; echo "got $line $(stty size)"';
    await using session = new Session(recording('"$@" | cat', script), {
      size: { rows: 30, columns: 90 },
    });
    await session.expect("ready");
    await session.shows("-isig");
    await session.type("k\r");
    await session.expect("got k 30 90");
    await session.endsRestored();
  });
});
