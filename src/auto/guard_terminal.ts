import { TermiosError, unlessHungUp } from "../../ffi/libc/errors.ts";
import { getVariable } from "../../ffi/libc/libc.ts";
import { assertRightBuild, host, isSupported } from "../../ffi/os/platform.ts";
import {
  aroundOutput,
  aroundRawMode,
  aroundResize,
  terminalStreams,
} from "../../ffi/runtime/mod.ts";
import { identify } from "../../ffi/libc/tty.ts";
import { checkChoice, checkObject } from "../util/check.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import { type Guard, GUARDS } from "../terminal/layer.ts";
import { aroundProgramChanges } from "../settings/program_changes.ts";
import { startFollowing, undoOutput } from "../follower/follow_writes.ts";
import { ProgramFollower } from "../follower/follower.ts";

/** What {@linkcode guardTerminal} takes. */
export interface GuardTerminalOptions {
  /** Who restores the terminal. `"watchdog"` also covers SIGKILL. Defaults to `"hooks"`. */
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
 * Gives the terminal back for a program that uses none of this library's modes. It
 * changes nothing itself. It follows the runtime's raw mode, and what the program writes
 * to stdout and stderr, and undoes whatever is still on wherever a mode would be undone.
 * Importing `@ttykit/termios/auto` calls it.
 *
 * With no terminal, in a Worker, on an unsupported system, and on Deno without
 * `--allow-ffi`, it does nothing.
 *
 * @returns A handle. Closing the last one undoes what is still on, and ends the following.
 *
 * @example
 * ```ts
 * import { guardTerminal } from "@ttykit/termios";
 *
 * using _guard = guardTerminal({ guard: "watchdog" });
 * console.log("\x1b[?25lThe cursor comes back, even after SIGKILL");
 * ```
 */
export function guardTerminal(options: GuardTerminalOptions = {}): Handle {
  checkObject("options", options, ["guard"]);
  const guard = checkChoice("guard", options.guard ?? "hooks", GUARDS);
  assertRightBuild();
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
