// The rules of timing: when to read, when to wait, and when to give up.

import type { Switch } from "../ansi/switches.ts";
import type { Parser } from "../keys/parser.ts";
import { afterHangUp, afterHangUpSync } from "./hang_up.ts";
import {
  type Filled,
  type Inbox,
  type InboxUser,
  MOST_QUEUED,
  type ReadAhead,
} from "./inbox.ts";
import type { Checked } from "./options.ts";
import type { Access, Connection, Needs, Source } from "./source.ts";

/** While input has no gap, the clock is looked at after this many reads. */
const FILLS_PER_CHECK = 64;

/** A terminal that takes no output is tried again after this long. */
export const ROOM_CHECK_MILLISECONDS = 20;

/** Takes one result from what has been read, if it is all there. */
export type Take<T> = (parser: Parser) => T | undefined;

/** The times of one wait. Its owner may change them meanwhile, and then wakes the reader. */
export interface Schedule {
  endsAt: number;
  /** When to try again even if no input has come. */
  looksAt: number;
}

export interface ReaderSetup extends Pick<Needs, "action" | "purpose"> {
  readonly switches?: readonly Switch[];
  /** Defaults to `"in pastes"`. */
  readonly readAhead?: ReadAhead;
}

/**
 * A reader is `"waiting"` during a read that takes keys. Only one reader of a terminal can be. A
 * query takes no key, and so stays `"idle"`.
 */
type State = "idle" | "waiting" | "closed";

/** What to do after an attempt to read. */
type Step<T> =
  | { readonly next: "return"; readonly value: T | null }
  | { readonly next: "end"; readonly hasHungUp: boolean }
  | Pause;

type Pause =
  | { readonly next: "yield" }
  | { readonly next: "wait"; readonly until: number };

const TIMED_OUT: Step<never> = { next: "return", value: null };
const LOST: Step<never> = { next: "end", hasHungUp: false };
const HUNG_UP: Step<never> = { next: "end", hasHungUp: true };
const YIELD: Step<never> = { next: "yield" };

function busyFailure(source: Source, action: string): Error {
  const reason = "another read is waiting on this terminal";
  return source.failure(action, "EBUSY", reason);
}

/** Reads a terminal, from {@linkcode open} until {@linkcode close}. */
export class Reader implements InboxUser {
  readonly source: Source;
  readonly connection: Connection;
  readonly inbox: Inbox;
  /** It is called as the reader closes, while the terminal still has the reader's settings. */
  beforeClose: (() => void) | undefined;
  readonly #options: Checked;
  readonly #setup: ReaderSetup;
  #state: State = "idle";
  #fillCount = 0;
  /** How many reads this wait has made since its time was up. */
  #lateFillCount = 0;

  /** Returns `null` if the terminal has hung up already. */
  static open(
    source: Source,
    options: Checked,
    setup: ReaderSetup,
  ): Reader | null {
    const { signal, detail, guard } = options;
    const { action, purpose, switches = [] } = setup;
    signal?.throwIfAborted();
    if (source.scope?.isClosed) return null;
    // This comes before anything is changed or shown.
    if (purpose !== "replies" && source.findInbox(action)?.isBusy) {
      throw busyFailure(source, action);
    }
    const needs: Needs = { action, purpose, switches, detail, guard };
    const connection = source.connect(needs);
    return connection && new Reader(source, connection, options, setup);
  }

  private constructor(
    source: Source,
    connection: Connection,
    options: Checked,
    setup: ReaderSetup,
  ) {
    this.source = source;
    this.connection = connection;
    this.inbox = connection.inbox;
    this.#options = options;
    this.#setup = setup;
    this.inbox.users.add(this);
    source.scope?.readers.add(this);
    options.signal?.addEventListener("abort", this.close);
  }

  get isWaiting(): boolean {
    return this.#state === "waiting";
  }

