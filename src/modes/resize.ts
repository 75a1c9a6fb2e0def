import {
  close,
  closingOnError,
  duplicate,
} from "../../ffi/libc/descriptors.ts";
import { getWindowSize, type WindowSize } from "../../ffi/libc/tty.ts";
import { checkFd, checkListener, checkObject } from "../util/check.ts";
import { assertMainThread } from "../guard/job_control.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import { findTerminal } from "../terminal/find_terminal.ts";
import { noteSize, watchSize } from "../terminal/known_size.ts";

/** Options for {@linkcode windowSize} and {@linkcode onResize}. */
export interface WindowOptions {
  /**
   * The file descriptor of the terminal to measure.
   *
   * By default, the library uses the first of these that is a terminal: stdin, the controlling
   * terminal (`/dev/tty`), stderr, stdout.
   */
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
 * Returns the size of the terminal's window.
 *
 * It finds the terminal even if stdin and stdout are redirected.
 *
 * @param options The terminal to measure.
 * @returns The size in character cells and in pixels. A value that the terminal does not report is
 * 0.
 * @throws {TermiosError} If the size cannot be read. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EIO`: the terminal has hung up.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Draw a line across the window
 * ```ts
 * import { windowSize } from "@ttykit/termios";
 *
 * console.log("-".repeat(windowSize().columns));
 * ```
 */
export function windowSize(options: WindowOptions = {}): WindowSize {
  const fd = open(options, "get the window size");
  try {
    return noteSize(fd, getWindowSize(fd));
  } finally {
    close(fd);
  }
}

/**
 * Calls `listener` each time the size of the terminal's window changes.
 *
 * If the size changes while the program is stopped, the listener is called when the program
 * continues. The listener is not called for the initial size: use {@linkcode windowSize} for that.
 * Listening does not keep the process alive.
 *
 * @param listener The function to call. It receives the new size.
 * @param options The terminal to watch.
 * @returns A handle. Close it, or declare it with `using`, to stop listening.
 * @throws {TermiosError} If the size cannot be read. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EIO`: the terminal has hung up.
 * @throws {TypeError} If `listener` is not a function, or an option is unknown or has the wrong
 * type.
 * @throws {RangeError} If `options.fd` is not an integer from 0 to 2,147,483,647.
 * @throws {Error} If it is called in a Worker, if the system is not supported, or if Deno runs
 * without `--allow-ffi`.
 *
 * @example Print each new size until a key is pressed
 * ```ts
 * import { onResize, readKey } from "@ttykit/termios";
 *
 * using _listener = onResize(({ columns, rows }) => console.log(columns, rows));
 * await readKey();
 * ```
 */
export function onResize(
  listener: (size: WindowSize) => void,
  options: WindowOptions = {},
): Handle {
  checkListener(listener);
  assertMainThread("listen for resizing");
  const fd = open(options, "listen for resizing");
  const stopWatching = closingOnError([fd], () => watchSize(fd, listener));
  return handleFor(() => {
    stopWatching();
    close(fd);
  });
}
