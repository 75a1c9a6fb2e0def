// @ts-nocheck: tests need no types
// One table of behaviour, for the three kinds of portable terminal.

import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Emulator } from "../../support/emulator.ts";
import { itUnless } from "../../support/environment.ts";
import {
  keepsReading,
  KINDS,
  portable,
  start,
} from "../../support/portable.ts";
import { sleep } from "../../support/session.ts";

/** On an emulator. For a stream, the shell makes the terminal raw meanwhile. */
function shown(kind, ...args) {
  const run = kind === "stream"
    ? 'saved=$(stty -g); stty raw -echo; "$@"; code=$?; stty "$saved"; (exit $code)'
    : '"$@"';
  return new Emulator(portable(kind, args), { run });
}

for (const kind of KINDS) {
  const whereReadsEnd = itUnless(kind === "runtime" ? keepsReading : {});

  describe(`a terminal of the kind ${kind}`, () => {
    it("says so, and shows no prompt", async () => {
      await using session = start(kind, "kind");
      await session.endsRestored();
      assertEquals(session.output.trim(), `kind ${kind}`);
    });

    it("decodes characters and keys, however they are split", async () => {
      await using session = start(kind, "lines");
      await session.expect("ready");
      const bytes = new TextEncoder().encode("日本語です\x1b[1;5A");
      for (const part of [bytes.subarray(0, 8), bytes.subarray(8, 18)]) {
        await session.child.write(part);
        await sleep(100);
      }
      await session.child.write(bytes.subarray(18));
      await session.type("\x1b");
      await sleep(400);
      await session.type("x\r");
      await session.expect("got 日,本,語,で,す,Ctrl+ArrowUp,Escape,x");
      await session.endsRestored();
    });

    it("keeps a second answer that was typed ahead, for the next terminal", async () => {
      await using session = start(kind, "twoTerminals");
      await session.expect("ready");
      await session.shows("-icanon");
      await session.type("ab\rcd\r");
      await session.expect("got a,b and c,d");
      await session.endsRestored();
    });

    it("does not take a slow program for a pause in a key", async () => {
      await using session = start(kind, "slowProgram");
      await session.expect("ready");
      await session.type("x\x1b");
      await session.expect("blocking");
      await session.type("[A\r");
      await session.expect("got ArrowUp\r");
    });

    it("gives a key's bytes, and bytes alone", async () => {
      await using session = start(kind, "bytes");
      await session.expect("ready");
      await session.type("\x1bOA");
      await session.expect("key [27,79,65]\r\n");
      await session.type("\x03");
      await session.expect("then [3]");
      await session.endsRestored();
    });

    it("reads a password with editing, and never shows it", async () => {
      await using session = start(kind, "password");
      await session.expect("Secret: ");
      await session.type("old\x15hié\x1b[Ax\x7f\x13y\r");
      await session.expect('got ["hiéy"]');
      await session.endsRestored();
      assertMatch(session.output, /Secret: [*\b ]+\r/);
    });

    it("gives the other lines of a pasted password to the next reader", async () => {
      await using session = start(kind, "pastedPassword");
      await session.expect("Secret: ");
      await session.type("\x1b[200~hidden\rab\x1b[201~\r");
      await session.expect("got 6 then a,b");
      await session.endsRestored();
    });

    for (
      const [how, result] of [["timeout", null], ["abort", "TimeoutError"]]
    ) {
      it(`loses no key after a read has ended: ${how}`, async () => {
        await using session = start(kind, "givesUp", how);
        await session.expect(`gave up ${result}`);
        await session.shows("-icanon");
        await session.type("ok\r");
        await session.expect("got o,k");
        await session.endsRestored();
      });
    }

    it("finds a key that has arrived with a timeout of 0", async () => {
      await using session = start(kind, "looks");
      await session.expect("first null");
      await session.type("k");
      await session.expect("got k");
    });

    it("refuses a second read, and keeps the first", async () => {
      await using session = start(kind, "busy");
      await session.expect("second EBUSY");
      await session.type("k");
      await session.expect("got k");
      await session.endsRestored();
    });

    it("gives pastes, clicks and sizes, and turns their reports off", async () => {
      await using terminal = shown(kind, "events");
      await terminal.shows(/ready/);
      assertEquals(terminal.state.mouse, "drag");
      await terminal.type("\x1b[200~one\x1b[201~\x1b[<2;3;4M");
      await terminal.shows(/paste one\nmouse right/);
      terminal.resize(30);
      await terminal.shows(/resize 30/);
      await terminal.type("q");
      assertEquals(await terminal.isBack(), 0);
    });

    it("answers a query, and keeps the keys that came before the reply", async () => {
      await using session = start(kind, "asks");
      await session.expect("\x1b[6n\x1b[c");
      await session.type("a\x1b[5;7Rb\x1b[?62cc\r");
      await session.expect('at {"row":5,"column":7} then a,b,c');
      await session.endsRestored();
    });

    it("tells its capabilities, and leaves no mark", async () => {
      await using terminal = shown(kind, "capabilities");
      await terminal.shows(
        /\nright of the cursor\nfound false {"row":3,"column":1}/,
      );
      assertEquals(await terminal.isBack(), 0);
    });

    it("sets its modes aside during a pause, and ends them in any order", async () => {
      await using terminal = shown(kind, "pauses");
      await terminal.shows(/before\npaused\nmeanwhile EBUSY/);
      await terminal.shows(/back \[true,false,false,false,true\]/);
      const { screen, cursor } = terminal.state;
      assertEquals([screen, cursor, terminal.entries], ["normal", false, 2]);
      await terminal.type("k");
      await terminal.shows(/got k/);
      assertEquals(await terminal.isBack(), 0);
    });

    whereReadsEnd("ends its reads and modes when it is closed", async () => {
      await using session = start(kind, "closes");
      await session.expect("\x1b[?25h\x1b[?1049l");
      await session.expect(
        'closed [null,null,{"done":true}] ["EBADF","EBADF","EBADF","EBADF"] false',
      );
      await session.endsRestored();
    });

    it("names a bad option, and changes nothing", async () => {
      await using session = start(kind, "badOptions");
      await session.endsRestored();
      assertEquals(session.output.match(/^.*?(?=: expected)/gm), [
        'Cannot use "fd" in options',
        "Cannot use -1 as timeout",
        'Cannot use "opost" in options',
        'Cannot use "all" as guard',
        'Cannot use "fd" in options',
        "Cannot use 7 as data",
      ]);
    });
  });
}
