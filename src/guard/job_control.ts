// Stopping and continuing, and doing what a signal key would have done.

import { assertSupported, has, host, platform } from "../../ffi/os/platform.ts";
import { sleep, sleepSync } from "../../ffi/libc/poll.ts";
import { listen, runLastListeners } from "../../ffi/runtime/mod.ts";
import {
  getDisposition,
  handlerOf,
  newDisposition,
  send,
  setDisposition,
  SIG_IGN,
  type Target,
} from "../../ffi/libc/signals.ts";
import { canBeStopped } from "../../ffi/libc/tty.ts";
import type { KeySignal } from "../reader/source.ts";
import { checkListener } from "../util/check.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import { addResumeListener, everyTerminal } from "./guard.ts";
import { isHandled, observe } from "./signals.ts";
import { withFollowUp } from "./stop_follow_up.ts";

const S = platform.signals;

function isIgnored(name: KeySignal): boolean {
  return has("signals") && handlerOf(S[name]) === SIG_IGN;
}

/** Stops the process whatever handlers it has, with the terminals given back. */
function stop(target: Target): void {
  if (!has("signals") || isIgnored("SIGTSTP")) return;
  const willStop = canBeStopped();
  if (willStop) everyTerminal().release();
  const sendStop = (): void => {
    const handler = getDisposition(S.SIGTSTP);
    setDisposition(S.SIGTSTP, newDisposition());
    send(S.SIGTSTP, target);
    setDisposition(S.SIGTSTP, handler);
  };
  try {
    if (willStop && target === "job") withFollowUp(sendStop);
    else sendStop();
  } finally {
    everyTerminal().retake();
  }
}

/**
 * How long to wait for a signal to reach its listeners. It is counted in turns of a timer and not
 * by the clock, since the program may keep the thread busy for any time meanwhile.
 */
const DELIVERY = { turns: 2000, milliseconds: 1 };

/**
 * Resolves once the program's listeners have run for the signal `name`, which has been
 * sent, and keeps the process alive till then. The runtimes deliver signals in order, so
 * this sends a harmless SIGURG after it and waits for that. On a system without signals
 * it listens for `name` itself.
 */
async function afterListeners(name: KeySignal): Promise<void> {
  let isBack = false;
  const hear = (): void => void (isBack = true);
  const stopObserving = has("signals")
    ? observe("SIGURG", hear)
    : listen(name, hear);
  if (has("signals")) send(S.SIGURG, "process");
  for (let turn = 0; !isBack && turn < DELIVERY.turns; turn++) {
    await sleep(DELIVERY.milliseconds);
  }
  stopObserving();
}

/**
 * A runtime may act on a fatal signal from another thread. The JavaScript thread sleeps for this
 * long meanwhile, so that no more of the program runs.
 */
const DEATH_MILLISECONDS = 1000;

/**
 * Does what the terminal would have done for a signal key with ISIG on. If the
 * program handles the signal, this returns a promise that resolves once its listeners have run.
 */
export function signalFromKey(
  name: KeySignal,
  target: Target,
): Promise<void> | undefined {
  if (isIgnored(name)) return undefined;
  if (isHandled(name, S[name])) {
    send(S[name], target);
    if (name !== "SIGTSTP") runLastListeners(name, everyTerminal().release);
    return afterListeners(name);
  }
  if (name === "SIGTSTP") return void stop(target);
  everyTerminal().release();
  send(S[name], target);
  sleepSync(DEATH_MILLISECONDS);
  everyTerminal().retake();
}

export function assertMainThread(action: string): void {
  assertSupported();
  if (host.isWorker) {
    throw new Error(
      `Cannot ${action} in a Worker: signals belong to the main thread`,
    );
  }
}

/**
 * Restores the terminal and stops the job, as Ctrl-Z does outside raw mode.
 *
 * In raw mode Ctrl-Z is an ordinary key, so call this function when you read that key. The call
 * blocks until the shell continues the job:
 *
 * - After `fg`, the modes are in place again when the call returns.
 * - After `bg`, the call returns too, but the modes stay off and readers wait until `fg`.
 *
 * The job is not stopped in these cases:
 *
 * - There is no shell that could continue it, as under `ssh -t host program`.
 * - The process ignores SIGTSTP.
 * - The system is Windows.
 *
 * Use {@linkcode onResume} to learn when to draw the screen again.
 *
 * @throws {Error} If it is called in a Worker, if the system is not supported, or if Deno runs
 * without `--allow-ffi`.
 * @throws {TermiosError} If the OS refuses to change the settings for a reason other than a
 * hang-up.
 *
 * @example Support Ctrl-Z in raw mode
 * ```ts
 * import { matchesKey, rawMode, readKeys, suspend } from "@ttykit/termios";
 *
 * using _mode = rawMode();
 * for await (const event of readKeys()) {
 *   if (matchesKey(event, "q", "ctrl+c")) break;
 *   if (matchesKey(event, "ctrl+z")) suspend();
 * }
 * ```
 */
export function suspend(): void {
  assertMainThread("suspend");
  stop("job");
}

/**
 * Calls `listener` when the job has the terminal again after a stop, as after Ctrl-Z and `fg`.
 *
 * The modes are in place again by then, so this is the moment to draw the screen again. Listening
 * does not keep the process alive. In a {@linkcode readEvents} loop, you can use the option
 * `resume: true` instead.
 *
 * @param listener The function to call. It receives no arguments.
 * @returns A handle. Close it, or declare it with `using`, to stop listening.
 * @throws {TypeError} If `listener` is not a function.
 * @throws {Error} If it is called in a Worker, if the system is not supported, or if Deno runs
 * without `--allow-ffi`.
 *
 * @example Draw the screen again after `fg`
 * ```ts
 * import { cbreakMode, onResume, readKey } from "@ttykit/termios";
 *
 * using mode = cbreakMode({ altScreen: true });
 * const draw = () => mode.write("\x1b[HPress Ctrl-Z to stop, or a key to quit");
 * using _listener = onResume(draw);
 *
 * draw();
 * await readKey();
 * ```
 */
export function onResume(listener: () => void): Handle {
  checkListener(listener);
  assertMainThread("listen for resuming");
  return handleFor(addResumeListener(listener));
}
