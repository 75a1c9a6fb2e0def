import { closingOnError, tryOpenTerminal } from "../../ffi/libc/descriptors.ts";
import { describeNonTerminal, failure } from "../../ffi/libc/errors.ts";
import { errno } from "../../ffi/libc/libc.ts";
import {
  getAttributes,
  tryGetAttributes,
} from "../../ffi/libc/termios_calls.ts";
import {
  CONTROLLING_TERMINAL,
  isMaster,
  isReadable,
  whyNoTerminal,
} from "../../ffi/libc/tty.ts";
import { platform } from "../../ffi/os/platform.ts";
import type { Attributes } from "../../ffi/os/termios_struct.ts";

export interface Found {
  fd: number;
  attributes: Attributes;
  /** Whether `fd` was opened by the search, and must be closed. */
  ownsFd: boolean;
}

/** With no controlling terminal, as under `su -c`, stderr or stdout may still lead to the user. */
const OUTPUT_STREAMS = [2, 1];

/**
 * The terminal `fd`. Without one it is the first terminal among stdin, the controlling terminal,
 * stderr and stdout.
 */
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
  const hungUp = (fd: number): Error =>
    failure(action, { syscall: "tcgetattr", fd, code: EIO });
  if (stdinError === EIO) throw hungUp(0);
  for (const fd of OUTPUT_STREAMS) {
    const attributes = tryGetAttributes(fd);
    if (!attributes && errno() === EIO) throw hungUp(fd);
    if (attributes && !isMaster(fd) && isReadable(fd)) {
      return { fd, attributes, ownsFd: false };
    }
  }
  const reason = `${describeNonTerminal(0)} and ${whyNoTerminal()}`;
  throw failure(action, {
    syscall: "tcgetattr",
    fd: 0,
    code: "ENOTTY",
    reason,
  });
}
