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
import { cue, Session, within } from "../../support/session.ts";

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
