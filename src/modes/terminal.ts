import { close, duplicate } from "../../ffi/descriptors.ts";
import { unlessHungUp } from "../../ffi/errors.ts";
import { C } from "../../ffi/platform.ts";
import type { Block } from "../../ffi/rescue/block.ts";
import { type Plan, TerminalRecord } from "../../ffi/rescue/record.ts";
import { setAttributes } from "../../ffi/termios_calls.ts";
import { type Attributes, equal } from "../../ffi/termios_struct.ts";
import {
  identify,
  isBackground,
  isParentInJob,
  reopen,
  type Reopened,
} from "../../ffi/tty.ts";
import { Watchdog } from "../guard/watchdog.ts";
import { writeText } from "../io/write.ts";
import { sttyArguments } from "../posix/convert.ts";
import {
  collectorOf,
  NO_SWITCHES,
  offText,
  onText,
  sharedCount,
  type Switch,
} from "./switches.ts";

/** What a terminal holds while the library has it, and what it held before. */
export interface Holding {
  readonly user: Attributes;
  readonly ours: Attributes;
  readonly switches: readonly Switch[];
}

/**
 * The library's own hold on a terminal, which outlasts the caller's descriptor.
 * Every change goes through here, between {@linkcode begin} and {@linkcode commit},
 * so that the native routine and the watchdog know what to undo at every moment.
 */
export class Terminal {
  readonly fd: number;
  /** The switches that are on. */
  switches = NO_SWITCHES;
  record: TerminalRecord | undefined;
  #key: string | undefined;
  #io: Reopened | undefined;
  #watchdog: Watchdog | undefined;
  /** What the record says, or `undefined` in the middle of switching. */
  #published: Holding | undefined;

  constructor(fd: number, action: string) {
    this.fd = duplicate(fd, action);
  }

  /** Found only on request: a lone mode never needs it. */
  get key(): string {
    return this.#key ??= identify(this.fd);
  }

  /** A descriptor for reading and writing. */
  get io(): Reopened {
    return this.#io ??= reopen(this.fd, this.key, "open the terminal");
  }

  /** Puts the terminal in the routine's care, if it has room. */
  addRecord(block: Block): void {
    this.record = TerminalRecord.allocate(block, this.fd);
  }

  dropRecord(): void {
    this.record?.free();
    this.record = this.#published = undefined;
  }

  /** Takes note that the routine has released the terminal, or retaken it. */
  follow(): void {
    const isHeld = this.record?.state === "held";
    this.switches = isHeld && this.#published?.switches || NO_SWITCHES;
    this.#watchdog?.forget();
  }

  /** Passes on the keys that the routine read along with the last reports. */
  passOnSpill(): void {
    if (!this.record?.hasSpill) return;
    const spill = this.record.takeSpill();
    const collect = collectorOf(this.#published?.switches ?? this.switches);
    collect?.(this.key, this.io, spill);
  }

  /** Starts a watchdog that will restore `user`. The terminal holds `current`. */
  watch(shownFd: number, user: Attributes, current: Attributes): void {
    this.#watchdog ??= new Watchdog(
      this.io.fd,
      shownFd,
      sttyArguments(user, current),
    );
    if (this.record) this.record.watchdog = this.#watchdog.orders;
  }

  unwatch(): void {
    if (!this.#watchdog) return;
    if (this.record) this.record.watchdog = 0;
    this.#watchdog.stop();
    this.#watchdog = undefined;
  }

  /**
   * A wrapper such as npm gets a key's signal too, and lets the shell in at once.
   * The reply that ends the wait would then land on the prompt.
   */
  #drainFor({ ours, switches }: Holding): Plan["drain"] {
    if (!collectorOf(switches) || ours.lflag & C.ICANON) return "NEVER";
    return isParentInJob() ? "UNLESS_KEYED" : "ALWAYS";
  }

  /** `undo` replaces the usual sequences, in the middle of switching. */
  #publish(next: Holding, undo?: string): void {
    const last = this.#published;
    const { user, ours, switches } = next;
    if (
      undo === undefined && last?.switches === switches && last.user === user &&
      equal(last.ours, ours)
    ) return;
    const off = undo ?? offText(switches);
    const on = undo === undefined ? onText(switches) : "";
    const io = off || on ? this.io.fd : -1;
    const drain = this.#drainFor(next);
    this.record?.publish({ user, ours, off, on, io, drain });
    this.#published = undo === undefined ? next : undefined;
  }

  /** Announces a change to `next`. `ofSettings` says whether they are part of it. */
  begin(next: Holding, ofSettings: boolean): void {
    const { record, switches } = this;
    const shared = sharedCount(switches, next.switches);
    const isSwitching =
      shared < Math.max(switches.length, next.switches.length);
    // Until the commit either arrangement may be the true one, so this undoes both.
    const undo = offText(next.switches, shared) + offText(switches);
    if (record && (isSwitching || record.state !== "held")) {
      this.#publish(next, isSwitching ? undo : undefined);
      record.state = "held";
    }
    if (isSwitching || ofSettings) this.#watchdog?.tell("changing", undo);
  }

  /**
   * Turns off the switches that must go before `next` can be on. This comes before
   * any change of settings, so that late reports are still read unechoed.
   */
  switchOff(next: readonly Switch[], now: Attributes): void {
    const { switches } = this;
    const shared = sharedCount(switches, next);
    if (shared === switches.length) return;
    writeText(this.io, offText(switches, shared), { overridesStop: true });
    this.switches = switches.slice(0, shared);
    if (collectorOf(next) || now.lflag & C.ICANON) return;
    const collect = collectorOf(switches);
    if (collect && !isBackground(this.fd)) collect(this.key, this.io);
  }

  switchOn(next: readonly Switch[]): void {
    const text = onText(next, this.switches.length);
    if (text) writeText(this.io, text, { overridesStop: true });
    this.switches = next;
  }

  /** A terminal that has hung up has no settings left to get wrong. */
  set(attributes: Attributes, when: number = C.TCSANOW): void {
    unlessHungUp(() =>
      setAttributes(this.fd, when, attributes, "restore the terminal")
    );
  }

  /** Ends a change. In any `state` but "held" the user's settings are in place. */
  commit(holding: Holding, state: TerminalRecord["state"]): void {
    if (this.record) {
      if (state !== "held") this.record.state = state;
      this.#publish(holding);
      this.record.state = state;
    }
    this.#watchdog?.tell(
      state === "held" ? "holding" : "released",
      offText(holding.switches),
    );
  }

  close(): void {
    this.unwatch();
    this.dropRecord();
    if (this.#io) close(this.#io.fd);
    close(this.fd);
  }
}
