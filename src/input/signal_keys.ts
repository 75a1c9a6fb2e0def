// For readers that turn ISIG off and act on Ctrl-C, Ctrl-\ and Ctrl-Z themselves.

import {
  type Attributes,
  getChar,
  setBits,
} from "../../ffi/os/termios_struct.ts";
import { C } from "../../ffi/os/platform.ts";
import { type KeySignal, signalFromKey } from "../guard/job_control.ts";
import { CONTROLLING_TERMINAL } from "../../ffi/libc/tty.ts";
import type { Lease } from "../terminal/lease.ts";
import type { KeyEvent } from "../keys/events.ts";
import { byteOf } from "../keys/characters.ts";

export function withoutSignals(attributes: Attributes): void {
  setBits(attributes, "lflag", C.ISIG, 0);
}

/** Whether `event` is the special character `c_cc[index]`. */
export function isSpecial(
  event: KeyEvent,
  attributes: Attributes,
  index: number,
): boolean {
  const byte = getChar(attributes, index);
  return byte !== C._POSIX_VDISABLE && byte === byteOf(event);
}

const SIGNALS: [number, KeySignal][] = [
  [C.VINTR, "SIGINT"],
  [C.VQUIT, "SIGQUIT"],
  [C.VSUSP, "SIGTSTP"],
];

/** The signal that `event` stands for, if any. */
export function signalOf(
  event: KeyEvent,
  { saved }: Lease,
): KeySignal | undefined {
  return SIGNALS.find(([index]) => isSpecial(event, saved, index))?.[1];
}

/** Sends the signal. Returns a promise if the signal goes to one of the program's handlers. */
export function raiseFromKey(
  signal: KeySignal,
  { terminal }: Lease,
): Promise<void> | undefined {
  const target = terminal.device.key === CONTROLLING_TERMINAL
    ? "job"
    : "process";
  return signalFromKey(signal, target);
}
