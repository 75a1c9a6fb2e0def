// In canonical mode, Linux queues Ctrl-D as a NUL with a mark. The mark is lost when canonical mode
// ends, and the key would then be read as Ctrl+Space. This file remembers which of the queued bytes
// were typed in canonical mode, so that a NUL among them can be turned back into Ctrl-D.

import { hasInput } from "../../ffi/libc/poll.ts";
import { changeTimeOf, queuedInput } from "../../ffi/libc/tty.ts";
import { C, platform } from "../../ffi/os/platform.ts";
import { type Attributes, getChar } from "../../ffi/os/termios_struct.ts";
import type { Device } from "./device.ts";

const NUL = 0;

interface Queue {
  /** Tells this terminal from an earlier one that had the same path. */
  readonly changeTime: string;
  /** For each byte in the kernel's queue, oldest first: what it stands for if it is a NUL. */
  readonly meanings: number[];
}

/** By the terminal's key. Only a terminal with unread input has an entry. */
const queues = new Map<string, Queue>();

/** Notes that a NUL means `meaning` in all the queued bytes that have not been seen before. */
function noteNewBytes(device: Device, meaning: number): void {
  const count = queuedInput(device.fd);
  if (count === 0) return forgetQueue(device.key);
  const changeTime = changeTimeOf(device.fd);
  const known = queues.get(device.key);
  // If there are fewer bytes than were seen, something else has read some.
  const isValid = known?.changeTime === changeTime &&
    known.meanings.length <= count;
  const meanings = isValid ? known.meanings : [];
  while (meanings.length < count) meanings.push(meaning);
  queues.set(device.key, { changeTime, meanings });
}

/** Call it when the kernel's queue has been found empty. */
export function forgetQueue(key: string): void {
  queues.delete(key);
}

/** Calls `change`, which takes the terminal out of the canonical mode of `before`. */
export function leavingCanonicalMode<T>(
  device: Device,
  before: Attributes,
  change: () => T,
): T {
  if (!platform.queuesEofAsNul) return change();
  // In canonical mode a terminal has input only after Enter or Ctrl-D.
  const mayHaveEof = hasInput(device.fd);
  const result = change();
  if (mayHaveEof) noteNewBytes(device, getChar(before, C.VEOF));
  else if (queues.size > 0) forgetQueue(device.key);
  return result;
}

/** Call it when a reader ends. A NUL that has come while it was reading is a real one. */
export function noteUnreadKeys(device: Device): void {
  if (platform.queuesEofAsNul) noteNewBytes(device, NUL);
}

/** Repairs the first `count` of `bytes`, which have just been read from the terminal `key`. */
export function restoreEofs(
  key: string,
  bytes: Uint8Array,
  count: number,
): void {
  const meanings = queues.get(key)?.meanings;
  if (!meanings) return;
  meanings.splice(0, count).forEach((meaning, i) => {
    if (bytes[i] === NUL) bytes[i] = meaning;
  });
  if (meanings.length === 0) forgetQueue(key);
}
