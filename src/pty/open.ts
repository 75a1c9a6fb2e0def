import {
  close,
  closingOnError,
  openTerminal,
} from "../../ffi/libc/descriptors.ts";
import { closedFailure } from "../../ffi/libc/errors.ts";
import { setWindowSize } from "../../ffi/libc/tty.ts";
import { checkObject } from "../util/check.ts";
import { handleFor } from "../util/handle.ts";
import { type Channel, channelWith } from "../channel/channel.ts";
import { Duplex } from "../channel/duplex.ts";
import { noteClosed } from "../io/kept_input.ts";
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

/** How a new pseudo-terminal starts out. */
export interface PtyOptions {
  /** Changes to the kernel's defaults, or another terminal's attributes. */
  settings?: Settings | Termios;
  /** Defaults to 24 rows of 80 columns. */
  size?: Size;
}

/**
 * Both sides of a pseudo-terminal. They are close-on-exec, and blocking. The channel talks
 * through the master, and makes that non-blocking at its first use.
 */
export interface Pty extends Channel, Disposable {
  /** The side that a terminal emulator holds. */
  readonly master: number;
  /** The side that a program takes for its terminal. */
  readonly slave: number;
  /** The slave's path. */
  readonly path: string;
  /** Sets the window size. */
  resize(size: Size): void;
  /** Closes both sides. The same as disposing, and safe to repeat. */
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
  if (isOpen) return setWindowSize(master, checked);
  throw closedFailure("resize the pseudo-terminal", "ioctl");
}

/**
 * Opens a pseudo-terminal, as C's `openpty` does.
 *
 * @example
 * ```ts
 * import { openPty } from "@ttykit/termios/pty";
 *
 * using pty = openPty({ settings: { echo: false } });
 * console.log(pty.path);
 * ```
 */
export function openPty(options: PtyOptions = {}): Pty {
  checkObject("options", options, ["settings", "size"]);
  const pair = openPair(options);
  let isOpen = true;
  const duplex = new Duplex(
    pair.master,
    "bare pty",
    `the master of ${pair.path}`,
  );
  return channelWith(duplex, {
    ...pair,
    resize: (size: Size) => resize(pair.master, isOpen, size),
    ...handleFor(() => {
      isOpen = false;
      duplex.close();
      noteClosed(pair.slave);
      // On macOS, closing the slave first would wait for its output to be read.
      close(pair.master);
      close(pair.slave);
    }),
  });
}
