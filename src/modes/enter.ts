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
import type { Layer } from "../terminal/layer.ts";
import { type Guard, GUARDS } from "../util/guard_option.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import {
  SCREEN_OPTION_NAMES,
  type ScreenOptions,
  screenSwitches,
} from "../ansi/screen_options.ts";

/**
 * Options for {@linkcode rawMode}, {@linkcode cbreakMode}, {@linkcode noEcho} and
 * {@linkcode setMode}.
 *
 * Besides the options here, you can pass any of the {@linkcode ScreenOptions} and any of the
 * {@linkcode Settings}. Settings are applied on top of the mode's own. For example,
 * `rawMode({ opost: true })` is raw mode with output processing left on.
 */
export interface ModeOptions extends Settings, ScreenOptions {
  /**
   * The file descriptor of the terminal to change.
   *
   * By default, the library uses the first of these that is a terminal: stdin, the controlling
   * terminal (`/dev/tty`), stderr, stdout.
   */
  fd?: number;
  /**
   * When the change takes effect.
   *
   * - `"now"`: at once. The call does not wait for output, and keys that were typed ahead are kept.
   * - `"drain"`: after all pending output has been sent. The call blocks until then.
   * - `"flush"`: as `"drain"`, and unread input is discarded too.
   *
   * With `"drain"` or `"flush"`, ending the mode also waits for output. Ending a mode never
   * discards input.
   *
   * @default {"now"}
   */
  when?: "now" | "drain" | "flush";
  /**
   * What restores the terminal if the program ends or stops while the mode is on. See
   * {@linkcode Guard}.
   *
   * @default {"hooks"}
   */
  guard?: Guard;
}

/**
 * A change to a terminal that lasts until it is disposed of.
 *
 * {@linkcode rawMode}, {@linkcode cbreakMode}, {@linkcode noEcho} and {@linkcode setMode} return
 * one. Declare it with `using`, and it ends with its scope.
 *
 * Several modes can be on at once, and they can end in any order. The terminal always has the
 * user's settings plus the modes that are still on.
 */
export interface Mode extends Disposable {
  /**
   * The file descriptor of the terminal. If the mode opened this descriptor itself, it closes the
   * descriptor when it ends.
   */
  readonly fd: number;
  /**
   * The terminal's attributes from before the mode. Each access returns a new copy, so changing the
   * copy does not affect what is restored.
   */
  readonly saved: Termios;
  /**
   * Whether the program may draw now. It is `false` during a pause, while the job is in the
   * background, and after the mode has ended. Check it before you draw from a timer or a listener.
   */
  readonly ownsTerminal: boolean;
  /**
   * Ends the mode and undoes its changes. This is the same as disposing of the mode.
   *
   * A second call does nothing. Restoring works even if you have closed the descriptor that you
   * passed as `fd`. A terminal that has hung up is not an error.
   *
   * @throws {TermiosError} If the OS refuses to restore the settings for a reason other than a
   * hang-up.
   *
   * @example End a mode without `using`
   * ```ts
   * import { cbreakMode, readKey } from "@ttykit/termios";
   *
   * const mode = cbreakMode();
   * try {
   *   await readKey();
   * } finally {
   *   mode.restore();
   * }
   * ```
   */
  restore(): void;
  /**
   * Restores the user's own settings and screen for a while, for example to run an editor.
   *
   * The pause covers every mode on this terminal, and readers that are already open wait until it
   * ends. When it ends, the modes are applied again, whatever the other program did to the
   * settings. The alternate screen is blank then, so draw it again.
   *
   * During a pause, Ctrl-C sends SIGINT to your program as well as to the child. If the mode has
   * ended or the terminal has hung up, this method does nothing.
   *
   * @returns A handle. Close it, or declare it with `using`, to end the pause.
   * @throws {TermiosError} If the OS refuses to change the settings for a reason other than a
   * hang-up. The code is `EINVAL` if the driver refused a setting.
   *
   * @example Run another program with the user's settings
   * ```ts
   * import { rawMode } from "@ttykit/termios";
   * import { spawnSync } from "node:child_process";
   *
   * using mode = rawMode();
   * {
   *   using _pause = mode.pause();
   *   spawnSync("sh", ["-c", "printf 'Name: '; read name"], { stdio: "inherit" });
   * }
   * mode.write("Back in raw mode\r\n");
   * ```
   */
  pause(): Handle;
  /**
   * Writes all of `data` to the mode's terminal, even if stdout is redirected. It blocks until
   * everything is written.
   *
   * While a program that uses the alternate screen is in the background, this method writes
   * nothing, because it would draw over the shell. Use {@linkcode onResume} to draw again.
   *
   * @param data The bytes to write, or text to write as UTF-8.
   * @throws {TermiosError} With the code `EBADF` if the mode has ended, or `EIO` if the terminal
   * has hung up.
   * @throws {TypeError} If `data` is neither a string nor a `Uint8Array`.
   *
   * @example Write a line in raw mode
   * ```ts
   * import { rawMode } from "@ttykit/termios";
   *
   * using mode = rawMode();
   * mode.write("In raw mode, a line ends with CR and LF\r\n");
   * ```
   */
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