  /** Whether the terminal is sending reports for it that a shell must not receive. */
  get hasNoisyReports(): boolean {
    const isNoisy = this.#setup.switches?.some((one) => one.isNoisy) ?? false;
    return isNoisy && this.#state !== "closed" &&
      this.connection.access() === "ours";
  }

  /** Wakes a waiting read, so that it checks its state again. */
  wake(): void {
    this.connection.wake();
  }

  /** Restores the terminal at once. A waiting read then ends too. */
  readonly close = (): void => {
    if (this.#state === "closed") return;
    this.#state = "closed";
    this.#options.signal?.removeEventListener("abort", this.close);
    this.inbox.users.delete(this);
    this.source.scope?.readers.delete(this);
    try {
      this.beforeClose?.();
    } finally {
      this.connection.close();
    }
  };

  /** Returns a schedule that ends when the option `timeout` has passed from now. */
  newSchedule(): Schedule {
    const { timeout } = this.#options;
    const endsAt = timeout === Infinity ? timeout : this.source.now() + timeout;
    return { endsAt, looksAt: Infinity };
  }

  /** It throws if the reader was aborted. */
  #access(): Access {
    if (this.#state !== "closed") return this.connection.access();
    this.#options.signal?.throwIfAborted();
    return "lost";
  }

  #beginWait(state: "idle" | "waiting"): void {
    // A closed reader holds nothing. Its first attempt ends the wait.
    if (this.#state === "closed") return;
    if (state === "waiting" && this.inbox.isBusy) {
      throw busyFailure(this.source, this.#setup.action);
    }
    this.#state = state;
    this.#lateFillCount = 0;
    this.connection.setWaiting(true);
  }

  #endWait(): void {
    if (this.#state === "closed") return;
    this.#state = "idle";
    this.connection.setWaiting(false);
  }

  #fill(): Filled {
    return this.inbox.fill(this.connection, this.#setup.readAhead);
  }

  /**
   * Call it after each fill that found input. When the time is up, input that has already arrived
   * is still read, but endless input cannot keep the wait going.
   */
  #checkClock({ endsAt }: Schedule): "go on" | "yield" | "time is up" {
    if (++this.#fillCount % FILLS_PER_CHECK !== 0) return "go on";
    if (this.source.now() >= endsAt) this.#lateFillCount += FILLS_PER_CHECK;
    if (this.#lateFillCount > MOST_QUEUED) return "time is up";
    return this.source.shouldYield() ? "yield" : "go on";
  }

  /** Call it when no input has been found. */
  #wasSilentUntil(time: number): boolean {
    return time !== Infinity && !this.connection.mayLag &&
      this.source.now() >= time;
  }

  #waitOrTimeOut(schedule: Schedule, givesUpAt = Infinity): Step<never> {
    const { endsAt, looksAt } = schedule;
    if (this.#wasSilentUntil(endsAt)) return TIMED_OUT;
    return { next: "wait", until: Math.min(endsAt, looksAt, givesUpAt) };
  }

  #setDialect(): void {
    const { connection, inbox, inbox: { parser } } = this;
    const { detail, bytes, escapeTimeout } = this.#options;
    inbox.escapeTimeout = escapeTimeout;
    parser.detail = detail;
    parser.keepsBytes = bytes;
    parser.swapsReturns = detail && connection.turnsReturnIntoLineFeed;
    parser.hasExtendedKeys = connection.hasExtendedKeys;
  }

  /**
   * Reads until `take` has a result or no more is there. Only a reader that takes keys `decodes`,
   * and so decides when an unfinished event has waited long enough.
   */
  #readAvailable<T>(
    take: Take<T>,
    schedule: Schedule,
    decodes: boolean,
  ): Step<T> {
    const { inbox, inbox: { parser } } = this;
    for (;;) {
      const value = take(parser);
      if (value !== undefined) return { next: "return", value };
      const filled = this.#fill();
      if (filled === "some") {
        const verdict = this.#checkClock(schedule);
        if (verdict === "go on") continue;
        if (verdict === "yield") return YIELD;
        return { next: "return", value: take(parser) ?? null };
      }
      const givesUpAt = decodes ? inbox.givesUpAt : Infinity;
      if (givesUpAt === Infinity) {
        return filled === "ended" ? HUNG_UP : this.#waitOrTimeOut(schedule);
      }
      if (filled === "none" && !this.#wasSilentUntil(givesUpAt)) {
        return this.#waitOrTimeOut(schedule, givesUpAt);
      }
      // The process may have been held up between the fill and the look at the clock.
      if (this.#fill() !== "some") inbox.seal();
    }
  }

  #attempt<T>(take: Take<T>, schedule: Schedule): Step<T> {
    const access = this.#access();
    if (access === "lost") return LOST;
    if (access === "must wait") {
      return this.#waitOrTimeOut({ ...schedule, looksAt: Infinity });
    }
    const decodes = this.#state === "waiting";
    if (decodes) this.#setDialect();
    const step = this.#readAvailable(take, schedule, decodes);
    this.inbox.noteStop(this.connection);
    return step;
  }

