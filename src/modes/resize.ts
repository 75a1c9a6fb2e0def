import { close, duplicate } from "../../ffi/libc/descriptors.ts";
import { unlessHungUp } from "../../ffi/libc/errors.ts";
import { has } from "../../ffi/os/platform.ts";
import { getWindowSize, type WindowSize } from "../../ffi/libc/tty.ts";
import { checkFd, checkListener, checkObject } from "../util/check.ts";
import { assertMainThread, onResume } from "../guard/job_control.ts";
import { checkRegularly } from "../io/regular_check.ts";
import { observe } from "../guard/signals.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import { findTerminal } from "../terminal/find_terminal.ts";

/** Which terminal to measure. */
export interface WindowOptions {
  /** The terminal. Defaults to the first among stdin, `/dev/tty`, stderr and stdout. */
  fd?: number;
}

/** A descriptor for the terminal, which the caller closes. */
function open(options: WindowOptions, action: string): number {
  checkObject("options", options, ["fd"]);
  if (options.fd !== undefined) checkFd(options.fd);
  const { fd, ownsFd } = findTerminal(options.fd, action);
  return ownsFd ? fd : duplicate(fd, action);
}

/**
 * The size of the terminal's window.
 *
 * @example
 * ```ts
 * import { windowSize } from "@ttykit/termios";
 *
 * console.log("-".repeat(windowSize().columns));
 * ```
 */
export function windowSize(options: WindowOptions = {}): WindowSize {
  const fd = open(options, "get the window size");
  try {
    return getWindowSize(fd);
  } finally {
    close(fd);
  }
}

/**
 * Calls `listener` with the new size when the window changes, also if it changed
 * while the job was stopped. It does not keep the process alive.
 *
 * @example
 * ```ts
 * import { onResize } from "@ttykit/termios";
 *
 * using _resize = onResize(({ rows, columns }) => console.log(rows, columns));
 * ```
 */
export function onResize(
  listener: (size: WindowSize) => void,
  options: WindowOptions = {},
): Handle {
  checkListener(listener);
  assertMainThread("listen for resizing");
  const fd = open(options, "listen for resizing");
  let size = getWindowSize(fd);
  const check = (): void => {
    const before = JSON.stringify(size);
    unlessHungUp(() => size = getWindowSize(fd));
    if (JSON.stringify(size) !== before) listener({ ...size });
  };
  const stopObserving = has("signals")
    ? observe("SIGWINCH", check)
    : checkRegularly(check);
  const resuming = onResume(check);
  return handleFor(() => {
    stopObserving();
    resuming.close();
    close(fd);
  });
}
