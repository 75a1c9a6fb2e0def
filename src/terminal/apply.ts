// The only code that changes a terminal, its native record or its watchdog. Every operation makes
// a new State and passes it to `apply`, which always takes the same steps:
//
// 1. Back up: tell the native guard and the watchdog how to undo the old state and the new.
// 2. Switch off what must go, and read the last reports while echo is still off.
// 3. Set the settings.
// 4. Switch on what is new.
// 5. Commit: tell the native guard, the watchdog and the readers how things stand.

import { unlessHungUp } from "../../ffi/libc/errors.ts";
import { sleepSync } from "../../ffi/libc/poll.ts";
import {
  setAttributes,
  tryGetAttributes,
} from "../../ffi/libc/termios_calls.ts";
import { ENUMS } from "../../ffi/native/code.ts";
import type { Plan } from "../../ffi/native/record.ts";
import { C } from "../../ffi/os/platform.ts";
import { type Attributes, equal } from "../../ffi/os/termios_struct.ts";
import {
  type Around,
  offText,
  onText,
  reportReaderOf,
  sharedCount,
  type Switch,
} from "../ansi/switches.ts";
import { writeText } from "../io/write.ts";
import { setVerified } from "../settings/verified.ts";
import { leavingCanonicalMode } from "../sources/records/queued_eof.ts";
import { noteFlushedBySettings } from "../sources/records/record.ts";
import { type Backup, drainFor } from "./backup.ts";
import type { Device } from "./device.ts";
import type { State } from "./state.ts";
import { restartStdinRead } from "./stdin.ts";
import {
  type Cause,
  outputInForce,
  type SettingsStep,
  settingsStep,
  switchesInForce,
  type Target,
  targetOf,
} from "./target.ts";

/** What `apply` works on. It alone assigns to these fields. */
export interface Applied {
  readonly device: Device;
  readonly backup: Backup;
  state: State;
  /** The library's switches that are on. In mid-change, that differs from the target. */
  switchesOn: readonly Switch[];
}

const NO_TEXT: Around = ["", ""];

/** Writes control sequences, even after Ctrl-S. */
function send(device: Device, text: string): void {
  if (text) writeText(device.io, text, { overridesStop: true });
}

/** A terminal that has hung up has no settings left to get wrong. */
function set(device: Device, attributes: Attributes, when: number): void {
  unlessHungUp(() =>
    setAttributes(device.fd, when, attributes, "restore the terminal")
  );
}

/** Step 1, while the switches change from those that are on to `wanted`. */
function backUpSwitching(
  { backup, switchesOn }: Applied,
  target: Target,
  wanted: readonly Switch[],
  drainForOld: Plan["drain"],
): void {
  const off = offText(wanted, sharedCount(switchesOn, wanted)) +
    offText(switchesOn);
  const drain = drainForOld === "NEVER"
    ? drainFor(wanted, target.attributes)
    : drainForOld;
  backup.beforeSwitching(target, off, drain);
}

/** Step 2. The terminal has the attributes `live`. */
function switchOff(
  terminal: Applied,
  target: Target,
  wanted: readonly Switch[],
  live: Attributes,
): void {
  const { device, switchesOn: old } = terminal;
  const keptCount = sharedCount(old, wanted);
  if (keptCount === old.length) return;
  send(device, offText(old, keptCount));
  terminal.switchesOn = old.slice(0, keptCount);

  const readLastReports = reportReaderOf(old);
  const haveReportsEnded = readLastReports && !reportReaderOf(wanted);
  if (haveReportsEnded && !(live.lflag & C.ICANON) && !device.isInBackground) {
    backUpSwitching(terminal, target, wanted, "ASKED");
    readLastReports(device.key, device.io);
  }
  backUpSwitching(terminal, target, wanted, "NEVER");
}

/**
 * Restores the user's settings, unless the shell has already put its own in place. The shell can
 * have the terminal before we act, as when Ctrl-Z stops a wrapper such as npm. dash sets nothing
 * then, so settings that are still ours after a moment are restored.
 *
 * Returns the settings that it has replaced, if it has.
 */
