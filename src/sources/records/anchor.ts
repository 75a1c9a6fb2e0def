// Input that is kept between readers belongs to one terminal. But a new pty gets the path of one
// that has been closed, and its readers must not be given keys that were typed on the old one.

import { close, duplicate } from "../../../ffi/libc/descriptors.ts";
import { hasHungUp } from "../../../ffi/libc/poll.ts";
import { tryGetAttributes } from "../../../ffi/libc/termios_calls.ts";
import { changeTimeOf, pathOf } from "../../../ffi/libc/tty.ts";

export interface Anchor {
  isStillThere(): boolean;
  close(): void;
}

/** The paths of pty slaves, on Linux and FreeBSD and then on macOS. */
const SLAVE_PATH = /^\/dev\/(pts\/|ttys)\d+$/;

/** While a slave is open, its path is not given out again. */
function openSlave(fd: number): Anchor {
  const own = duplicate(fd, "keep unread input");
  return {
    isStillThere: () => !hasHungUp(own) && tryGetAttributes(own) !== undefined,
    close: () => close(own),
  };
}

/** A master that stayed open would keep its program from being hung up, so this holds nothing. */
function rememberMaster(slavePath: string): Anchor {
  const changeTime = changeTimeOf(slavePath);
  return {
    isStillThere: () => changeTimeOf(slavePath) === changeTime,
    close(): void {},
  };
}

/** Returns `undefined` for a terminal that keeps its name, such as a serial device. */
export function anchorFor(key: string, fd: number): Anchor | undefined {
  if (SLAVE_PATH.test(key)) return openSlave(fd);
  const slavePath = pathOf(fd, "ptsname_r");
  return typeof slavePath === "string" ? rememberMaster(slavePath) : undefined;
}
