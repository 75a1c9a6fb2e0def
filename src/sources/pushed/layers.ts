// What the modes, readers and pauses on a terminal add up to. Nothing here touches the terminal.

import type { InputMode } from "../../../ffi/runtime/mod.ts";
import type { Switch } from "../../ansi/switches.ts";
import type { Guard } from "../../util/guard_option.ts";

export interface Layer {
  readonly kind: "raw" | "cbreak" | "reader" | "password" | "pause";
  readonly switches: readonly Switch[];
  readonly guard: Guard;
}

/** Returns the layers above the last pause. The others are set aside until that ends. */
export function inForce(layers: readonly Layer[]): readonly Layer[] {
  const lastPause = layers.map(({ kind }) => kind).lastIndexOf("pause");
  return layers.slice(lastPause + 1);
}

/** `beneath` is the mode that the program itself has set. A password needs Ctrl-C in any mode. */
export function modeOf(
  layers: readonly Layer[],
  beneath: InputMode,
): InputMode {
  let mode = beneath;
  for (const { kind } of layers) {
    if (kind === "raw") mode = "raw";
    else if (kind === "password" || mode === "lines") mode = "cbreak";
  }
  return mode;
}

/** A pause has nothing to go back to once the last mode has ended, so it ends too. */
export function without(layers: readonly Layer[], layer: Layer): Layer[] {
  const rest = layers.filter((one) => one !== layer);
  return rest.every(({ kind }) => kind === "pause") ? [] : rest;
}
