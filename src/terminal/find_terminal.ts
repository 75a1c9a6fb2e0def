import { closingOnError, tryOpenTerminal } from "../../ffi/libc/descriptors.ts";
import { describeNonTerminal, failure } from "../../ffi/libc/errors.ts";
import { errno } from "../../ffi/libc/libc.ts";
import {
  getAttributes,
  tryGetAttributes,
} from "../../ffi/libc/termios_calls.ts";
import { CONTROLLING_TERMINAL, whyNoTerminal } from "../../ffi/libc/tty.ts";
import { platform } from "../../ffi/os/platform.ts";
import type { Attributes } from "../../ffi/os/termios_struct.ts";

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
