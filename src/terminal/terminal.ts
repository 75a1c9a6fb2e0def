import { close, duplicate } from "../../ffi/libc/descriptors.ts";
import { unlessHungUp } from "../../ffi/libc/errors.ts";
import { C } from "../../ffi/os/platform.ts";
import type { Block } from "../../ffi/native/guard_memory.ts";
import { type Plan, TerminalRecord } from "../../ffi/native/record.ts";
import {
  setAttributes,
  tryGetAttributes,
} from "../../ffi/libc/termios_calls.ts";
import { type Attributes, equal } from "../../ffi/os/termios_struct.ts";
import {
  identify,
  isBackground,
  isControlling,
  isParentInJob,
  reopen,
  type Reopened,
} from "../../ffi/libc/tty.ts";
import { Watchdog } from "../guard/watchdog.ts";
import { writeText } from "../io/write.ts";
import { sttyArguments } from "../settings/convert.ts";
import type { Followed } from "./followed.ts";
import {
  collectorOf,
  NO_SWITCHES,
  offText,
  onText,
  sharedCount,
  surround,
  type Switch,
} from "../ansi/switches.ts";

/** What a terminal holds while the library has it, and what it held before. */
export interface Holding {
  readonly user: Attributes;
  readonly ours: Attributes;
  readonly switches: readonly Switch[];
  /** What the program's own output has switched on, if that is followed. */
  readonly followed: Followed | undefined;
  readonly restores: Plan["restores"];
  readonly isPassive: boolean;
}

/** The text that undoes `own` and what the program has switched on. */
function undoText({ followed }: Holding, own: string): string {
  return followed ? surround(followed.undo(own), own) : own;
}

/**
 * When the routine may *drain*: ask the terminal a question and read the reports up to its
 * reply. Not after Ctrl-C or Ctrl-Z under a wrapper such as npm. The wrapper gets the signal
 * too, the shell takes over at once, and the reply would land on its prompt.
 */
function drainForJob(): Plan["drain"] {
  return isParentInJob() ? "UNLESS_KEYED" : "ALWAYS";
}

