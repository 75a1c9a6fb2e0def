// @ts-nocheck: tests need no types
// A terminal at the end of an uneven link, for the simulation of the readers.

const ESC = 0x1b;
const encoder = new TextEncoder();

/** Numbers that depend on the seed alone. */
export class Dice {
  #state;

  constructor(seed) {
    this.#state = seed;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count) {
    this.#state = this.#state + 0x9e3779b9 | 0;
    let mixed = Math.imul(this.#state ^ this.#state >>> 16, 0x85ebca6b);
    mixed = Math.imul(mixed ^ mixed >>> 13, 0xc2b2ae35);
    return ((mixed ^ mixed >>> 16) >>> 0) % count;
  }

  oneIn = (count) => this.below(count) === 0;
  pick = (choices) => choices[this.below(choices.length)];
}

export class FakeTerminal {
  written = "";
  /** Called with each text that the program writes. */
  onWrite = () => {};
  /** Called when the next arrival has changed. */
  onChange = () => {};
  #clock;
  #dice;
  /** The bytes that have been sent and not read, each with the time of its arrival. */
  #wire = [];
  #lastArrival = 0;
  /** What the user has yet to type. It waits while an Escape has not been followed by silence. */
  #untyped = [];
  #isAfterEscape = false;

  constructor(clock, dice) {
    this.#clock = clock;
    this.#dice = dice;
  }

  /** Sends `text` after `delay`. It may be split anywhere, but not so as to change its meaning. */
  send(text, delay = 0) {
    const dice = this.#dice;
    const bytes = encoder.encode(text);
    let at = Math.max(this.#lastArrival, this.#clock.now + delay);
    const isAltKey = bytes.length === 2 && bytes[0] === ESC;
    bytes.forEach((byte, i) => {
      const mayBeWhole = bytes[i - 1] === ESC || bytes[i - 2] === ESC;
      if (i > 0 && !isAltKey && dice.oneIn(4)) {
        at += mayBeWhole ? dice.below(40) : dice.pick([1, 10, 70]);
      }
      this.#wire.push({ byte, at, isFirst: i === 0 });
    });
    this.#lastArrival = at;
    this.onChange();
  }

  type(text) {
    this.#untyped.push(text);
    this.#typeOn();
  }

  #typeOn(delay = 0) {
    while (this.#untyped.length > 0 && !this.#isAfterEscape) {
      const text = this.#untyped.shift();
      this.send(text, delay + this.#dice.pick([0, 0, 5, 100]));
      this.#isAfterEscape = text === "\x1b";
    }
  }

  /** Takes back each text whose first byte has not arrived yet. */
  stopTyping() {
    const { now } = this.#clock;
    const index = this.#wire.findIndex(({ at, isFirst }) =>
      isFirst && at > now
    );
    if (index >= 0) this.#wire.length = index;
  }

  /** No program could tell an Escape from Alt without having seen the silence after it. */
  #noteSilence() {
    if (!this.#isAfterEscape || this.#wire.length > 0) return;
    this.#isAfterEscape = false;
    this.#lastArrival = this.#clock.now + 60;
    this.#typeOn();
  }

  get nextArrival() {
    return this.#wire[0]?.at ?? Infinity;
  }

  queued() {
    const late = this.#wire.findIndex(({ at }) => at > this.#clock.now);
    const count = late < 0 ? this.#wire.length : late;
    if (count === 0) this.#noteSilence();
    return count;
  }

  read(into) {
    const count = Math.min(this.queued(), into.length);
    into.set(this.#wire.splice(0, count).map(({ byte }) => byte));
    return count || "none";
  }

  write(text) {
    this.written += text;
    this.onWrite(text);
  }
}
