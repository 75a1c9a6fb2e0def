import { TermiosError, unlessHungUp } from "../../ffi/libc/errors.ts";
import { getVariable } from "../../ffi/libc/libc.ts";
import {
  assertRightRuntime,
  host,
  isSupported,
} from "../../ffi/os/platform.ts";
import {
  aroundOutput,
  aroundRawMode,
  aroundResize,
  terminalStreams,
} from "../../ffi/runtime/mod.ts";
import { identify } from "../../ffi/libc/tty.ts";
import { checkChoice, checkObject } from "../util/check.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import { type Guard, GUARDS } from "../util/guard_option.ts";
import { aroundProgramChanges } from "../settings/program_changes.ts";
import { startFollowing, undoOutput } from "../follower/follow_writes.ts";
import { ProgramFollower } from "../follower/follower.ts";

/** Options for {@linkcode guardTerminal}. */
export interface GuardTerminalOptions {
  /**
   * What restores the terminal if the program ends or stops. `"watchdog"` also covers SIGKILL. See
   * {@linkcode Guard}.
   *
   * @default {"hooks"}
   */
  guard?: Guard;
}

/** Set while any copy of the library follows the output, which only one may do. */
const IS_FOLLOWED = Symbol.for("@ttykit/termios.followed");

/** All of this copy's handles share one follower. */
let following:
  | { follower: ProgramFollower; handles: number; stop(): void }
  | undefined;

/** Has `follower` see the program's raw mode, and its output to `fds`. */
function connect(follower: ProgramFollower, fds: number[]): () => void {
  const undo = [
    aroundOutput(fds.filter((fd) => fd > 0), follower),
    aroundResize(() => follower.catchUpAfterStop()),
    aroundRawMode((change, isOn) => follower.changeRawMode(change, isOn)),
    aroundProgramChanges((change, fd) => follower.changeSettings(change, fd)),
  ];
  follower.isOnStdin = fds.includes(0);
  // Unlike an assignment, this does not throw if the program has frozen its globals.
  Reflect.set(globalThis, IS_FOLLOWED, true);
  return () => {
    Reflect.deleteProperty(globalThis, IS_FOLLOWED);
    undo.forEach((step) => step());
  };
}

/**
 * Restores the terminal for a program that changes it without this library's modes.
 *
 * The call itself does not change the terminal. From then on, the library follows the runtime's raw
 * mode and the control sequences that the program writes to stdout and stderr. It undoes whatever
 * is still on in the same situations in which it would undo a mode: at an exit, a crash, a fatal
 * signal or Ctrl-Z. Importing `@ttykit/termios/auto` calls this function.
 *
 * The library cannot undo output that it did not see. If a child process hides the cursor, for
 * example, the cursor stays hidden.
 *
 * The call has no effect in these cases:
 *
 * - None of stdin, stdout and stderr is a terminal.
 * - It is made in a Worker, or on a system that is not supported.
 * - Deno runs without `--allow-ffi`.
 * - Another copy of the library already follows the program's output.
 *
 * @param options The guard to use.
 * @returns A handle. Closing the last open handle undoes what is still on, and stops following the
 * program.
 * @throws {TermiosError} If the guard cannot be set up. The code is `ENOENT` if the watchdog cannot
 * run `sh` or `stty`, and `ENOTSUP` if the watchdog is requested on Windows.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {Error} If the system's C library cannot be loaded, or if the JSR package is run on a
 * runtime other than Deno.
 *
 * @example Bring the cursor back even after SIGKILL
 * ```ts
 * import { guardTerminal } from "@ttykit/termios";
 *
 * using _guard = guardTerminal({ guard: "watchdog" });
 * console.log("\x1b[?25lThe cursor is hidden until this program ends");
 * ```
 */
export function guardTerminal(options: GuardTerminalOptions = {}): Handle {
  checkObject("options", options, ["guard"]);
  const guard = checkChoice("guard", options.guard ?? "hooks", GUARDS);
  assertRightRuntime();
  const isNeedless = !isSupported || host.isWorker ||
    !following && IS_FOLLOWED in globalThis;
  const streams = isNeedless ? [] : terminalStreams();
  const fd = [1, 2, 0].find((one) => streams.includes(one));
  if (fd === undefined) return handleFor(() => {});

  const follower = following?.follower ??
    new ProgramFollower({ isInPipeline: fd !== 1, keepsPicture: true });
  const lease = startFollowing(follower, fd, guard);
  const { device } = lease.terminal;
  const fds = streams.filter((one) => identify(one) === device.key);
  const mine = following ??= {
    follower,
    handles: 0,
    stop: connect(follower, fds),
  };
  mine.handles++;
  return handleFor(() => {
    try {
      if (--mine.handles > 0) return;
      following = undefined;
      mine.stop();
      follower.noteEnd();
      unlessHungUp(() => undoOutput(follower));
    } finally {
      lease.end();
    }
  });
}

/** What `./auto` does. A program that cannot be guarded must still run. */
export function guardIfPossible(): void {
  try {
    if (!isSupported || terminalStreams().length === 0) return;
    if (!/^(|0|false)$/i.test(getVariable("CI") ?? "")) return;
    if (/^(0|false)$/i.test(getVariable("TTYKIT_AUTO") ?? "")) return;
    guardTerminal();
  } catch (error) {
    const cannotLoad = (error as Error).message.startsWith("Cannot load ");
    if (!cannotLoad && !(error instanceof TermiosError)) throw error;
  }
}
