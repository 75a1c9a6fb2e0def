// For readers that turn ISIG off and act on Ctrl-C, Ctrl-\ and Ctrl-Z themselves.

import { type Attributes, getChar, setBits } from "../../ffi/attributes.ts";
import { C } from "../../ffi/platform.ts";
import type { Signal } from "../../ffi/seam.ts";
import { signalFromKey } from "../../ffi/signals.ts";
import { CONTROLLING_TERMINAL } from "../../ffi/tty.ts";
import type { Claim } from "../modes/devices.ts";
import { everyDevice } from "../modes/guard.ts";
import type { KeyEvent } from "./events.ts";
import { byteOf } from "./keys.ts";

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

const SIGNALS: [number, Signal][] = [
  [C.VINTR, "SIGINT"],
  [C.VQUIT, "SIGQUIT"],
  [C.VSUSP, "SIGTSTP"],
];

/**
 * Sends the signal that `event` stands for, if any. If the process is still there
 * after, says whether a handler of the program's is about to run.
 */
export function actOnSignalKey(
  event: KeyEvent,
  { device, placed }: Claim,
): "no signal" | "handled" | "resumed" {
  const found = SIGNALS.find(([index]) =>
    isSpecial(event, placed.saved, index)
  );
  if (!found) return "no signal";
  const target = device.terminal.key === CONTROLLING_TERMINAL
    ? "job"
    : "process";
  return signalFromKey(found[1], target, everyDevice) ? "handled" : "resumed";
}
