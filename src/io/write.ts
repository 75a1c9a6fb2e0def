// Blocking writes to a terminal.

import { WOULD_BLOCK, write } from "../../ffi/libc/descriptors.ts";
import { unlessHungUp } from "../../ffi/libc/errors.ts";
import { libc } from "../../ffi/libc/libc.ts";
import { C } from "../../ffi/os/platform.ts";
import { isReady } from "../../ffi/libc/poll.ts";
import { outputOf, type Reopened, whileSending } from "../../ffi/libc/tty.ts";

const STALL_MILLISECONDS = 1000;

/** Writes until done, or until the line is idle for `patience` ms. Gives the rest. */
export function writeAll(
  io: Reopened,
  bytes: Uint8Array,
  patience = Infinity,
): Uint8Array {
  const { fd, blocking } = outputOf(io);
  const hasRoom = (): boolean => isReady(fd, true, patience);
  for (let mustWait = blocking; bytes.length > 0; mustWait = true) {
    if (mustWait && !whileSending(fd, hasRoom)) break;
    const count = write(fd, bytes);
    if (count !== WOULD_BLOCK) bytes = bytes.subarray(count);
  }
  return bytes;
}

/** The descriptors whose last text could not be written. They are not waited for again. */
const stalled = new WeakSet<Reopened>();

/**
 * Writes a prompt or a control sequence, and returns whether all of it went. It gives up on a
 * terminal that has hung up or takes no output, so that an exit never hangs on one. What
 * `overridesStop` first restarts output that Ctrl-S has stopped.
 */
export function writeText(
  io: Reopened,
  text: string,
  { overridesStop = false } = {},
): boolean {
  const patience = stalled.has(io) ? 0 : STALL_MILLISECONDS;
  let rest: Uint8Array = new TextEncoder().encode(text);
  unlessHungUp(() => {
    rest = writeAll(io, rest, patience);
    if (rest.length === 0 || !overridesStop) return;
    // On Linux TCOON alone undoes only TCOOFF.
    libc().tcflow(io.fd, C.TCOOFF);
    libc().tcflow(io.fd, C.TCOON);
    rest = writeAll(io, rest, patience);
  });
  if (rest.length > 0) stalled.add(io);
  else stalled.delete(io);
  return rest.length === 0;
}
