// Whatever restores a terminal when JavaScript cannot: its record in the native guard, and the
// watchdog process. Only apply.ts changes a Backup.

import { tryGetAttributes } from "../../ffi/libc/termios_calls.ts";
import { isControlling, isParentInJob, outputOf } from "../../ffi/libc/tty.ts";
import { type Plan, TerminalRecord } from "../../ffi/native/record.ts";
import { C, has, host } from "../../ffi/os/platform.ts";
import { type Attributes, equal } from "../../ffi/os/termios_struct.ts";
import {
  offText,
  onText,
  reportReaderOf,
  surround,
  type Switch,
} from "../ansi/switches.ts";
import { guardMemory } from "../guard/guard.ts";
import { Watchdog } from "../guard/watchdog.ts";
import { sttyArguments } from "../settings/convert.ts";
import type { Device } from "./device.ts";
import type { Phase } from "./state.ts";
import type { Target } from "./target.ts";

type RecordState = TerminalRecord["state"];

/** In two of the phases, the native guard must neither release nor retake. */
const RECORD_STATES: Record<Phase, RecordState> = {
  waiting: "idle",
  held: "held",
  paused: "idle",
  released: "released",
};

/** Returns the text that undoes the program's own output, with `off` in its right place. */
function undoText({ followed }: Target, off: string): string {
  return followed ? surround(followed.undo(off), off) : off;
}

/**
 * To *drain* is to ask the terminal a question, and read the reports up to its reply. That is not
 * safe after Ctrl-C or Ctrl-Z under a wrapper such as npm. The wrapper gets the signal too, the
 * shell takes over at once, and the reply would land on its prompt.
 */
function drainForJob(): Plan["drain"] {
  return isParentInJob() ? "UNLESS_KEY_SIGNAL" : "ALWAYS";
}

/** Returns when to drain, for a terminal that has `switches` on and has `attributes`. */
export function drainFor(
  switches: readonly Switch[],
  attributes: Attributes,
): Plan["drain"] {
  const canRead = (attributes.lflag & C.ICANON) === 0;
  return reportReaderOf(switches) && canRead ? drainForJob() : "NEVER";
}

function hasSamePlan(a: Target, b: Target): boolean {
  return a.switches === b.switches && a.user === b.user &&
    a.followed === b.followed && a.restores === b.restores &&
    a.isOnlyFollowed === b.isOnlyFollowed && equal(a.attributes, b.attributes);
}

export class Backup {
  readonly #device: Device;
  readonly #isHeld: () => boolean;
  #record: TerminalRecord | undefined;
  #watchdog: Watchdog | undefined;
  /** The target that the record's plan undoes, or `undefined` while switches are changing. */
  #published: Target | undefined;

  /** `isHeld` says whether the terminal's phase is "held". */
  constructor(device: Device, isHeld: () => boolean) {
    this.#device = device;
    this.#isHeld = isHeld;
  }

  get hasRecord(): boolean {
    return this.#record !== undefined;
  }

  /** The native guard changes this by itself when it releases or retakes. */
  get recordState(): RecordState | undefined {
    return this.#record?.state;
  }

  /** How many times the native guard has retaken the terminal. */
  get retakes(): number {
    return this.#record?.retakes ?? 0;
  }

  /** Whether the native guard has read keys along with the last reports. */
  get hasKeysReadEarly(): boolean {
    return this.#record?.hasKeysReadEarly ?? false;
  }

  takeKeysReadEarly(): Uint8Array {
    return this.#record!.takeKeysReadEarly();
  }

