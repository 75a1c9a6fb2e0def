import {
  close,
  closingOnError,
  openTerminal,
} from "../../ffi/libc/descriptors.ts";
import { closedFailure } from "../../ffi/libc/errors.ts";
import { getWindowSize, setWindowSize } from "../../ffi/libc/tty.ts";
import { checkBoolean, checkObject } from "../util/check.ts";
import { handleFor } from "../util/handle.ts";
import { type Channel, channelWith } from "../channel/channel.ts";
import { Duplex } from "../channel/duplex.ts";
import { MOST_UNREAD } from "../channel/incoming.ts";
import { localMasters } from "../io/local_masters.ts";
import { changeSize } from "../terminal/known_size.ts";
import { answererFor } from "./answers.ts";
import { OutputListener } from "./listener.ts";
import { noteClosed } from "../sources/records/record.ts";
import { toEdit } from "../settings/convert.ts";
import {
  grantpt,
  posix_openpt,
  ptsname,
  unlockpt,
} from "../posix/pseudo_terminal.ts";
import type { Settings } from "../settings/settings.ts";
import { Termios } from "../settings/termios.ts";
import { setUp } from "../settings/verified.ts";
import { checkSize, type Size } from "../settings/size.ts";

/** The initial settings and size of a new pseudo-terminal. */
export interface PtyOptions {
  /**
   * The terminal's settings. Pass named settings to change the kernel's defaults, or pass a
   * {@linkcode Termios} to copy the attributes of another terminal.
   */
  settings?: Settings | Termios;
  /**
   * The window size.
   *
   * @default {{ rows: 24, columns: 80 }}
   */
  size?: Size;
  /**
   * Whether to answer the queries that a program sends to its terminal. Without an answer, a program
   * that sends a query waits until its own time limit, or forever.
   *
   * The answers are fixed, and other queries get none:
   *
   * - Device attributes: a VT220 with colour.
   * - Device status: ready.
   * - Cursor position: row 1, column 1.
   * - Colours: a white foreground, a white cursor and a black background.
   *
   * With this option, {@linkcode openPty} reads the master until it is closed, which keeps the
   * process alive. The last 16 MiB of output stay available.
   *
   * @default {false}
   */
  answerQueries?: boolean;
}

/**
 * Both sides of a pseudo-terminal, as {@linkcode openPty} returns them.
 *
 * The methods and streams of {@linkcode Channel} use the master. What you write to them becomes
 * input on the slave. What a program writes to the slave is what you read from them.
 *
 * Both descriptors are close-on-exec, and both start in blocking mode. The first read or write
 * through the channel makes the master non-blocking.
 */
export interface Pty extends Channel, Disposable {
  /** The descriptor of the master, which is the side that a terminal emulator holds. */
  readonly master: number;
  /** The descriptor of the slave, which is the side that a program uses as its terminal. */
  readonly slave: number;
  /** The path of the slave, such as `"/dev/pts/3"`. */
  readonly path: string;
  /**
   * Sets the window size of the pseudo-terminal. `onResize` and `readEvents` on the slave hear of it.
   *
   * @param size The new size.
   * @throws {TermiosError} With the code `EBADF` if the pseudo-terminal is closed.
   * @throws {TypeError} If `size` lacks `rows` or `columns`, has an unknown field, or has a value
   * that is not a number.
   * @throws {RangeError} If a value is not an integer from 0 to 65535.
   *
   * @example Change the size
   * ```ts
   * import { tcgetwinsize } from "@ttykit/termios/posix";
   * import { openPty } from "@ttykit/termios/pty";
   *
   * using pty = openPty();
   * pty.resize({ rows: 40, columns: 120 });
   * console.log(tcgetwinsize(pty.slave).rows); // 40
   * ```
   */
  resize(size: Size): void;
  /**
   * Closes both descriptors. A `using` declaration does the same at the end of its block. A second
   * call has no effect, and the method never throws.
   *
   * @example Close without a `using` declaration
   * ```ts
   * import { openPty } from "@ttykit/termios/pty";
   *
   * const pty = openPty();
   * try {
   *   console.log(pty.path);
   * } finally {
   *   pty.close();
   * }
   * ```
   */
  close(): void;
}

/** `defaults` lie beneath the settings in `options`. */
export function openPair(
  options: PtyOptions,
  defaults: Settings = {},
): { master: number; slave: number; path: string } {
  const { settings = {}, size = { rows: 24, columns: 80 } } = options;
  const edit = toEdit(
    settings instanceof Termios ? settings.settings() : settings,
    toEdit(defaults),
  );
  const windowSize = checkSize(size);
  const master = posix_openpt();
  const opened = [master];
  return closingOnError(opened, () => {
    grantpt(master);
    unlockpt(master);
    const path = ptsname(master);
    const slave = openTerminal(path);
    opened.push(slave);
    setUp(slave, edit, "set up a pseudo-terminal");
    setWindowSize(slave, windowSize);
    return { master, slave, path };
  });
}

/** A closed master's number may belong to another file by now. */
export function resize(master: number, isOpen: boolean, size: Size): void {
  const checked = checkSize(size);
  if (isOpen) return changeSize(master, checked);
  throw closedFailure("resize the pseudo-terminal", "ioctl");
}

/**
 * Creates a pseudo-terminal and opens both of its sides, as C's `openpty` does. It starts no
 * program. To run one, use {@linkcode spawnPty}.
 *
 * @param options The initial settings and window size, and whether to answer queries.
 * @returns The pseudo-terminal. Close it, or declare it with `using`.
 * @throws {TermiosError} With the code `EINVAL` if the driver refuses a setting, `EMFILE` if the
 * process has too many open descriptors, or `ENOTSUP` on Windows.
 * @throws {TypeError} If an option or a setting is unknown or has the wrong type, or this operating
 * system lacks a setting.
 * @throws {RangeError} If a setting or the size is out of range.
 *
 * @example Read what is written to the slave
 * ```ts
 * import { write } from "@ttykit/termios/posix";
 * import { openPty } from "@ttykit/termios/pty";
 *
 * using pty = openPty({ settings: { echo: false } });
 * write(pty.slave, "Ready\n");
 * console.log(await pty.expect("Ready"));
 * ```
 */
export function openPty(options: PtyOptions = {}): Pty {
  checkObject("options", options, ["settings", "size", "answerQueries"]);
  const { answerQueries = false } = options;
  checkBoolean("answerQueries", answerQueries);
  const pair = openPair(options);
  let isOpen = true;
  const listener = new OutputListener(() => getWindowSize(pair.master).rows);
  const duplex: Duplex = new Duplex(
    pair.master,
    "bare pty",
    `the master of ${pair.path}`,
    answerQueries
      ? {
        observe: (chunk) => answer(listener.hear(chunk)),
        isObservedToEnd: true,
      }
      : {},
  );
  const answer = answererFor(duplex);
  const { incoming } = duplex;
  localMasters.set(pair.path, {
    isRead: () => duplex.isInUse,
    makeRoom(): boolean {
      if (incoming.size >= MOST_UNREAD) return false;
      incoming.readAtOnce();
      return !incoming.hasEnded;
    },
    answerNow: () => answerQueries && incoming.catchUp(),
  });
  return channelWith(duplex, {
    ...pair,
    resize: (size: Size) => resize(pair.master, isOpen, size),
    ...handleFor(() => {
      isOpen = false;
      localMasters.delete(pair.path);
      duplex.close();
      noteClosed(pair.slave);
      // On macOS, closing the slave first would wait for its output to be read.
      close(pair.master);
      close(pair.slave);
    }),
  });
}
