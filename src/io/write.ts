// Blocking writes to a terminal.

import { WOULD_BLOCK, write } from "../../ffi/libc/descriptors.ts";
import { failure, unlessHungUp } from "../../ffi/libc/errors.ts";
import { libc } from "../../ffi/libc/libc.ts";
import { C } from "../../ffi/os/platform.ts";
import { isReady } from "../../ffi/libc/poll.ts";
import {
  identify,
  outputOf,
  type Reopened,
  whileSending,
} from "../../ffi/libc/tty.ts";
import { localMasters } from "./local_masters.ts";

const STALL_MILLISECONDS = 1000;

/** Before the library reads a master that it has never read, anyone else gets this long to do so. */
const OTHER_READER_MILLISECONDS = 100;

/** If `fd` is the slave of a pty that this thread has opened, reads its master and returns true. */
function makeRoomLocally(fd: number, patience: number): boolean {
  const master = localMasters.size > 0 && localMasters.get(identify(fd));
  if (!master || !master.isRead() && patience !== Infinity) return false;
  if (isReady(fd, true, master.isRead() ? 0 : OTHER_READER_MILLISECONDS)) {
    return true;
  }
  const hasRoom = master.makeRoom();
  if (patience !== Infinity) return false;
  // Output that Ctrl-S has stopped leaves no room either, and is waited for.
  if (hasRoom) return isReady(fd, true, OTHER_READER_MILLISECONDS);
  const reason =
    "16 MiB of its output are unread, and only this thread can read them";
  throw failure("write to the pseudo-terminal", {
    syscall: "write",
    fd,
    code: "EAGAIN",
    reason,
  });
}

/** Writes until done, or until the line is idle for `patience` ms. Gives the rest. */
export function writeAll(
  io: Reopened,
  bytes: Uint8Array,
  patience = Infinity,
): Uint8Array {
  const { fd, blocking } = outputOf(io);
  const hasRoom = (): boolean =>
    makeRoomLocally(fd, patience) || isReady(fd, true, patience);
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
