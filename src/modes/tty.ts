import { close, tryOpenTerminal } from "../../ffi/libc/descriptors.ts";
import { closedFailure, failure, TermiosError } from "../../ffi/libc/errors.ts";
import { errno } from "../../ffi/libc/libc.ts";
import { hasHungUp } from "../../ffi/libc/poll.ts";
import { CONTROLLING_TERMINAL, whyNoTerminal } from "../../ffi/libc/tty.ts";
import {
  assertRightRuntime,
  isSupported,
  platform,
} from "../../ffi/os/platform.ts";
import { writeAll } from "../io/write.ts";
import { findTerminal } from "../terminal/find_terminal.ts";
import { checkData } from "../util/check.ts";
import { type Handle, handleFor } from "../util/handle.ts";

/**
 * Returns whether a mode, a reader or a query would find a terminal.
 *
 * Those functions try stdin, the controlling terminal, stderr and stdout. They throw if none is a
 * terminal, as in cron or CI. So call this function first if your program can also run without a
 * user.
 *
 * @returns `true` if there is a terminal. `false` if there is none, if it has hung up, or if the
 * library does not support this system.
 * @throws {TermiosError} With the code `EMFILE` or `ENFILE` if the controlling terminal must be
 * opened and no file descriptor is free.
 * @throws {Deno.errors.NotCapable} If Deno runs without `--allow-ffi`.
 * @throws {Error} If the JSR package is run on a runtime other than Deno.
 *
 * @example Wait for a key only if a user is there
 * ```ts
 * import { hasTerminal, readKey } from "@ttykit/termios";
 *
 * if (hasTerminal()) {
 *   console.log("Press any key");
 *   await readKey();
 * }
 * ```
 */
export function hasTerminal(): boolean {
  assertRightRuntime();
  if (!isSupported) return false;
  try {
    const { fd, ownsFd } = findTerminal(undefined, "find the terminal");
    // macOS still reports the settings of a terminal that has hung up.
    const isThere = !hasHungUp(fd);
    if (ownsFd) close(fd);
    return isThere;
  } catch (error) {
    if (error instanceof TermiosError && error.syscall === "tcgetattr") {
      return false;
    }
    throw error;
  }
}

/**
 * The controlling terminal, open for reading and writing. {@linkcode openTty} returns it. Close it,
 * or declare it with `using`, to close its file descriptor.
 */
export interface Tty extends Handle {
  /**
   * The file descriptor. It is close-on-exec, so child processes do not inherit it. On Windows it
   * works only with this library.
   */
  readonly fd: number;
  /**
   * Writes all of `data` to the terminal. It blocks until everything is written.
   *
   * @param data The bytes to write, or text to write as UTF-8.
   * @throws {TermiosError} With the code `EBADF` if this object has been closed, or `EIO` if the
   * terminal has hung up.
   * @throws {TypeError} If `data` is neither a string nor a `Uint8Array`.
   *
   * @example Show a message even if stdout and stderr are redirected
   * ```ts
   * import { openTty } from "@ttykit/termios";
   *
   * using tty = openTty();
   * tty.write("Touch your security key\n");
   * ```
   */
  write(data: string | Uint8Array): void;
}

/**
 * Opens the process's controlling terminal, even if the standard streams are redirected.
 *
 * It changes no setting. Modes and readers find the terminal by themselves, so you need this
 * function only to write without a mode, or to obtain a file descriptor.
 *
 * @returns The open terminal. Close it, or declare it with `using`.
 * @throws {TermiosError} If the terminal cannot be opened. The code is `ENXIO` if the process has
 * no controlling terminal.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Ask on the terminal, and print only the answer to stdout
 * ```ts
 * import { openTty, readKey } from "@ttykit/termios";
 *
 * using tty = openTty();
 * tty.write("Choose a, b or c\n");
 * console.log((await readKey({ fd: tty.fd }))?.key);
 * ```
 */
export function openTty(): Tty {
  const fd = tryOpenTerminal(CONTROLLING_TERMINAL);
  if (fd < 0) {
    const code = errno();
    const reason = code === platform.errno.ENXIO ? whyNoTerminal() : undefined;
    throw failure(`open ${CONTROLLING_TERMINAL}`, {
      syscall: "open",
      code,
      reason,
    });
  }
  let isOpen = true;
  return {
    fd,
    write(data): void {
      const bytes = checkData("data", data);
      if (!isOpen) throw closedFailure("write to the terminal", "write");
      writeAll({ fd, blocking: true }, bytes);
    },
    ...handleFor(() => {
      isOpen = false;
      close(fd);
    }),
  };
}