  get ownsTerminal(): boolean {
    const lease = this.#lease;
    if (!lease?.hasLayer) return false;
    catchUp(lease.terminal);
    return !lease.mustWait && !lease.terminal.isInBackground;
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
 * Enters raw mode, in which every byte of input arrives at once, unchanged and without being shown.
 *
 * This is raw mode as C's `cfmakeraw` defines it, so two more things change:
 *
 * - Ctrl-C and Ctrl-Z are ordinary keys and send no signal. Your program must handle them. Pass
 *   `isig: true` to keep the signals.
 * - `"\n"` moves the cursor down, but not back to the first column. Write `"\r\n"`, or pass
 *   `opost: true` to keep the usual behaviour.
 *
 * If you only need keys to arrive at once, {@linkcode cbreakMode} is simpler. If the program ends
 * or stops while the mode is on, the {@linkcode Guard} restores the terminal.
 *
 * @param options The terminal, the guard, changes to the screen, and settings to apply on top.
 * @returns The mode. Declare it with `using`, or call its `restore()` method, to end it.
 * @throws {TermiosError} If the mode cannot be entered. The terminal is then unchanged. The usual
 * codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EIO`: the terminal has hung up.
 * - `EINVAL`: the terminal's driver refused a setting. The message names the setting.
 * - `ENOENT`: the watchdog was requested, but it cannot run `sh` or `stty`.
 * - `ENOTSUP`: the watchdog was requested on Windows.
 * @throws {TypeError} If an option is unknown, has the wrong type, or is a setting that this OS
 * does not have.
 * @throws {RangeError} If an option has a value that is not allowed, or `sequences` is too long.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Handle every key, including Ctrl-C
 * ```ts
 * import { formatKey, matchesKey, rawMode, readKeys } from "@ttykit/termios";
 *
 * // With `opost`, console.log() still starts each line in the first column.
 * using _mode = rawMode({ opost: true });
 * for await (const event of readKeys()) {
 *   if (matchesKey(event, "q", "ctrl+c")) break;
 *   console.log(formatKey(event));
 * }
 * ```
 */
export function rawMode(options?: ModeOptions): Mode {
  return enter("enter raw mode", makeRaw, options);
}

/**
 * Enters cbreak mode, in which keys arrive one at a time and are not shown.
 *
 * Ctrl-C, Ctrl-Z and output work as usual. Enter this mode around repeated calls of
 * {@linkcode readKey}, so that the terminal does not show or edit keys that are typed between the
 * calls. If the program ends or stops while the mode is on, the {@linkcode Guard} restores the
 * terminal.
 *
 * @param options The terminal, the guard, changes to the screen, and settings to apply on top.
 * @returns The mode. Declare it with `using`, or call its `restore()` method, to end it.
 * @throws {TermiosError} If the mode cannot be entered. The terminal is then unchanged. The usual
 * codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EIO`: the terminal has hung up.
 * - `EINVAL`: the terminal's driver refused a setting. The message names the setting.
 * - `ENOENT`: the watchdog was requested, but it cannot run `sh` or `stty`.
 * - `ENOTSUP`: the watchdog was requested on Windows.
 * @throws {TypeError} If an option is unknown, has the wrong type, or is a setting that this OS
 * does not have.
 * @throws {RangeError} If an option has a value that is not allowed, or `sequences` is too long.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Print a line for each press of the space bar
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
 * Enters a mode in which the terminal does not show what the user types.
 *
 * Nothing else changes, so a terminal that delivers whole lines still does so. To ask for a
 * password, use {@linkcode readPassword}. If the program ends or stops while the mode is on, the
 * {@linkcode Guard} restores the terminal.
 *
 * @param options The terminal, the guard, changes to the screen, and settings to apply on top.
 * @returns The mode. Declare it with `using`, or call its `restore()` method, to end it.
 * @throws {TermiosError} If the mode cannot be entered. The terminal is then unchanged. The usual
 * codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EIO`: the terminal has hung up.
 * - `EINVAL`: the terminal's driver refused a setting. The message names the setting.
 * - `ENOENT`: the watchdog was requested, but it cannot run `sh` or `stty`.
 * - `ENOTSUP`: the watchdog was requested on Windows.
 * @throws {TypeError} If an option is unknown, has the wrong type, or is a setting that this OS
 * does not have.
 * @throws {RangeError} If an option has a value that is not allowed, or `sequences` is too long.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Keep typing from disturbing a progress display
 * ```ts
 * import { noEcho } from "@ttykit/termios";
 * import { setTimeout } from "node:timers/promises";
 *
 * using mode = noEcho();
 * for (let percent = 0; percent <= 100; percent += 20) {
 *   mode.write(`\r${percent}%`);
 *   await setTimeout(50);
 * }
 * mode.write("\n");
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
 * Enters a mode that makes only the changes that `options` names.
 *
 * Every other setting keeps its value. If the program ends or stops while the mode is on, the
 * {@linkcode Guard} restores the terminal.
 *
 * @param options The settings and the changes to the screen, and optionally the terminal and the
 * guard.
 * @returns The mode. Declare it with `using`, or call its `restore()` method, to end it.
 * @throws {TermiosError} If the mode cannot be entered. The terminal is then unchanged. The usual
 * codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EIO`: the terminal has hung up.
 * - `EINVAL`: the terminal's driver refused a setting. The message names the setting.
 * - `ENOENT`: the watchdog was requested, but it cannot run `sh` or `stty`.
 * - `ENOTSUP`: the watchdog was requested on Windows.
 * @throws {TypeError} If an option is unknown, has the wrong type, or is a setting that this OS
 * does not have.
 * @throws {RangeError} If an option has a value that is not allowed, or `sequences` is too long.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Hide the cursor and change no setting
 * ```ts
 * import { setMode } from "@ttykit/termios";
 *
 * using _mode = setMode({ hideCursor: true });
 * console.log("Working");
 * ```
 *
 * @example Make a plain read of the terminal return after at most half a second
 * ```ts
 * import { setMode } from "@ttykit/termios";
 * import { read } from "@ttykit/termios/posix";
 *
 * // `time` is in tenths of a second.
 * using mode = setMode({ icanon: false, min: 0, time: 5 });
 * console.log(read(mode.fd, new Uint8Array(64)), "bytes");
 * ```
 */
export function setMode(options: ModeOptions): Mode {
  checkObject("options", options);
  return enter("set the mode", changeNothing, options);
}
