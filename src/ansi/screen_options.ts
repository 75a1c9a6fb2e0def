// The options with which a mode changes what the terminal shows.

import { checkBoolean, checkObject, invalid } from "../util/check.ts";
import { NO_SWITCHES, type Switch } from "./switches.ts";

/**
 * Options with which a mode changes the screen.
 *
 * These changes are undone whenever the mode's settings are: when the mode or the program ends, at
 * Ctrl-Z, and during a pause. They are applied again together with the settings. If two modes
 * request the same change, it lasts until both have ended.
 */
export interface ScreenOptions {
  /**
   * Whether to switch to the alternate screen, as full-screen programs do. Leaving that screen
   * brings back the previous contents, and also resets colours and text attributes.
   *
   * @default {false}
   */
  altScreen?: boolean;
  /**
   * Whether to hide the cursor.
   *
   * @default {false}
   */
  hideCursor?: boolean;
  /**
   * Control sequences of your own. `enter` turns something on, and `leave` turns it off again. The
   * library may send the pair several times, so it must be safe to repeat.
   *
   * The `enter` texts of all modes on one terminal may have at most 4,096 bytes together. The same
   * limit applies to the `leave` texts.
   *
   * @example Turn line wrapping off
   * ```ts
   * import { setMode } from "@ttykit/termios";
   *
   * using _mode = setMode({
   *   sequences: { enter: "\x1b[?7l", leave: "\x1b[?7h" },
   * });
   * console.log("A long line is cut off at the edge. ".repeat(10));
   * ```
   */
  sequences?: { enter: string; leave: string };
}

const ALTERNATE_SCREEN: Switch = {
  kind: "screen",
  on: "\x1b[?1049h",
  off: "\x1b[?1049l\x1b[0m",
};

const HIDDEN_CURSOR: Switch = {
  kind: "setting",
  on: "\x1b[?25l",
  off: "\x1b[?25h",
};

/** The names of {@linkcode ScreenOptions}. Any other option must be a setting, or is refused. */
export const SCREEN_OPTION_NAMES: readonly (keyof ScreenOptions)[] = [
  "altScreen",
  "hideCursor",
  "sequences",
];

/** Checks the options, and returns the switches that they ask for. */
export function screenSwitches(options: ScreenOptions): readonly Switch[] {
  const { altScreen = false, hideCursor = false, sequences } = options;
  let switches = NO_SWITCHES;
  if (checkBoolean("altScreen", altScreen)) switches = [ALTERNATE_SCREEN];
  if (checkBoolean("hideCursor", hideCursor)) {
    switches = [...switches, HIDDEN_CURSOR];
  }
  if (sequences === undefined) return switches;
  checkObject("sequences", sequences, ["enter", "leave"]);
  for (const name of ["enter", "leave"] as const) {
    if (typeof sequences[name] === "string") continue;
    throw invalid(TypeError, `sequences.${name}`, sequences[name], "a string");
  }
  const { enter: on, leave: off } = sequences;
  return [...switches, { kind: "custom", on, off }];
}
