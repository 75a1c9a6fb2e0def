// Remembers the size of the controlling terminal that the program was last given. A program usually
// draws first and listens afterwards, so a resize can fall between the two.

import { unlessHungUp } from "../../ffi/libc/errors.ts";
import {
  getWindowSize,
  isControlling,
  setWindowSize,
  type WindowSize,
} from "../../ffi/libc/tty.ts";
import { has } from "../../ffi/os/platform.ts";
import { addResumeListener } from "../guard/guard.ts";
import { observe } from "../guard/signals.ts";
import { checkRegularly } from "../io/regular_check.ts";

let knownSize: WindowSize | undefined;

/** Notes that the program is given `size` as the size of `fd`. It returns a copy to give. */
export function noteSize(fd: number, size: WindowSize): WindowSize {
  if (isControlling(fd)) knownSize = size;
  return { ...size };
}

/** Returns the size of `fd` if it is no longer `size`. A terminal that has hung up has no size. */
function sizeIfChanged(
  fd: number,
  size: WindowSize,
): WindowSize | undefined {
  let current = size;
  unlessHungUp(() => current = getWindowSize(fd));
  return JSON.stringify(current) === JSON.stringify(size) ? undefined : current;
}

/** Returns the size of `fd` if the program was last given another. The caller must pass it on. */
export function takeMissedSize(fd: number): WindowSize | undefined {
  if (!knownSize || !isControlling(fd)) return undefined;
  const missed = sizeIfChanged(fd, knownSize);
  return missed && noteSize(fd, missed);
}

/** SIGWINCH tells only of the controlling terminal, so a change of our own calls these. */
const checks = new Set<() => void>();

/** Sets the size of `fd`. As after a signal, the listeners hear of it once the caller is done. */
export function changeSize(fd: number, size: WindowSize): void {
  setWindowSize(fd, size);
  queueMicrotask(() => checks.forEach((check) => check()));
}

/** Calls `listener` with each new size of `fd`, until the result is called. */
export function watchSize(
  fd: number,
  listener: (size: WindowSize) => void,
): () => void {
  let size = getWindowSize(fd);
  const check = (): void => {
    const changed = sizeIfChanged(fd, size);
    if (!changed) return;
    size = changed;
    listener(noteSize(fd, size));
  };
  const stopObserving = has("signals")
    ? observe("SIGWINCH", check)
    : checkRegularly(check);
  const stopResuming = addResumeListener(check);
  checks.add(check);
  return () => {
    checks.delete(check);
    stopObserving();
    stopResuming();
  };
}
