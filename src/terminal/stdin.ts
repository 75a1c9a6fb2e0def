// The runtime's own `process.stdin`, which reads the same terminal as the library.

import { endWaitingRead } from "../../ffi/libc/console.ts";
import { libc } from "../../ffi/libc/libc.ts";
import { identify } from "../../ffi/libc/tty.ts";
import { C, has, host } from "../../ffi/os/platform.ts";
import type { Attributes } from "../../ffi/os/termios_struct.ts";
import { holdStdin, type StdinHold } from "../../ffi/runtime/mod.ts";
import type { Device } from "./device.ts";

/**
 * Returns a hold on the stream, if it reads `device`. `receive` takes input that the runtime had
 * already begun to read. Without it, that input stays with the stream.
 */
export function holdStdinOf(
  device: Device,
  receive?: (bytes: Uint8Array) => void,
  isForSecret = false,
): StdinHold | undefined {
  const isStdin = !host.isWorker && libc().isatty(0) &&
    identify(0) === device.key;
  if (!isStdin) return undefined;
  return holdStdin({
    receive,
    isForSecret,
    endWaitingRead,
  });
}

/**
 * On some systems a read keeps the mode that it began in. Call this before the settings change, and
 * a read of the stream's that is waiting starts again after that.
 */
export function restartStdinRead(
  device: Device,
  before: Attributes,
  after: Attributes,
): void {
  const changesReading = (before.lflag ^ after.lflag) & (C.ICANON | C.ECHO);
  if (has("reads that follow the mode") || !changesReading) return;
  const hold = holdStdinOf(device);
  if (!hold) return;
  hold.setWaiting(true);
  // A reader that is just starting has taken its own hold by then.
  queueMicrotask(hold.close);
}
