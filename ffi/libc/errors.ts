import { describeErrno, errno, libc, retry } from "./libc.ts";
import { isWindows, platform } from "../os/platform.ts";

/**
 * The error that is thrown when the operating system refuses or does not support an operation.
 *
 * Use {@linkcode TermiosError.code} to tell the causes apart. The message names the action that
 * failed and the reason. An invalid argument throws a `TypeError` or a `RangeError` instead.
 *
 * @example Handle a missing terminal
 * ```ts
 * import { rawMode, TermiosError } from "@ttykit/termios";
 *
 * try {
 *   using _mode = rawMode();
 * } catch (error) {
 *   if (error instanceof TermiosError && error.code === "ENOTTY") {
 *     console.log("There is no terminal, so the defaults are used");
 *   } else {
 *     throw error;
 *   }
 * }
 * ```
 */
export class TermiosError extends Error {
  /**
   * The name of the errno, such as `"ENOTTY"`. It is `"UNKNOWN"` if the library has no name for the
   * number.
   */
  readonly code: string;
  /** The errno as a positive number. The numbers differ between operating systems. */
  readonly errno: number;
  /** The name of the libc function that failed, such as `"tcgetattr"`. */
  readonly syscall: string;
  /** The descriptor that the failed call used, or `undefined` if the error names none. */
  readonly fd: number | undefined;

  /**
   * Creates an error, for example to simulate a failure in a test. It sets `code` to the name of
   * `details.errno`. It never throws for arguments of the declared types.
   *
   * @param message The error's message, which is used unchanged.
   * @param details The positive `errno`, the name of the failed function as `syscall`, and
   * optionally the descriptor as `fd`.
   *
   * @example Create an error for a test
   * ```ts
   * import { TermiosError } from "@ttykit/termios";
   *
   * const error = new TermiosError("Cannot read", {
   *   errno: 5,
   *   syscall: "read",
   *   fd: 0,
   * });
   * console.log(error.code); // EIO
   * ```
   */
  constructor(
    message: string,
    details: { errno: number; syscall: string; fd?: number },
  ) {
    super(message);
    this.name = "TermiosError";
    this.code = codeOf(details.errno);
    this.errno = details.errno;
    this.syscall = details.syscall;
    this.fd = details.fd;
  }
}

function codeOf(number: number): string {
  const entry = Object.entries(platform.errno).find(([, n]) => n === number);
  return entry?.[0] ?? "UNKNOWN";
}

const SEEK_CUR = 1;

/** Says in a few words why `fd` is no terminal. */
export function describeNonTerminal(fd: number): string {
  if (libc().lseek(fd, 0n, SEEK_CUR) !== -1) return "it is a file";
  return errno() === platform.errno.EBADF
    ? "it is not open"
    : "it is a pipe or socket";
}

function reasonFor(
  number: number,
  syscall: string,
  fd: number | undefined,
): string {
  if (fd !== undefined && number === platform.errno.EBADF) {
    // These two calls also fail like this on a descriptor that is open in the other direction.
    if (syscall === "read") return "it is not open for reading";
    if (syscall === "write") return "it is not open for writing";
    return "it is not open";
  }
  if (fd !== undefined && number === platform.errno.ENOTTY) {
    return libc().isatty(fd)
      ? "it is not the right kind of terminal for this call"
      : `${describeNonTerminal(fd)}, not a terminal`;
  }
  const text = describeErrno(number);
  return text.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
}

interface Failure {
  syscall: string;
  fd?: number;
  /** Defaults to the current errno. */
  code?: keyof typeof platform.errno | number;
  /** Defaults to what the errno means. */
  reason?: string;
}

/** The error for a failed attempt to `action`, such as "enter raw mode". */
export function failure(action: string, details: Failure): TermiosError {
  const { syscall, fd, code = errno() } = details;
  let number = typeof code === "number" ? code : platform.errno[code];
  // macOS has errors of its own for a terminal call on /dev/null or on a socket.
  const { ENODEV, EOPNOTSUPP, ENOTTY } = platform.errno;
  const isTerminalCall = !isWindows && fd !== undefined &&
    /^(tc|ioctl|ttyname|ptsname)/.test(syscall);
  if (
    isTerminalCall && [ENODEV, EOPNOTSUPP].includes(number) &&
    !libc().isatty(fd)
  ) {
    number = ENOTTY;
  }
  const where = fd === undefined ? "" : ` on fd ${fd}`;
  const reason = details.reason ?? reasonFor(number, syscall, fd);
  return new TermiosError(
    `Cannot ${action}${where}: ${reason} (${codeOf(number)})`,
    { errno: number, syscall, fd },
  );
}

/** If `error` names the descriptor `duplicate`, returns one that names `original` instead. */
export function withOriginalFd(
  error: unknown,
  duplicate: number,
  original: number,
): unknown {
  if (!(error instanceof TermiosError) || error.fd !== duplicate) return error;
  return new TermiosError(
    error.message.replace(` on fd ${duplicate}:`, ` on fd ${original}:`),
    { errno: error.errno, syscall: error.syscall, fd: original },
  );
}

/** Throws ENOTSUP on Windows, for what does not fail there by itself. */
export function assertPosix(action: string, syscall: string): void {
  if (isWindows) throw failure(action, { syscall, code: "ENOTSUP" });
}

/** The error for a call on something whose descriptor may be another file's by now. */
export function closedFailure(
  action: string,
  syscall: string,
  reason = "it is closed",
): TermiosError {
  return failure(action, { syscall, code: "EBADF", reason });
}

/** Makes a call on `fd`, retrying on EINTR and throwing on any other error. */
export function checked(
  action: string,
  syscall: string,
  fd: number | undefined,
  call: Parameters<typeof retry>[0],
): number {
  const result = retry(call);
  if (result < 0) throw failure(action, { syscall, fd });
  return result;
}

/**
 * Whether `error` means that a terminal which worked before is gone. Linux says
 * EIO; the BSDs revoke the descriptor and answer with one of the others.
 */
export function isHangup(error: unknown): boolean {
  return error instanceof TermiosError &&
    ["EIO", "ENXIO", "ENODEV", "ENOTTY", "EBADF"].includes(error.code);
}

/** Throws `error` again, unless it is a hang-up. */
export function ignoreHangup(error: unknown): void {
  if (!isHangup(error)) throw error;
}

/** Runs `action`, for which a vanished terminal is no failure. */
export function unlessHungUp(action: () => void): void {
  try {
    action();
  } catch (error) {
    ignoreHangup(error);
  }
}