function giveBack(device: Device, target: Target): Attributes | undefined {
  const { user, attributes: ours } = target;
  if (device.hasOuterModeEnded(user, ours)) return undefined;
  let live = tryGetAttributes(device.fd);
  if (device.isInBackground) {
    if (!live || !equal(live, ours)) return undefined;
    sleepSync(ENUMS.SHELL_MILLISECONDS);
    live = tryGetAttributes(device.fd);
    if (!live || !equal(live, ours)) return undefined;
  }
  set(device, user, C.TCSANOW);
  return live;
}

/** Step 3. Returns the settings that a retake must put back, if they differ from the target's. */
function changeSettings(
  device: Device,
  step: SettingsStep,
  cause: Cause,
  live: Attributes,
  target: Target,
): Attributes | undefined {
  if (step === "keep") return undefined;
  if (cause.type === "enter") {
    const { fd, when, action } = cause;
    const to = target.attributes;
    const actual = setVerified(fd, { from: live, to, when, action });
    if (when === C.TCSAFLUSH) noteFlushedBySettings(fd);
    return actual;
  }
  if (step === "give back") {
    const replaced = giveBack(device, target);
    // A program that is only followed gets back only what it has set itself.
    return target.isOnlyFollowed ? undefined : replaced;
  }
  if (step === "set" || !device.hasOuterModeEnded(target.user, live)) {
    const when = cause.type === "leave" ? cause.when : C.TCSANOW;
    set(device, target.attributes, when);
  }
  return undefined;
}

/** Steps 1 to 4. */
function changeTerminal(
  terminal: Applied,
  before: Target,
  after: Target,
  cause: Cause,
): void {
  const { device, backup, switchesOn: old } = terminal;
  const wanted = switchesInForce(after);
  const live = cause.type === "enter" ? cause.live : before.attributes;
  const step = settingsStep(cause, before, after);
  // A followed program's output is undone and redone as a whole, around the library's switches.
  const [oldOutput, output] = [outputInForce(before), outputInForce(after)];
  const undo = oldOutput && !output ? oldOutput.undo(offText(old)) : NO_TEXT;
  const redo = output && !oldOutput ? output.redo(onText(wanted)) : NO_TEXT;

  if (sharedCount(old, wanted) < Math.max(old.length, wanted.length)) {
    backUpSwitching(terminal, after, wanted, drainFor(old, live));
  } else {
    backup.beforeSettingsChange(after, step !== "keep");
  }

  send(device, undo[0]);
  switchOff(terminal, after, wanted, live);
  send(device, undo[1]);

  const change = (): Attributes | undefined =>
    changeSettings(device, step, cause, live, after);
  const next = step === "give back" ? after.user : after.attributes;
  if (step !== "keep") restartStdinRead(device, live, next);
  const leavesCanonicalMode = live.lflag & ~after.attributes.lflag & C.ICANON;
  const actual = leavesCanonicalMode
    ? leavingCanonicalMode(device, live, change)
    : change();
  if (actual) terminal.state = { ...terminal.state, attributes: actual };

  send(device, redo[0] + onText(wanted, terminal.switchesOn.length) + redo[1]);
  terminal.switchesOn = wanted;

  if (oldOutput && output) {
    // If the program had turned on one of the switches that are gone, it is off now too.
    const gone = offText(old.filter((one) => !wanted.includes(one)));
    if (gone) terminal.state.followings[0].follower.noteSwitchedOff(gone);
  }
}

/** Step 5. */
function commit({ state, backup }: Applied): void {
  for (const { layer } of state.layers) layer.onChange?.();
  backup.commit(targetOf(state));
}

/**
 * Makes `next` the terminal's State, and brings the terminal in line with it. Call it with the
 * guard's memory locked. If the backup cannot be created, it throws and the old State stays.
 */
export function apply(terminal: Applied, next: State, cause: Cause): void {
  const { device, backup } = terminal;
  const [before, after] = [targetOf(terminal.state), targetOf(next)];
  try {
    backup.create(after, cause.type === "enter" ? cause.fd : device.fd);
    terminal.state = next;
    if (cause.type === "note") {
      // The native guard may have turned the switches off or on.
      if (after.phase !== before.phase) backup.noteNativeChange();
      terminal.switchesOn = switchesInForce(after);
    } else {
      changeTerminal(terminal, before, after, cause);
    }
  } finally {
    commit(terminal);
  }
}
