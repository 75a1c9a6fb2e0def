// In canonical mode, Linux queues Ctrl-D as a NUL with a mark. The mark is lost when canonical mode
// ends, and the key would then be read as Ctrl+Space. This file remembers which of the queued bytes
// were typed in canonical mode, so that a NUL among them can be turned back into Ctrl-D.

import { hasInput } from "../../../ffi/libc/poll.ts";
import { changeTimeOf, queuedInput } from "../../../ffi/libc/tty.ts";
import { C, platform } from "../../../ffi/os/platform.ts";
import { type Attributes, getChar } from "../../../ffi/os/termios_struct.ts";
import { InputRecord } from "./record.ts";

const NUL = 0;

/** A terminal's descriptor and key. */
interface Device {
  readonly fd: number;
  readonly key: string;
}

function forgetQueue(device: Device): void {
  // A lone mode need not find out its terminal's key.
  const record = InputRecord.isAnyKept && InputRecord.find(device.key);
  if (record) record.queue = undefined;
}

/** Notes that a NUL means `meaning` in all the queued bytes that have not been seen before. */
function noteNewBytes(device: Device, meaning: number): void {
  const count = queuedInput(device.fd);
  if (count === 0) return forgetQueue(device);
  const changeTime = changeTimeOf(device.fd);
  const record = InputRecord.of(device.key);
  const known = record.queue;
  // If there are fewer bytes than were seen, something else has read some.
  const isValid = known?.changeTime === changeTime &&
    known.meanings.length <= count;
  const meanings = isValid ? known.meanings : [];
  while (meanings.length < count) meanings.push(meaning);
  record.queue = { changeTime, meanings };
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
  else forgetQueue(device);
  return result;
}

/** Call it when a reader ends. A NUL that has come while it was reading is a real one. */
export function noteUnreadKeys(device: Device): void {
  if (platform.queuesEofAsNul) noteNewBytes(device, NUL);
}

/** Repairs the first `count` of `bytes`, which have just been read from the record's terminal. */
export function restoreEofs(
  record: InputRecord,
  bytes: Uint8Array,
  count: number,
): void {
  const meanings = record.queue?.meanings;
  if (!meanings) return;
  meanings.splice(0, count).forEach((meaning, i) => {
    if (bytes[i] === NUL) bytes[i] = meaning;
  });
  if (meanings.length === 0) record.queue = undefined;
}
