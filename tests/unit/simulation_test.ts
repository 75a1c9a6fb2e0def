// @ts-nocheck: tests need no types
// Runs random programs on src/reader/, with a fake terminal and clock. A seed decides what is typed,
// how it is split and delayed, when the program is slow, and which readers it starts and ends.
// Set TERMIOS_SEEDS to a range, such as 17-17 or 1-100000, to run other seeds.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import process from "node:process";
import { readPasswordFrom } from "../../src/reader/password.ts";
import { cursorPositionOn } from "../../src/reader/questions.ts";
import { readKeyFrom, readKeySyncFrom } from "../../src/reader/single_key.ts";
import { readEventsFrom, readKeysFrom } from "../../src/reader/streams.ts";
import { FakeClock, FakeSource } from "../support/fake_source.ts";
import { Dice, FakeTerminal } from "../support/fake_terminal.ts";

const KEYS = [
  ...["a", "b", "é", "日", "😀", "\r", "\x7f", "\x1b", "\x1bx"],
  ...["\x1b[A", "\x1bOP", "\x1b[1;5C", "\x1b[3~"],
];
/** The readers of keys skip or split these, so only a program with no such reader gets them. */
const REPORTS = ["\x1b[<0;12;3M", "\x1b[I", "\x1b[200~a\rb\x1b[Aé\x1b[201~"];
/** No other input has any of these characters. */
const SECRET = "ŻX#$Z";
const ABORTED = new Error("aborted");
const DEEPEST = 2;

class Simulation {
  #clock = new FakeClock();
  #dice;
  #terminal;
  #source;
  #readsOnlyEvents;
  /** What has been typed and not delivered, one text for each event. */
  #expected = [];
  #queries = [];
  #askedCount = 0;

