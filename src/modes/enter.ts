import {
  type Attributes,
  copy,
  makeRaw,
  readSingleBytes,
  setBits,
} from "../../ffi/os/termios_struct.ts";
import { closedFailure, unlessHungUp } from "../../ffi/libc/errors.ts";
import { C } from "../../ffi/os/platform.ts";
import { checkChoice, checkData, checkFd, checkObject } from "../util/check.ts";
import { catchUp } from "../guard/guard.ts";
import { writeAll } from "../io/write.ts";
import { toEdit } from "../settings/convert.ts";
import type { Edit } from "../settings/fields.ts";
import type { Settings } from "../settings/settings.ts";
import { type Termios, wrap } from "../settings/termios.ts";
import { type Claim, claim, GUARDS, withdraw } from "../terminal/lease.ts";
import type { Guard, Layer } from "../terminal/layer.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import { type ScreenOptions, screenSwitches } from "./screen.ts";

/** Where and how to enter a mode, and any settings to add to it. */
export interface ModeOptions extends Settings, ScreenOptions {
  /** The terminal. Defaults to stdin if it is one, else the controlling one. */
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
const OPTION_NAMES = [
  "fd",
  "when",
  "guard",
  "altScreen",
  "hideCursor",
  "sequences",
];

class ActiveMode implements Mode {
  readonly fd: number;
  readonly #saved: Attributes;
  readonly #restoreWhen: number;
  #claim: Claim | undefined;

  constructor(claim: Claim, when: number) {
    this.fd = claim.fd;
    this.#saved = claim.placed.saved;
    // Leaving never flushes: keys typed for the next program are not ours.
    this.#restoreWhen = when === C.TCSANOW ? when : C.TCSADRAIN;
    this.#claim = claim;
  }

  get saved(): Termios {
    return wrap(copy(this.#saved));
  }

  restore(): void {
    const claim = this.#claim;
    this.#claim = undefined;
    if (claim) withdraw(claim, this.#restoreWhen);
  }

  [Symbol.dispose](): void {
    this.restore();
  }

  write(data: string | Uint8Array): void {
    const bytes = checkData("data", data);
    const stack = this.#claim?.stack;
    if (!stack?.isOpen) {
      throw closedFailure(
        "write to the terminal",
        "write",
        "the mode has ended",
      );
    }
    catchUp(stack);
    // A frame for the alternate screen would wipe the shell's. A resume redraws.
    if (stack.released && stack.usesAlternateScreen && stack.isInBackground) {
      return;
    }
    stack.follow(bytes, () => void writeAll(stack.terminal.io, bytes));
  }

  pause(): Handle {
    const stack = this.#claim?.stack;
    let pause: Claim | undefined;
    if (stack?.isOpen) {
      const { base, terminal } = stack;
      const layer: Layer = {
        kind: "pause",
        guard: "none",
        edit: (a) => void Object.assign(a, copy(base)),
      };
      unlessHungUp(() =>
        pause = claim(terminal.fd, layer, C.TCSANOW, "pause the mode")
      );
    }
    return handleFor(() => pause && withdraw(pause));
  }
}

function changeNothing(): void {}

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
  return new ActiveMode(
    claim(
      fd,
      { kind: "mode", edit, guard, switches, isOnlyScreen },
      timing,
      action,
    ),
    timing,
  );
}

export function makeCbreak(attributes: Attributes): void {
  setBits(attributes, "lflag", C.ICANON | C.ECHO, 0);
  readSingleBytes(attributes);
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
