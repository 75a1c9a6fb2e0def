import {
  type Attributes,
  copy,
  makeCbreak,
  makeRaw,
  setBits,
} from "../../ffi/os/termios_struct.ts";
import { closedFailure, unlessHungUp } from "../../ffi/libc/errors.ts";
import { C, platform } from "../../ffi/os/platform.ts";
import { checkChoice, checkData, checkFd, checkObject } from "../util/check.ts";
import { catchUp } from "../guard/guard.ts";
import { writeAll } from "../io/write.ts";
import { toEdit } from "../settings/convert.ts";
import type { Edit } from "../settings/fields.ts";
import type { Settings } from "../settings/settings.ts";
import { type Termios, wrap } from "../settings/termios.ts";
import { Lease } from "../terminal/lease.ts";
import { type Guard, GUARDS, type Layer } from "../terminal/layer.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import {
  SCREEN_OPTION_NAMES,
  type ScreenOptions,
  screenSwitches,
} from "./screen.ts";

/** Where and how to enter a mode, and any settings to add to it. */
export interface ModeOptions extends Settings, ScreenOptions {
  /** The terminal. Defaults to the first among stdin, `/dev/tty`, stderr and stdout. */
  fd?: number;
  /**
   * `"now"`, the default, keeps type-ahead and never blocks. `"drain"` first
   * waits for output to be sent, and `"flush"` also drops unread input.
   */
  when?: "now" | "drain" | "flush";
  /** Who restores if the scope never ends. Defaults to `"hooks"`. */
  guard?: Guard;
}

/** A change to a terminal that lasts until it is disposed of. */
export interface Mode extends Disposable {
  /** The terminal's descriptor. One that the mode opened closes with it. */
  readonly fd: number;
  /** A copy of the attributes from before the mode. */
  readonly saved: Termios;
  /** The same as disposing. Safe to repeat. */
  restore(): void;
  /**
   * Puts the user's own settings back for a while, as to run an editor. Ending
   * the pause takes the mode back, whatever was done meanwhile.
   */
  pause(): Handle;
  /** Writes all of `data` to the terminal, wherever stdout leads. It blocks until done.
   * While a job that uses the alternate screen is in the background, it writes nothing. */
  write(data: string | Uint8Array): void;
}

const WHEN = { now: C.TCSANOW, drain: C.TCSADRAIN, flush: C.TCSAFLUSH };
const WHEN_NAMES = ["now", "drain", "flush"] as const;
const OPTION_NAMES = ["fd", "when", "guard", ...SCREEN_OPTION_NAMES];

class ActiveMode implements Mode {
  readonly fd: number;
  readonly #saved: Attributes;
  readonly #restoreWhen: number;
  #lease: Lease | undefined;

  constructor(lease: Lease, when: number) {
    this.fd = lease.fd;
    this.#saved = lease.saved;
    // Leaving never flushes: keys typed for the next program are not ours.
    this.#restoreWhen = when === C.TCSANOW ? when : C.TCSADRAIN;
    this.#lease = lease;
  }

  get saved(): Termios {
    return wrap(copy(this.#saved));
  }

  restore(): void {
    const lease = this.#lease;
    this.#lease = undefined;
    lease?.end(this.#restoreWhen);
  }

  [Symbol.dispose](): void {
    this.restore();
  }

  write(data: string | Uint8Array): void {
    const bytes = checkData("data", data);
    const terminal = this.#lease?.terminal;
    if (!terminal?.isOpen) {
      throw closedFailure(
        "write to the terminal",
        "write",
        "the mode has ended",
      );
    }
    catchUp(terminal);
    // A frame for the alternate screen would wipe the shell's. The program redraws after `fg`.
    const wouldCoverShell = terminal.awaitsRetake &&
      terminal.usesAlternateScreen && terminal.isInBackground;
    if (wouldCoverShell) return;
    terminal.follow(bytes, () => void writeAll(terminal.device.io, bytes));
  }

  pause(): Handle {
    const terminal = this.#lease?.terminal;
    let pause: Lease | undefined;
    if (terminal?.isOpen) {
      const { user } = terminal.state;
      const layer: Layer = {
        kind: "pause",
        guard: "none",
        edit: (attributes) => void Object.assign(attributes, copy(user)),
      };
      const request = { fd: terminal.device.fd, action: "pause the mode" };
      unlessHungUp(() => pause = Lease.acquire(layer, request));
    }
    return handleFor(() => pause?.end());
  }
}

function changeNothing(): void {}

/** Outside canonical mode, a program that reads stdin itself expects keys such as the arrows. */
function withSequences(edit: Edit): Edit {
  const { sequencesIflag } = platform;
  if (!sequencesIflag) return edit;
  return (attributes) => {
    const wasCanonical = attributes.lflag & C.ICANON;
    edit(attributes);
    if (wasCanonical & ~attributes.lflag) {
      setBits(attributes, "iflag", 0, sequencesIflag);
    }
  };
}

function enter(action: string, preset: Edit, options: ModeOptions = {}): Mode {
  checkObject("options", options);
  const { fd, when = "now", guard = "hooks" } = options;
  if (fd !== undefined) checkFd(fd);
  const timing = WHEN[checkChoice("when", when, WHEN_NAMES)];
  checkChoice("guard", guard, GUARDS);
  const edit = toEdit(options, preset, OPTION_NAMES);
  const switches = screenSwitches(options);
  // A mode with a watchdog must wait for the foreground all the same: started in the
  // background, the watchdog would save the shell's line-editing settings.
  const isOnlyScreen = edit === changeNothing && switches.length > 0 &&
    guard !== "watchdog";
  const layer: Layer = {
    kind: "mode",
    edit: withSequences(edit),
    guard,
    switches,
    isOnlyScreen,
  };
  const lease = Lease.acquire(layer, { fd, when: timing, action });
  return new ActiveMode(lease, timing);
}

/**
 * Enters raw mode, as `cfmakeraw` defines it: every byte arrives at once and
 * unchanged, Ctrl-C is only a byte, and `"\n"` no longer returns the carriage.
 *
 * @example
 * ```ts
 * import { rawMode, readKey } from "@ttykit/termios";
 *
 * using _mode = rawMode({ opost: true });
 * console.log(await readKey());
 * ```
 */
export function rawMode(options?: ModeOptions): Mode {
  return enter("enter raw mode", makeRaw, options);
}

/**
 * Enters cbreak mode: keys arrive one at a time and are not shown, while Ctrl-C,
 * Ctrl-Z and output work as usual.
 *
 * @example
 * ```ts
 * import { cbreakMode, readKey } from "@ttykit/termios";
 *
 * using _mode = cbreakMode();
 * while ((await readKey())?.key === " ") console.log("More");
 * ```
 */
export function cbreakMode(options?: ModeOptions): Mode {
  return enter("enter cbreak mode", makeCbreak, options);
}

/**
 * Stops showing what is typed.
 *
 * @example
 * ```ts
 * import { noEcho } from "@ttykit/termios";
 *
 * using _mode = noEcho();
 * await fetch("https://example.com/slow");
 * ```
 */
export function noEcho(options?: ModeOptions): Mode {
  return enter(
    "turn echo off",
    (attributes) => setBits(attributes, "lflag", C.ECHO, 0),
    options,
  );
}

/**
 * Enters a mode that consists of the options given and nothing else.
 *
 * @example
 * ```ts
 * import { setMode } from "@ttykit/termios";
 *
 * using _mode = setMode({ icanon: false, min: 0, time: 5 });
 * ```
 */
export function setMode(options: ModeOptions): Mode {
  checkObject("options", options);
  return enter("set the mode", changeNothing, options);
}
