// What a terminal should hold in a given State, and what would undo that. Nothing here touches
// the terminal.

import type { Plan } from "../../ffi/native/record.ts";
import { type Attributes, equal } from "../../ffi/os/termios_struct.ts";
import { NO_SWITCHES, type Switch } from "../ansi/switches.ts";
import type { Followed } from "./follower.ts";
import type { Layer } from "./layer.ts";
import type { Guard } from "../util/guard_option.ts";
import { isOnlyFollowed, isPause, type Phase, type State } from "./state.ts";

export interface Target {
  readonly phase: Phase;
  /** The settings that a release puts back, and when it does so. */
  readonly user: Attributes;
  readonly restores: Plan["restores"];
  /** The settings and switches while the terminal is held. A retake puts these back. */
  readonly attributes: Attributes;
  readonly switches: readonly Switch[];
  /** What the program's own output has switched on, unless a pause has set that aside. */
  readonly followed: Followed | undefined;
  readonly isOnlyFollowed: boolean;
  readonly guard: Guard;
}

function stronger(a: Guard, b: Guard): Guard {
  return a === "watchdog" || b === "none" ? a : b;
}

/** Returns the strongest guard that a layer or a follower has asked for. */
export function guardOf({ layers, followings }: State): Guard {
  let guard: Guard = "none";
  for (const { layer } of layers) guard = stronger(guard, layer.guard);
  for (const following of followings) guard = stronger(guard, following.guard);
  return guard;
}

export function targetOf(state: State): Target {
  const { layers, followings } = state;
  // If there are several followers, the first sees all that the others do.
  const follower = followings.length > 0 ? followings[0].follower : undefined;
  const hasNoLayer = isOnlyFollowed(state);
  return {
    phase: state.phase,
    user: state.user,
    restores: hasNoLayer ? follower!.restores : "ALWAYS",
    attributes: state.attributes,
    switches: state.switches,
    followed: follower && !layers.some(isPause) ? follower.followed : undefined,
    isOnlyFollowed: hasNoLayer,
    guard: guardOf(state),
  };
}

/** Returns the library's switches that should be on now. */
export function switchesInForce(
  { phase, switches }: Target,
): readonly Switch[] {
  return phase === "held" ? switches : NO_SWITCHES;
}

/**
 * Returns what the program's output should have on now. A job that is waiting has written to the
 * terminal like any other, and nothing has undone that.
 */
export function outputInForce(
  { phase, followed }: Target,
): Followed | undefined {
  return phase === "released" ? undefined : followed;
}

/** Why the State has changed. */
export type Cause =
  /** The terminal is not touched: it is not ours now, or it has changed already. */
  | { readonly type: "note" }
  | Entering
  | Leaving
  | { readonly type: "release" }
  | { readonly type: "retake" };

/** A layer has been added by a call on `fd`, which had the attributes `live`. */
export interface Entering {
  readonly type: "enter";
  readonly kind: Layer["kind"];
  readonly fd: number;
  readonly live: Attributes;
  /** TCSANOW, TCSADRAIN or TCSAFLUSH. */
  readonly when: number;
  /** What the caller was doing, for an error message. */
  readonly action: string;
}

/** A layer has been removed, or the last follower with the program's raw mode still on. */
export interface Leaving {
  readonly type: "leave";
  readonly kind: Layer["kind"] | "follower";
  /** Whether no layer that was above it is left. */
  readonly wasOnTop: boolean;
  readonly when: number;
}

/**
 * What to do to the settings.
 *
 * - `"verify"`: set the target's, read them back, and throw if the driver refused any.
 * - `"set"`: set the target's.
 * - `"undo"`: the same, unless they are an outer program's mode that has ended meanwhile.
 * - `"give back"`: set the user's, unless the shell or an outer program has set its own.
 */
export type SettingsStep = "keep" | "verify" | "set" | "undo" | "give back";

export function settingsStep(
  cause: Cause,
  before: Target,
  after: Target,
): SettingsStep {
  switch (cause.type) {
    case "note":
      return "keep";
    case "enter":
      return cause.kind === "reader" && equal(cause.live, after.attributes)
        ? "keep"
        : "verify";
    case "leave": {
      // Whatever else was done to the terminal during a mode or a pause is undone with it.
      const undoesEverything = cause.wasOnTop && cause.kind !== "reader";
      if (!undoesEverything && equal(before.attributes, after.attributes)) {
        return "keep";
      }
      return cause.kind === "pause" ? "set" : "undo";
    }
    case "release":
      return after.restores === "ALWAYS" ? "give back" : "keep";
    case "retake":
      return after.restores === "ALWAYS" ? "set" : "keep";
  }
}