function drainFor(switches: readonly Switch[], now: Attributes): Plan["drain"] {
  return collectorOf(switches) && !(now.lflag & C.ICANON)
    ? drainForJob()
    : "NEVER";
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
  /** What the routine was last told to undo, or `undefined` in the middle of switching. */
  #published: Holding | undefined;
  #state: TerminalRecord["state"] = "idle";

  constructor(fd: number, action: string) {
    this.fd = duplicate(fd, action);
  }

  /** What names this terminal, whatever the descriptor. A lone mode never needs it. */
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

  /** Gives the readers the *spill*: keys that the routine read along with the last reports. */
  passOnSpill(): void {
    if (!this.record?.hasSpill) return;
    const spill = this.record.takeSpill();
    const collect = collectorOf(this.#published?.switches ?? this.switches) ??
      this.#published?.followed?.collect;
    collect?.(this.key, this.io, spill);
  }

  /** Starts a watchdog that will restore `user`. The terminal holds `current`. */
  watch(shownFd: number, user: Attributes, current: Attributes): void {
    this.#watchdog ??= new Watchdog(
      this.io.fd,
      shownFd,
      sttyArguments(user, current),
      () => (this.record?.state ?? this.#state) === "held",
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
   * When the user's settings are really an outer program's mode, as when its child
   * enters one too, these are the bits that both have turned off.
   */
  #lentBits({ user, ours }: Holding): number {
    const bits = (C.ICANON | C.ECHO) & ~user.lflag & ~ours.lflag;
    return bits && isControlling(this.fd) ? bits : 0;
  }

  /** Whether that outer program has ended its mode, which must then not come back. */
  isGivenBack(holding: Holding): boolean {
    const lent = this.#lentBits(holding);
    const live = lent && tryGetAttributes(this.fd)?.lflag || 0;
    return (live & C.ICANON) !== 0 && (live & lent) !== 0;
  }

  #write(
    holding: Holding,
    off: string,
    on: string,
    drain: Plan["drain"],
  ): void {
    const { user, ours, followed, restores, isPassive } = holding;
    off = undoText(holding, off);
    if (followed) on = surround(followed.redo(on), on);
    if (drain === "NEVER" && followed?.hasReports) drain = drainForJob();
    const isFollowed = followed !== undefined;
    const io = off || on || drain !== "NEVER" ? this.io : undefined;
    const lent = this.#lentBits(holding);
    this.record?.publish({
      user,
      ours,
      lent,
      restores,
      isFollowed,
      isPassive,
      off,
      on,
      io,
      drain,
    });
  }

  #publish(next: Holding): void {
    const last = this.#published;
    const { user, ours, switches } = next;
    if (
      last?.switches === switches && last.user === user &&
      last.followed === next.followed && last.restores === next.restores &&
      last.isPassive === next.isPassive && equal(last.ours, ours)
    ) return;
    const drain = drainFor(switches, ours);
    this.#write(next, offText(switches), onText(switches), drain);
    this.#published = next;
  }

  /** A signal may cut a change of switches anywhere, so this plans to undo both old and new. */
  #publishUndo(next: Holding, drain: Plan["drain"]): string {
    const shared = sharedCount(this.switches, next.switches);
    const undo = offText(next.switches, shared) + offText(this.switches);
    if (this.record) {
      if (drain === "NEVER") drain = drainFor(next.switches, next.ours);
      this.#write(next, undo, "", drain);
      this.record.state = "held";
      this.#published = undefined;
    }
    return undoText(next, undo);
  }

  /**
   * Starts a change from the settings `now` to `next`, and turns off the switches that
   * must go. `ofSettings` says whether the settings change. The caller sets them only
   * after this, so that the last reports are still read with echo off.
   */
  begin(next: Holding, now: Attributes, ofSettings: boolean): void {
    const { record, switches } = this;
    const shared = sharedCount(switches, next.switches);
    if (shared < Math.max(switches.length, next.switches.length)) {
      const undo = this.#publishUndo(next, drainFor(switches, now));
      this.#watchdog?.tell("changing", undo);
      if (shared < switches.length) this.#switchOff(next, now, shared);
      return;
    }
    if (record && record.state !== "held") {
      this.#publish(next);
      record.state = "held";
    }
    if (ofSettings) {
      this.#watchdog?.tell("changing", undoText(next, offText(switches)));
    }
  }

  #switchOff(next: Holding, now: Attributes, kept: number): void {
    const { switches } = this;
    this.send(offText(switches, kept));
    this.switches = switches.slice(0, kept);
    const collect = collectorOf(switches);
    const mustCollect = collect && !collectorOf(next.switches) &&
      !(now.lflag & C.ICANON) && !isBackground(this.fd);
    if (mustCollect) {
      this.#publishUndo(next, "ASKED");
      collect(this.key, this.io);
    }
    this.#publishUndo(next, "NEVER");
  }

  /** Turns every switch off, to give the terminal back. */
  switchAllOff(holding: Holding): void {
    if (this.switches.length === 0) return;
    this.begin({ ...holding, switches: NO_SWITCHES }, holding.ours, false);
  }

  switchOn(next: readonly Switch[]): void {
    this.send(onText(next, this.switches.length));
    this.switches = next;
  }

  /** Writes control sequences, even after Ctrl-S. */
  send(text: string): void {
    if (text) writeText(this.io, text, { overridesStop: true });
  }

  /** A terminal that has hung up has no settings left to get wrong. */
  set(attributes: Attributes, when: number = C.TCSANOW): void {
    unlessHungUp(() =>
      setAttributes(this.fd, when, attributes, "restore the terminal")
    );
  }

  /** Ends a change. In any `state` but "held" the user's settings are in place. */
  commit(holding: Holding, state: TerminalRecord["state"]): void {
    this.#state = state;
    if (this.record) {
      if (state !== "held") this.record.state = state;
      this.#publish(holding);
      this.record.state = state;
    }
    this.#watchdog?.tell(
      state === "held" ? "holding" : "released",
      undoText(holding, offText(holding.switches)),
    );
  }

  close(): void {
    this.unwatch();
    this.dropRecord();
    if (this.#io) close(this.#io.fd);
    close(this.fd);
  }
}
