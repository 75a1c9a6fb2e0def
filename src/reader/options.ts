import { platform } from "../../ffi/os/platform.ts";
import {
  checkBoolean,
  checkChoice,
  checkFd,
  checkInteger,
  checkMilliseconds,
  checkObject,
  checkSignal,
} from "../util/check.ts";
import { type Guard, GUARDS } from "../terminal/layer.ts";
import type { Switch } from "../ansi/switches.ts";
import { readLastReports } from "./inbox.ts";

/** What every reader takes. */
export interface ReadOptions {
  /** The terminal. Defaults to the first among stdin, `/dev/tty`, stderr and stdout. */
  fd?: number;
  /** Ends the read by throwing the signal's reason. */
  signal?: AbortSignal;
  /**
   * How many milliseconds to wait for each key, event or chunk. A stream ends
   * when they pass; the other readers give `null`. Defaults to no limit.
   */
  timeout?: number;
  /** Milliseconds after which a lone ESC is the Escape key. Defaults to 50. */
  escapeTimeout?: number;
  /** Who undoes the reader's changes if it never ends. Defaults to `"hooks"`. */
  guard?: Guard;
}

/** What the readers of keys also take. */
export interface DetailOptions<Detail extends boolean = boolean> {
  /** Tell Ctrl+j from Enter and Ctrl+h from Backspace, and add further fields. */
  detail?: Detail;
}

/** The events that {@linkcode readEvents} gives only on request. */
export interface ExtraEventOptions<
  Resize extends boolean = boolean,
  Resume extends boolean = boolean,
  Theme extends boolean = boolean,
> {
  /** Give an event when the window's size changes. */
  resize?: Resize;
  /** Give an event when the job has its terminal again after a stop. */
  resume?: Resume;
  /** Give an event when the terminal changes between dark and light colours. */
  theme?: Theme;
}

/** The reports to ask the terminal for, for as long as the stream lasts. */
export interface ReadEventsOptions extends ReadOptions {
  /** Deliver a paste as one event. */
  paste?: boolean;
  /** Report buttons, wheel and drags; with `"motion"`, every movement too. */
  mouse?: boolean | "motion";
  /** Report the window gaining and losing the focus. */
  focus?: boolean;
  /**
   * Use the kitty keyboard protocol. `true` tells ambiguous keys apart. A number
   * gives the protocol's flags, from 1 to 31; 3 adds repeats and releases.
   * Alternate keys (4) are always asked for, and text (16) along with all keys (8).
   */
  kitty?: boolean | number;
  /**
   * Tell keys such as Shift+Enter apart, by the kitty protocol or by xterm's
   * modifyOtherKeys, whichever the terminal has.
   */
  extendedKeys?: boolean;
}

/** What {@linkcode readPassword} takes. */
export interface PasswordOptions extends ReadOptions {
  /** A character, one cell wide, to show for each one typed. */
  mask?: string;
}

const NAMES = ["fd", "signal", "timeout", "escapeTimeout", "guard"];

/** Checked options with their defaults filled in. */
export type Checked =
  & ReadOptions
  & Required<Pick<ReadOptions, "timeout" | "escapeTimeout" | "guard">>
  & Required<DetailOptions>;

/** `others` names the options that the caller checks itself. */
export function checkReadOptions(
  options: ReadOptions & DetailOptions,
  ...others: string[]
): Checked {
  checkObject("options", options, [...NAMES, ...others]);
  const {
    fd,
    signal,
    timeout = Infinity,
    escapeTimeout = 50,
    guard = "hooks",
    detail = false,
  } = options;
  return {
    fd: fd === undefined ? fd : checkFd(fd),
    signal: checkSignal(signal),
    timeout: checkMilliseconds("timeout", timeout),
    escapeTimeout: checkMilliseconds("escapeTimeout", escapeTimeout),
    guard: checkChoice("guard", guard, GUARDS),
    detail: checkBoolean("detail", detail),
  };
}

/** `isNoisy`: the terminal then sends what nobody typed, or what no shell can read. */
function report(on: string, off: string, isNoisy: boolean): Switch {
  return {
    kind: "report",
    on,
    off,
    readLastReports: isNoisy ? readLastReports : undefined,
  };
}

const KITTY = {
  disambiguates: 1,
  releases: 2,
  alternates: 4,
  allKeys: 8,
  text: 16,
};

export const MODIFY_OTHER_KEYS: Switch = report(
  "\x1b[>4;2m",
  "\x1b[>4m",
  false,
);

const WIN32_INPUT_MODE: Switch = report("\x1b[?9001h", "\x1b[?9001l", true);

export function switchesFor(
  options: ReadEventsOptions & ExtraEventOptions,
): Switch[] {
  const { mouse = false, kitty = false } = options;
  const isOn = (name: "paste" | "focus" | "theme" | "extendedKeys"): boolean =>
    checkBoolean(name, options[name] === undefined ? false : options[name]);
  const modes: number[] = [];
  if (isOn("paste")) modes.push(2004);
  if (checkChoice("mouse", mouse, [true, false, "motion"])) {
    modes.push(1000, mouse === true ? 1002 : 1003, 1006);
  }
  if (isOn("focus")) modes.push(1004);
  if (isOn("theme")) modes.push(2031);
  const switches = modes.map((mode) =>
    report(`\x1b[?${mode}h`, `\x1b[?${mode}l`, mode !== 2004)
  );
  let asked = typeof kitty === "boolean"
    ? Number(kitty)
    : checkInteger("kitty", kitty, 1, 31);
  if (isOn("extendedKeys")) {
    switches.push(MODIFY_OTHER_KEYS);
    if (platform.extendedKeysIflag) switches.push(WIN32_INPUT_MODE);
    asked |= KITTY.disambiguates;
  }
  if (asked === 0) return switches;
  const flags = asked | KITTY.alternates |
    (asked & KITTY.allKeys && KITTY.text);
  const isNoisy = (flags & (KITTY.releases | KITTY.allKeys)) !== 0;
  return [...switches, report(`\x1b[>${flags}u`, "\x1b[<u", isNoisy)];
}
