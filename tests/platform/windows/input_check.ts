// @ts-nocheck: tests need no types
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { itUnless } from "../../support/environment.ts";
import * as J from "./judge.ts";
import { CTRL, named, SAMPLES, SHIFT, stroke, typed, vt } from "./records.ts";

const [MOUSE, SIZE, FOCUS] = [{ type: 2 }, { type: 4 }, { type: 0x10 }];
const ATTRIBUTES = vt("\x1b[?1;0c");

/** These tests play the host. A real one would answer too. */
const playingHost = itUnless({ "a real host answers": J.actsOnSequences });

describe("on a Windows console, a reader", () => {
  for (const reader of ["readKey", "readKeySync", "readKeys", "readEvents"]) {
    it(`gives the events of records and of VT text (${reader})`, async () => {
      // Queued before the mode, so that a real console leaves them as records.
      const typedAhead = [
        ...SAMPLES.flatMap(([records]) => [...records, MOUSE, SIZE, FOCUS]),
      ];
      await using program = J.start(`keys ${reader}`, { typedAhead });
      await program.says("reading");
      await program.until(() => J.typeAhead() === "");
      J.press(typed("q"));
      assertEquals(
        await program.said("keys"),
        SAMPLES.flatMap(([, ...events]) => events),
      );
      await program.endsRestored();
    });
  }

  it("gives bytes, and asks the console for sequences", async () => {
    await using program = J.start("bytes");
    await program.says("reading");
    assertEquals(J.modes()[0] & 0x207, 0x201);
    J.press([...typed("é"), ...named("ArrowUp")]);
    assertEquals(await program.said("bytes"), "é\x1b[A");
    await program.endsRestored();
  });

  it("takes one key, and leaves the rest for the next program", async () => {
    const typedAhead = [...named("F5"), ...typed("dir\r")];
    await using program = J.start("oneKey", { typedAhead });
    assertEquals(await program.said("key"), "F5");
    await program.endsRestored();
    assertEquals(J.typeAhead(), "dir\r");
  });

  it("leaves nothing reading after a timeout or an abort", async () => {
    await using program = J.start("givesUp");
    assertEquals(await program.said("timeout"), [null, null]);
    assertEquals(await program.said("abort"), "TimeoutError");
    J.press(typed("kept"));
    program.interrupt(0);
    await program.endsRestored(J.CONTROL_C_EXIT);
    assertEquals(J.typeAhead(), "kept");
  });

  it("lets timers run beside a loop of reads that never wait", async () => {
    await using program = J.start("loops");
    await program.says("ticked");
    await program.endsRestored();
  });

  it("does not hold up an exit", async () => {
    await using program = J.start("exitWhileWaiting");
    await program.endsRestored(4);
  });

  playingHost(
    "gives paste, mouse and focus, and keeps late reports to itself",
    async () => {
      await using program = J.start("reports");
      await program.says("reading");
      assertEquals(J.switchedOn(), [2004, 1000, 1002, 1006, 1004]);
      J.press(vt("\x1b[200~a\rb\x1b[201~\x1b[<0;3;4M\x1b[Iq"));
      await program.asks(1);
      J.press([...vt("\x1b[<0;3;4mx"), ...ATTRIBUTES]);
      assertEquals(
        await program.said("events"),
        ["paste a\rb", "left press 3,4", "focus true"],
      );
      assertEquals(await program.said("next"), "x");
      await program.endsRestored();
      assertEquals(J.typeAhead(), "");
    },
  );
});

describe("on a Windows console, with extendedKeys", () => {
  const ENTERS = [
    ...stroke(0x0d, "\r", SHIFT),
    ...stroke(0x0d, "\n", CTRL),
    ...typed("\r"),
  ];

  async function eventsOf(scenario, play) {
    await using program = J.start(scenario);
    await program.says("reading");
    play();
    J.strike(typed("q"));
    if (!J.actsOnSequences) {
      await program.asks(1);
      J.press(ATTRIBUTES);
    }
    const events = await program.said("events");
    await program.endsRestored();
    assertEquals(J.typeAhead(), "");
    return events;
  }

  it("Shift+Enter and Ctrl+Enter are told from Enter", async () => {
    const events = await eventsOf("extended", () => {
      J.strike([...ENTERS, ...named("ArrowUp"), ...typed("é😀")]);
    });
    assertEquals(events, [
      "shift+Enter",
      "ctrl+Enter",
      "Enter",
      "ArrowUp",
      "é",
      "😀",
    ]);
  });

  // An older console encodes each character of the markers as a key.
  for (const [host, send] of [["newer", J.press], ["older", J.strike]]) {
    playingHost(`a paste stays one event (${host} console)`, async () => {
      const events = await eventsOf("extended paste", () => {
        send(vt("\x1b[200~"));
        J.strike(typed("a\rB"));
        send(vt("\x1b[201~"));
        J.strike(ENTERS);
      });
      assertEquals(events, [
        "paste a\rB",
        "shift+Enter",
        "ctrl+Enter",
        "Enter",
      ]);
    });
  }

  it("the shell gets unread keys as keys after Ctrl-C", async () => {
    await using program = J.start("extended busy");
    await program.says("reading");
    J.strike(typed("dir"));
    program.interrupt(0);
    await program.endsRestored(J.CONTROL_C_EXIT);
    assertEquals(J.typeAhead(), "dir");
  });
});

describe("on a Windows console, a query", () => {
  playingHost("gets replies that follow the device attributes", async () => {
    await using program = J.start("asks");
    await program.asks(1);
    assert(J.modes()[0] & 0x200);
    J.press([
      ...ATTRIBUTES,
      ...typed("k"),
      ...vt("\x1b]10;rgb:ffff/ffff/ffff\x1b\\\x1b]11;rgb:1010/2020/3030\x07"),
    ]);
    await program.asks(2);
    J.press(ATTRIBUTES);
    await program.asks(3);
    J.press([...ATTRIBUTES, ...vt("\x1b[1;5R")]);
    assertEquals(await program.said("answers"), [
      { red: 16, green: 32, blue: 48 },
      null,
      { row: 1, column: 5 },
    ]);
    assertEquals(await program.said("key"), "k");
    await program.endsRestored();
  });

  itUnless({ "Wine's console answers no request": !J.actsOnSequences })(
    "gets the host's own answer",
    async () => {
      await using program = J.start("position");
      assertEquals(await program.said("position"), { row: 1, column: 1 });
      await program.endsRestored();
    },
  );
});
