import { assertSupported, host } from "../../ffi/platform.ts";
import { checkListener } from "../check.ts";
import { type Handle, handleFor } from "../handle.ts";
import { addResumeListener, everyTerminal } from "./guard.ts";
import { stop } from "./signals.ts";

export function assertMainThread(action: string): void {
  assertSupported();
  if (host.isWorker) {
    throw new Error(
      `Cannot ${action} in a Worker: signals belong to the main thread`,
    );
  }
}

/**
 * Does what Ctrl-Z does outside raw mode: restores the terminal and stops the
 * job. Returns when the job continues, with the modes in place again if it is in
 * the foreground. A job with no shell to continue it is not stopped.
 *
 * @example
 * ```ts
 * import { rawMode, readKeys, suspend } from "@ttykit/termios";
 *
 * using _mode = rawMode();
 * for await (const { key, ctrlKey } of readKeys()) {
 *   if (ctrlKey && key === "z") suspend();
 * }
 * ```
 */
export function suspend(): void {
  assertMainThread("suspend");
  stop("job", everyTerminal);
}

/**
 * Calls `listener` when a stopped job is back and its modes are in place again:
 * the moment to redraw. It does not keep the process alive.
 *
 * @example
 * ```ts
 * import { onResume } from "@ttykit/termios";
 *
 * using _resume = onResume(() => console.log("Redrawing"));
 * ```
 */
export function onResume(listener: () => void): Handle {
  checkListener(listener);
  assertMainThread("listen for resuming");
  return handleFor(addResumeListener(listener));
}
