// Everything that the library wants of one terminal, as a value. Each function here returns a new
// State, and none touches the terminal.

import { C, platform } from "../../ffi/os/platform.ts";
import { type Attributes, copy, setBits } from "../../ffi/os/termios_struct.ts";
import { arrange, NO_SWITCHES, type Switch } from "../ansi/switches.ts";
import type { Follower } from "./follower.ts";
import type { Layer, PlacedLayer } from "./layer.ts";
import type { Guard } from "../util/guard_option.ts";

/**
 * Who has the terminal.
 *
 * - `"waiting"`: the job began in the background, so the user's settings have not been seen yet.
 * - `"held"`: the layers are in force.
 * - `"paused"`: the newest layer is a pause, so the user's settings are in place until it ends.
 * - `"released"`: the user's settings are in place until a retake, as after Ctrl-Z.
 *
 * Layers may come and go in any phase. While waiting or released, they take effect at the retake.
 */
export type Phase = "waiting" | "held" | "paused" | "released";

/** One use of a follower. Several handles of `guardTerminal` share one follower. */
export interface Following {
  readonly follower: Follower;
  readonly guard: Guard;
}

export interface State {
  readonly phase: Phase;
  /** The modes, readers and pauses, oldest first. */
  readonly layers: readonly PlacedLayer[];
  readonly followings: readonly Following[];
  /** The user's own settings. */
  readonly user: Attributes;
  /** What the layers add up to. With no layer, the settings that were last seen. */
  readonly attributes: Attributes;
  /** The layers' switches. Their order is remembered, so that none is toggled needlessly. */
  readonly switches: readonly Switch[];
}

export function initialState(user: Attributes, phase: Phase): State {
  return {
    phase,
    layers: [],
    followings: [],
    user,
    attributes: user,
    switches: NO_SWITCHES,
  };
}

export function isPause({ layer }: PlacedLayer): boolean {
  return layer.kind === "pause";
}

/** Whether anything still uses the terminal. */
export function isInUse({ layers, followings }: State): boolean {
  return layers.length + followings.length > 0;
}

export function isOnlyFollowed({ layers, followings }: State): boolean {
  return layers.length === 0 && followings.length > 0;
}

/** Whether only a retake can put the layers in force. */
export function awaitsRetake({ phase }: State): boolean {
  return phase === "waiting" || phase === "released";
}

/** Whether `reader` must wait, since it would take keys that are meant for another program. */
export function mustWait(state: State, reader: Layer): boolean {
  const { layers } = state;
  for (let i = layers.length - 1; i >= 0 && layers[i].layer !== reader; i--) {
    if (isPause(layers[i])) return true;
  }
  return awaitsRetake(state);
}

function edited(attributes: Attributes, layer: Layer): Attributes {
  const result = copy(attributes);
  // macOS keeps a PENDIN that is written back, and translates type-ahead again.
  setBits(result, "lflag", C.PENDIN & platform.kernelOwnedLflags, 0);
  layer.edit(result);
  return result;
}

/** Only the layers above the last pause have their switches on. */
function switchesOf(layers: readonly PlacedLayer[]): readonly Switch[] {
  let wanted = NO_SWITCHES;
  for (const { layer: { kind, switches } } of layers) {
    if (kind === "pause") wanted = NO_SWITCHES;
    if (switches?.length) wanted = [...wanted, ...switches];
  }
  return wanted;
}

function endsWithPause(layers: readonly PlacedLayer[]): boolean {
  return layers.length > 0 && isPause(layers[layers.length - 1]);
}

function phaseWith(
  { phase }: State,
  layers: readonly PlacedLayer[],
  isInBackground: boolean,
): Phase {
  if (phase === "waiting") return phase;
  if (endsWithPause(layers)) return "paused";
  return phase === "released" || isInBackground ? "released" : "held";
}

/** Returns `state` with the layers `kept`, and above them `added` applied in turn to `beneath`. */
function restack(
  state: State,
  kept: readonly PlacedLayer[],
  added: readonly Layer[],
  beneath: Attributes,
  isInBackground: boolean,
): State {
  const layers = kept.slice();
  let attributes = beneath;
  for (const layer of added) {
    layers.push({ layer, saved: attributes });
    attributes = edited(attributes, layer);
  }
  return {
    phase: phaseWith(state, layers, isInBackground),
    layers,
    followings: state.followings,
    user: state.user,
    attributes,
    switches: arrange(switchesOf(layers), state.switches),
  };
}

function layerOf({ layer }: PlacedLayer): Layer {
  return layer;
}

/** Puts `layer` on top. `live` is what the terminal has now, unless it `isInBackground`. */
export function withLayer(
  state: State,
  layer: Layer,
  live: Attributes,
  isInBackground: boolean,
): State {
  // In the background, the live settings are those of the shell or of another job.
  const beneath = isInBackground ? state.attributes : live;
  return restack(state, state.layers, [layer], beneath, isInBackground);
}

/** Takes the layer at `index` out, and applies the ones above it to what lay beneath it. */
export function withoutLayer(
  state: State,
  index: number,
  isInBackground: boolean,
): State {
  const { layers } = state;
  // A pause has nothing to go back to once the last mode has ended, so it ends too.
  const isLast = layers.every((placed, i) => i === index || isPause(placed));
  if (isLast) return restack(state, [], [], layers[0].saved, isInBackground);
  const above = layers.slice(index + 1).map(layerOf);
  const { saved } = layers[index];
  return restack(state, layers.slice(0, index), above, saved, isInBackground);
}

/** Takes `user` for the user's own settings, and applies every layer to them anew. */
export function withUserSettings(state: State, user: Attributes): State {
  const layers = state.layers.map(layerOf);
  return restack({ ...state, user }, [], layers, user, false);
}

export function withFollowing(state: State, following: Following): State {
  return { ...state, followings: [...state.followings, following] };
}

export function withoutFollowing(state: State, following: Following): State {
  const followings = state.followings.filter((one) => one !== following);
  const rest = { ...state, followings };
  // The program's own raw mode may lie beneath the layers, and must not outlast them.
  return followings.length > 0 ? rest : withUserSettings(rest, state.user);
}

/** Gives the terminal to the user. During a pause the user has it already. */
export function released(state: State): State {
  return state.phase === "held" ? { ...state, phase: "released" } : state;
}

/** Puts the layers in force again, unless the newest is a pause. */
export function retaken(state: State): State {
  return { ...state, phase: endsWithPause(state.layers) ? "paused" : "held" };
}
