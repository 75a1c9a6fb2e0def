import { close, tryOpenTerminal } from "../../ffi/libc/descriptors.ts";
import { closedFailure, failure, TermiosError } from "../../ffi/libc/errors.ts";
import { errno } from "../../ffi/libc/libc.ts";
import { hasHungUp } from "../../ffi/libc/poll.ts";
import { CONTROLLING_TERMINAL, whyNoTerminal } from "../../ffi/libc/tty.ts";
import {
  assertRightBuild,
  isSupported,
  platform,
} from "../../ffi/os/platform.ts";
import { writeAll } from "../io/write.ts";
import { findTerminal } from "../terminal/find_terminal.ts";
import { checkData } from "../util/check.ts";
import { type Handle, handleFor } from "../util/handle.ts";

/**
 * Whether a mode or a reader would find a terminal. They try stdin, the controlling terminal,
 * stderr and stdout. It is false after a hang-up, and on an OS that the library does not support.
 *
 * @example
 * ```ts
 * import { hasTerminal, readKey } from "@ttykit/termios";
 *
 * if (hasTerminal()) await readKey();
 * ```
 */
export function hasTerminal(): boolean {
  assertRightBuild();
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

/** The controlling terminal, open for reading and writing. */
export interface Tty extends Handle {
  /** Its descriptor, which is close-on-exec. */
  readonly fd: number;
  /** Writes all of `data`. It blocks until done. */
  write(data: string | Uint8Array): void;
}

/**
 * Opens the controlling terminal, wherever the standard streams lead.
 *
 * @example
 * ```ts
 * import { noEcho, openTty } from "@ttykit/termios";
 *
 * using tty = openTty();
 * using _mode = noEcho({ fd: tty.fd });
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