  #pause(step: Pause): Promise<void> {
    return step.next === "wait"
      ? this.connection.wait(step.until)
      : this.source.yieldTurn();
  }

  /** Returns a result that needs no read and no wait, if there is one. It never throws. */
  takeAtOnce<T>(take: Take<T>): T | undefined {
    const { connection, inbox } = this;
    const isPossible = connection.isInProcess && this.#state === "idle" &&
      inbox.parser.size > 0 && inbox.users.size === 1 &&
      connection.access() === "ours" && !this.source.shouldYield();
    if (!isPossible) return undefined;
    this.#setDialect();
    return take(inbox.parser);
  }

  /** Returns the next result, or `null` on a timeout or at the end of input. */
  async read<T>(
    take: Take<T>,
    schedule: Schedule = this.newSchedule(),
  ): Promise<T | null> {
    const { source } = this;
    this.#beginWait("waiting");
    try {
      if (this.isWaiting && source.shouldYield()) await source.yieldTurn();
      for (;;) {
        const step = this.#attempt(take, schedule);
        if (step.next === "return") return step.value;
        if (step.next !== "end") await this.#pause(step);
        else if (!step.hasHungUp) return null;
        else return await afterHangUp(source, this.#options.timeout);
      }
    } finally {
      this.#endWait();
    }
  }

  /**
   * Moves input to the inbox until `check` returns true or the time is up. It takes no key, so it
   * may run beside a {@linkcode read}. Resolves to whether the input has ended.
   */
  async fillUntil(
    check: () => true | undefined,
    schedule: Schedule,
  ): Promise<boolean> {
    this.#beginWait("idle");
    try {
      for (;;) {
        const step = this.#attempt(check, schedule);
        if (step.next === "return") return false;
        if (step.next === "end") return true;
        await this.#pause(step);
      }
    } finally {
      this.#endWait();
    }
  }

  /** {@linkcode read}, blocking the thread. */
  readSync<T>(take: Take<T>): T | null {
    const schedule = this.newSchedule();
    this.#beginWait("waiting");
    try {
      for (;;) {
        const step = this.#attempt(take, schedule);
        if (step.next === "return") return step.value;
        if (step.next === "yield") continue;
        if (step.next === "end") {
          const { timeout } = this.#options;
          return step.hasHungUp ? afterHangUpSync(this.source, timeout) : null;
        }
        if (!this.connection.waitSync?.(step.until)) return null;
      }
    } finally {
      this.#endWait();
    }
  }

  /** Returns a result from the input that has already arrived. {@linkcode beforeClose} may call it. */
  takeQueued<T>(take: Take<T>): T | undefined {
    this.#setDialect();
    for (let fills = 0; fills < MOST_QUEUED; fills++) {
      const value = take(this.inbox.parser);
      if (value !== undefined || this.#fill() !== "some") return value;
    }
    return take(this.inbox.parser);
  }
}
