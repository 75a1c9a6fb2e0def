// The switches with which a reader asks the terminal for reports.

import type { Switch } from "../ansi/switches.ts";
import { checkBoolean, checkChoice, checkInteger } from "../util/check.ts";

/** The options of `readEvents` that need a switch. */
export interface ReportOptions {
  paste?: boolean;
  mouse?: boolean | "motion";
  focus?: boolean;
  theme?: boolean;
  kitty?: boolean | number;
  extendedKeys?: boolean;
}

export const MODIFY_OTHER_KEYS: Switch = {
  kind: "report",
  on: "\x1b[>4;2m",
  off: "\x1b[>4m",
};

const MODE = {
  buttons: 1000,
  drags: 1002,
  motion: 1003,
  focus: 1004,
  sgrMouse: 1006,
  paste: 2004,
  theme: 2031,
};

const KITTY = {
  disambiguates: 1,
  releases: 2,
  alternates: 4,
  allKeys: 8,
  text: 16,
};

/** Returns the switch for a private mode that makes the terminal send reports. */
export function modeSwitch(mode: number): Switch {
  return {
    kind: "report",
    on: `\x1b[?${mode}h`,
    off: `\x1b[?${mode}l`,
    isNoisy: mode !== MODE.paste,
  };
}

function kittySwitch(asked: number): Switch {
  const flags = asked | KITTY.alternates |
    (asked & KITTY.allKeys && KITTY.text);
  return {
    kind: "report",
    on: `\x1b[>${flags}u`,
    off: "\x1b[<u",
    isNoisy: (flags & (KITTY.releases | KITTY.allKeys)) !== 0,
  };
}

/** Checks the options, and returns the switches that they ask for. */
export function switchesFor(options: ReportOptions): Switch[] {
  const { mouse = false, kitty = false } = options;
  const isOn = (name: "paste" | "focus" | "theme" | "extendedKeys"): boolean =>
    checkBoolean(name, options[name] === undefined ? false : options[name]);
  const modes: number[] = [];
  if (isOn("paste")) modes.push(MODE.paste);
  if (checkChoice("mouse", mouse, [true, false, "motion"])) {
    const moves = mouse === true ? MODE.drags : MODE.motion;
    modes.push(MODE.buttons, moves, MODE.sgrMouse);
  }
  if (isOn("focus")) modes.push(MODE.focus);
  if (isOn("theme")) modes.push(MODE.theme);
  const switches = modes.map(modeSwitch);
  let asked = typeof kitty === "boolean"
    ? Number(kitty)
    : checkInteger("kitty", kitty, 1, 31);
  if (isOn("extendedKeys")) {
    switches.push(MODIFY_OTHER_KEYS);
    asked |= KITTY.disambiguates;
  }
  return asked === 0 ? switches : [...switches, kittySwitch(asked)];
}
