// @ts-nocheck: tests need no types
// A Source for src/reader/ with a clock of its own. Time moves only when everything waits.

import { Inbox } from "../../src/reader/inbox.ts";

const SPECIAL_KEYS = { 0x04: "end of file", 0x15: "erase line" };

export class FakeClock {
  now = 0;
  #timers = new Set();
  /** It grows with every call, so that `run` can tell when the program has come to rest. */
  activity = 0;

  /** Calls `action` at the time `at`, unless the result is called first. */
  at(at, action) {
    const timer = { at, action };
    this.activity++;
    if (at !== Infinity) this.#timers.add(timer);
    return () => this.#timers.delete(timer);
  }

  sleep(milliseconds) {
    return new Promise((resolve) => this.at(this.now + milliseconds, resolve));
  }

  async #settle() {
    for (let quiet = 0; quiet < 24; quiet++) {
      const before = this.activity;
      await undefined;
      if (this.activity !== before) quiet = 0;
    }
  }

  /** Runs the timers until `promise` settles. It throws if nothing is left that could settle it. */
  async run(promise) {
    let isSettled = false;
    const noteSettled = () => isSettled = true;
    promise.then(noteSettled, noteSettled);
    for (await this.#settle(); !isSettled; await this.#settle()) {
      const [next] = [...this.#timers].sort((a, b) => a.at - b.at);
      if (!next) {
        await new Promise((resolve) => setTimeout(resolve, 0));
        if (isSettled || this.#timers.size > 0) continue;
        throw new Error("The program waits, and nothing will come");
      }
      this.#timers.delete(next);
      this.now = Math.max(this.now, next.at);
      next.action();
    }
    return await promise;
  }
}

class FakeConnection {
  isUsersTerminal = true;
  isNewest = true;
  turnsReturnIntoLineFeed = false;
  hasExtendedKeys = false;
  hadSignalKeys = false;
  newline = "\r\n";
  #source;
  #endWait;

  constructor(source, needs) {
    this.#source = source;
    this.needs = needs;
    this.inbox = source.inbox;
    this.isInProcess = source.isInProcess;
  }

  /** Returns the Source. A closed connection must not be used. */
  #use(action) {
    const source = this.#source;
    source.clock.activity++;
    if (!source.connections.has(this)) throw new Error(`${action} after close`);
    return source;
  }

  /** Nothing else in the program may read while a reader waits. */
  #useToWait(action) {
    const source = this.#use(action);
    if (!source.holds.has(this)) throw new Error(`${action} with no hold`);
    return source;
  }

  access() {
    return this.#source.isPaused ? "must wait" : "ours";
  }

  read(into) {
    const { terminal, isPaused } = this.#use("read");
    if (isPaused) throw new Error("read during a pause");
    return terminal.read(into);
  }

  queued = () => this.#use("queued").terminal.queued();
  sharingMark = () => 0;

  wait(until) {
    const source = this.#useToWait("wait");
    const { clock, terminal } = source;
    const arrival = source.isPaused ? Infinity : terminal.nextArrival;
    return new Promise((resolve) => {
      const cancel = clock.at(Math.min(until, arrival), () => this.wake());
      this.#endWait = () => {
        cancel();
        source.stall();
        resolve();
      };
    });
  }

  waitSync(until) {
    const { clock, terminal } = this.#useToWait("waitSync");
    const end = Math.min(until, terminal.nextArrival);
    if (end === Infinity) throw new Error("The thread is blocked for good");
    clock.now = Math.max(clock.now, end);
    return true;
  }

  wake() {
    const endWait = this.#endWait;
    this.#endWait = undefined;
    endWait?.();
  }

  setWaiting(isWaiting) {
    const { holds } = this.#source;
    if (isWaiting) holds.add(this);
    else holds.delete(this);
  }

  hasRoom = () => true;
  write = (text) => this.#use("write").terminal.write(text);
  isEchoing = () => false;
  size = () => ({ rows: 24, columns: 80 });
  specialKeyOf = (byte) => SPECIAL_KEYS[byte];
  onResume() {}
  onResize() {}

  close() {
    this.#use("close").connections.delete(this);
    this.setWaiting(false);
    this.wake();
  }
}

export class FakeSource {
  optionNames = [];
  memory = {};
  isNamed = false;
  hasOrderedReplies = true;
  /** What a real Source would hold: its leases, and its holds on stdin. */
  connections = new Set();
  holds = new Set();
  isPaused = false;
  inbox = new Inbox(() => this.now());

  /**
   * `terminal` has `read`, `queued`, `write` and `nextArrival`. `stall` is called wherever the
   * process may be held up, and may move the clock.
   */
  constructor({ clock, terminal, stall, shouldYield, isInProcess }) {
    Object.assign(this, { clock, terminal, stall, shouldYield, isInProcess });
  }

  variable = () => undefined;
  findInbox = () => this.inbox;

  connect(needs) {
    const connection = new FakeConnection(this, needs);
    this.connections.add(connection);
    return connection;
  }

  wakeAll() {
    for (const connection of this.connections) connection.wake();
  }

  failure = (action, code, reason) =>
    Object.assign(new Error(`Cannot ${action}: ${reason}`), { code });

  now() {
    this.stall();
    return this.clock.now;
  }

  sleep = (milliseconds) => this.clock.sleep(milliseconds);

  async yieldTurn() {
    await this.clock.sleep(0);
    this.stall();
  }
}
