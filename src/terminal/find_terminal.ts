import type { Attributes } from "../../ffi/os/termios_struct.ts";
import {
  close,
  closingOnError,
  tryOpenTerminal,
} from "../../ffi/libc/descriptors.ts";
import {
  closedFailure,
  describeNonTerminal,
  failure,
  TermiosError,
} from "../../ffi/libc/errors.ts";
import { errno } from "../../ffi/libc/libc.ts";
import { isSupported, platform } from "../../ffi/os/platform.ts";
import {
  getAttributes,
  tryGetAttributes,
} from "../../ffi/libc/termios_calls.ts";
import { CONTROLLING_TERMINAL, whyNoTerminal } from "../../ffi/libc/tty.ts";
import { checkData } from "../util/check.ts";
import { writeAll } from "../io/write.ts";
import { type Handle, handleFor } from "../util/handle.ts";

export interface Found {
  fd: number;
  attributes: Attributes;
  /** Whether `fd` was opened by the search, and must be closed. */
  ownsFd: boolean;
}

/** The terminal `fd` or, without one, stdin or else the controlling terminal. */
export function findTerminal(fd: number | undefined, action: string): Found {
  if (fd !== undefined) {
    return { fd, attributes: getAttributes(fd, action), ownsFd: false };
  }
  const stdin = tryGetAttributes(0);
  if (stdin) return { fd: 0, attributes: stdin, ownsFd: false };
  const stdinError = errno();
  const tty = tryOpenTerminal(CONTROLLING_TERMINAL);
  if (tty >= 0) {
    return {
      fd: tty,
      attributes: closingOnError([tty], () => getAttributes(tty, action)),
      ownsFd: true,
    };
  }
  const { EMFILE, ENFILE, EIO } = platform.errno;
  if ([EMFILE, ENFILE].includes(errno())) {
    throw failure(action, { syscall: "open" });
  }
  if (stdinError === EIO) {
    throw failure(action, { syscall: "tcgetattr", fd: 0, code: EIO });
  }
  const reason = `${describeNonTerminal(0)} and ${whyNoTerminal()}`;
  throw failure(action, {
    syscall: "tcgetattr",
    fd: 0,
    code: "ENOTTY",
    reason,
  });
}

/**
 * Whether a mode or a reader would find a terminal: on stdin, or else the
 * controlling one. It is false on an OS that the library does not support.
 *
 * @example
 * ```ts
 * import { hasTerminal, readKey } from "@ttykit/termios";
 *
 * if (hasTerminal()) await readKey();
 * ```
 */
export function hasTerminal(): boolean {
  if (!isSupported) return false;
  try {
    const { fd, ownsFd } = findTerminal(undefined, "find the terminal");
    if (ownsFd) close(fd);
    return true;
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
