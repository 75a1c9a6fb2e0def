// The options with which a mode changes what the terminal shows.

import { checkBoolean, checkObject, invalid } from "../util/check.ts";
import { NO_SWITCHES, type Switch } from "../ansi/switches.ts";

/** Changes to the screen, which are undone and redone along with the settings. */
export interface ScreenOptions {
  /** Use the alternate screen. Leaving it also resets colours and attributes. */
  altScreen?: boolean;
  /** Hide the cursor. */
  hideCursor?: boolean;
  /**
   * Control sequences of your own, to turn something on and off again. All the
   * `enter` texts on one terminal may have 4,096 bytes, and so may the `leave` texts.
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