  constructor(seed) {
    const dice = this.#dice = new Dice(seed);
    const clock = this.#clock;
    const terminal = this.#terminal = new FakeTerminal(clock, dice);
    const slowness = dice.pick([4, 40, Infinity]);
    this.#readsOnlyEvents = dice.oneIn(2);
    this.#source = new FakeSource({
      clock,
      terminal,
      stall() {
        if (slowness !== Infinity && dice.oneIn(slowness)) clock.now += 60;
      },
      shouldYield: () => dice.oneIn(3),
      // A stream is read in bulk, and a descriptor byte by byte.
      isInProcess: seed % 3 === 0,
    });
    terminal.onChange = () => this.#source.wakeAll();
    terminal.onWrite = (text) => this.#onWrite(text);
  }

  #onWrite(text) {
    const dice = this.#dice;
    if (text.includes("\x1b[6n")) {
      const reply = `\x1b[9;${++this.#askedCount}R\x1b[?62c`;
      this.#terminal.send(reply, dice.pick([0, 20, 200]));
    }
    if (text.includes("Secret:")) {
      const keys = dice.oneIn(2)
        ? [...SECRET]
        : [`\x1b[200~${SECRET}\x1b[201~`];
      for (const key of keys) this.#terminal.send(key, dice.pick([0, 30]));
      this.#terminal.send("\r", 30);
    }
  }

  #type() {
    const choices = this.#readsOnlyEvents ? [...KEYS, ...REPORTS] : KEYS;
    for (let count = 1 + this.#dice.below(6); count > 0; count--) {
      const text = this.#dice.pick(choices);
      this.#expected.push(text);
      this.#terminal.type(text);
    }
  }

  #deliver(event) {
    if (!event) return;
    assertEquals(new TextDecoder().decode(event.bytes), this.#expected.shift());
  }

  /** Calls `run` with a timeout and a signal, either of which may end it at any moment. */
  async #limited(run, timeouts = [0, 20, 300]) {
    const dice = this.#dice;
    const controller = new AbortController();
    const abort = () => controller.abort(ABORTED);
    const abortAt = dice.oneIn(3)
      ? this.#clock.now + dice.below(150)
      : Infinity;
    const cancel = this.#clock.at(abortAt, abort);
    try {
      const { signal } = controller;
      await run({ signal, timeout: dice.pick(timeouts) }, abort);
    } catch (error) {
      if (error !== ABORTED) throw error;
    } finally {
      cancel();
    }
  }

  async #readKey(options) {
    const reading = readKeyFrom(this.#source, { ...options, bytes: true });
    if (this.#source.inbox.isBusy && this.#dice.oneIn(5)) {
      const refusal = readKeyFrom(this.#source, {}).catch(({ code }) => code);
      const [key, code] = await Promise.all([reading, refusal]);
      assertEquals(code, "EBUSY");
      return this.#deliver(key);
    }
    this.#deliver(await reading);
  }

  async #loop(options, abort, depth) {
    const dice = this.#dice;
    const read = this.#readsOnlyEvents || dice.oneIn(2)
      ? readEventsFrom
      : readKeysFrom;
    for await (const event of read(this.#source, { ...options, bytes: true })) {
      this.#deliver(event);
      if (dice.oneIn(5)) break;
      if (dice.oneIn(8)) abort();
      if (depth < DEEPEST && dice.oneIn(3)) await this.#step(depth + 1);
    }
  }

  /** Takes all that has been typed. */
  async #catchUp() {
    if (this.#expected.length === 0) return;
    for await (const event of readEventsFrom(this.#source, { bytes: true })) {
      this.#deliver(event);
      if (this.#expected.length === 0) break;
    }
  }

  async #password() {
    await this.#catchUp();
    await Promise.all(this.#queries);
    await this.#ask({ timeout: 60_000 });
    await this.#limited(async (options) => {
      // The user stops typing as soon as the prompt has gone.
      const stop = () => this.#terminal.stopTyping();
      const { onWrite } = this.#terminal;
      this.#terminal.onWrite = (text) =>
        text === "\r\n" ? stop() : onWrite(text);
      try {
        const given = { ...options, mask: "*" };
        const answer = await readPasswordFrom(this.#source, "Secret:", given);
        assert(answer === SECRET || answer === null && options.timeout < 1000);
      } finally {
        this.#terminal.onWrite = onWrite;
      }
    }, [20, 50, 60_000]);
  }

  async #ask(options) {
    const asking = cursorPositionOn(this.#source, options);
    const column = this.#askedCount;
    const position = await asking;
    if (options.timeout < 1000 || this.#source.isPaused) return;
    assert(position.column >= column);
  }

  /** Another program has the terminal for a while, during which nothing may read it. */
  async #pause() {
    this.#source.isPaused = true;
    this.#source.wakeAll();
    await this.#clock.sleep(this.#dice.pick([10, 100]));
    this.#source.isPaused = false;
    this.#source.wakeAll();
  }

  #step(depth) {
    this.#clock.activity++;
    const ask = () =>
      this.#limited((options) => this.#ask(options), [10, 60_000]);
    const STEPS = [
      () => this.#type(),
      () => this.#type(),
      () => this.#clock.now += this.#dice.pick([10, 60, 700]),
      () => this.#clock.sleep(60),
      () => this.#pause(),
      () =>
        this.#limited((options, abort) => this.#loop(options, abort, depth)),
      () => this.#password(),
      ask,
      () => void this.#queries.push(ask()),
    ];
    const KEY_STEPS = [
      () => this.#limited((options) => this.#readKey(options)),
      () => {
        const options = { timeout: this.#dice.pick([0, 100]), bytes: true };
        this.#deliver(readKeySyncFrom(this.#source, options));
      },
    ];
    return this.#dice.pick(
      this.#readsOnlyEvents ? STEPS : [...STEPS, ...KEY_STEPS],
    )();
  }

  async #program() {
    for (let step = 0; step < 12; step++) await this.#step(0);
    await this.#catchUp();
    await Promise.all(this.#queries);
    // Nothing else may be left, such as a reply or a part of a secret.
    const options = { timeout: 5000, bytes: true };
    for await (const event of readEventsFrom(this.#source, options)) {
      this.#deliver(event);
    }
  }

  async run() {
    await this.#clock.run(this.#program());
    const { connections, holds, inbox } = this.#source;
    assertEquals([connections.size, holds.size, inbox.users.size], [0, 0, 0]);
    const { written } = this.#terminal;
    assertEquals([...SECRET].filter((one) => written.includes(one)), []);
  }
}

describe("in a simulation, the readers", () => {
  const [first, last] = (process.env.TERMIOS_SEEDS ?? "1-3000").split("-")
    .map(Number);

  it("deliver each event once and in order, keep secrets, and release all", async () => {
    const failures = [];
    for (let seed = first; seed <= last; seed++) {
      await new Simulation(seed).run().catch((error) =>
        failures.push(`Seed ${seed}: ${error.stack}`)
      );
    }
    const summary = `${failures.length} seeds failed`;
    assertEquals(
      failures.length,
      0,
      [summary, ...failures.slice(0, 3)].join("\n"),
    );
  });
});
