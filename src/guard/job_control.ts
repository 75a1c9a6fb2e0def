import { isWorker } from "../../ffi/runtime/foreign.ts";
import { assertSupported } from "../../ffi/platform.ts";
import { takeDefaultAction } from "./signals.ts";
import { checkListener } from "../check.ts";
import { everyDevice, resumeListeners, updateGuard } from "./guard.ts";
import { type Handle, handleFor } from "../handle.ts";

export function assertMainThread(action: string): void {
  assertSupported();
  if (isWorker) {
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
  takeDefaultAction("SIGTSTP", "job", everyDevice);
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
  const own = (): void => listener();
  resumeListeners.add(own);
  updateGuard();
  return handleFor(() => {
    resumeListeners.delete(own);
    updateGuard();
  });
}