  /** The watchdog also stands in where the native guard cannot run, has no room, or is not called. */
  #needsWatchdog({ guard }: Target): boolean {
    const isCovered = this.#record && !host.restartsUnnoticed;
    return guard === "watchdog" ||
      guard === "hooks" && !isCovered && has("spawning");
  }

  /** Creates the record and the watchdog, if `target` needs them. An error names `callerFd`. */
  create(target: Target, callerFd: number): void {
    if (target.guard === "none") return;
    const { fd } = this.#device;
    const memory = this.#record ? undefined : guardMemory();
    if (memory) this.#record = TerminalRecord.allocate(memory, fd);
    // Started in the background, a watchdog would save the settings of the shell's line editor.
    if (this.#needsWatchdog(target) && target.phase !== "waiting") {
      this.#startWatchdog(target.user, callerFd);
    }
    // This comes last, since its thread and pipe would outlast a failure above.
    if (memory?.shouldWatchForeground && isControlling(fd)) {
      memory.watchForeground();
    }
  }

  #startWatchdog(user: Attributes, callerFd: number): void {
    this.#watchdog ??= new Watchdog(
      outputOf(this.#device.io).fd,
      callerFd,
      sttyArguments(user, tryGetAttributes(this.#device.fd) ?? user),
      () => this.#record ? this.#record.state === "held" : this.#isHeld(),
    );
    if (this.#record) this.#record.watchdog = this.#watchdog.orders;
  }

  #writePlan(
    record: TerminalRecord,
    target: Target,
    ownOff: string,
    ownOn: string,
    ownDrain: Plan["drain"],
  ): void {
    const { user, attributes: ours, followed } = target;
    const off = undoText(target, ownOff);
    const on = followed ? surround(followed.redo(ownOn), ownOn) : ownOn;
    const drain = ownDrain === "NEVER" && followed?.hasReports
      ? drainForJob()
      : ownDrain;
    const needsIo = off !== "" || on !== "" || drain !== "NEVER";
    const io = needsIo ? this.#device.io : undefined;
    record.publish({
      user,
      ours,
      outerModeBits: this.#device.outerModeBits(user, ours),
      restores: target.restores,
      isFollowed: followed !== undefined,
      isOnlyFollowed: target.isOnlyFollowed,
      off,
      on,
      io: io && outputOf(io),
      // The native guard has one descriptor, and must not ask for a reply that it cannot read.
      drain: io?.output ? "NEVER" : drain,
    });
  }

  #publish(record: TerminalRecord, target: Target): void {
    if (this.#published && hasSamePlan(this.#published, target)) return;
    const { switches, attributes } = target;
    const drain = drainFor(switches, attributes);
    this.#writePlan(record, target, offText(switches), onText(switches), drain);
    this.#published = target;
  }

  /**
   * Call it before a change that leaves the library's switches as they are. Until the commit the
   * record says "held", even in a release, so that a signal in mid-change finishes the undoing.
   */
  beforeSettingsChange(target: Target, changesSettings: boolean): void {
    const record = this.#record;
    if (record && record.state !== "held") {
      this.#publish(record, target);
      record.state = "held";
    }
    if (changesSettings) {
      this.#watchdog?.tell(
        "changing",
        undoText(target, offText(target.switches)),
      );
    }
  }

  /**
   * Call it before each step of a change of switches. A signal may cut that anywhere, so `off`
   * must turn off both the old switches and the new.
   */
  beforeSwitching(target: Target, off: string, drain: Plan["drain"]): void {
    if (this.#record) {
      this.#writePlan(this.#record, target, off, "", drain);
      this.#record.state = "held";
      this.#published = undefined;
    }
    this.#watchdog?.tell("changing", undoText(target, off));
  }

  /** Call it when the native guard has released or retaken, and has told the watchdog itself. */
  noteNativeChange(): void {
    this.#watchdog?.forgetState();
  }

  /** Ends a change: the terminal now is as `target` says. What that does not need is dropped. */
  commit(target: Target): void {
    if (!this.#needsWatchdog(target)) this.#stopWatchdog();
    if (target.guard === "none") return this.#freeRecord();
    const state = RECORD_STATES[target.phase];
    const record = this.#record;
    if (record) {
      // A signal must never find the record held with a plan that is not meant for it.
      if (state !== "held") record.state = state;
      this.#publish(record, target);
      record.state = state;
    }
    this.#watchdog?.tell(
      state === "held" ? "holding" : "released",
      undoText(target, offText(target.switches)),
    );
  }

  #stopWatchdog(): void {
    if (!this.#watchdog) return;
    if (this.#record) this.#record.watchdog = 0;
    this.#watchdog.stop();
    this.#watchdog = undefined;
  }

  #freeRecord(): void {
    this.#record?.free();
    this.#record = this.#published = undefined;
  }
}
