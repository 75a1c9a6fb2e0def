// The terminals that have layers on them, in this thread.

import type { Attributes } from "../../ffi/termios_struct.ts";
import { close } from "../../ffi/descriptors.ts";
import { getAttributes } from "../../ffi/termios_calls.ts";
import { awaitForeground, identify, isBackground } from "../../ffi/tty.ts";
import { Device } from "./layer_stack.ts";
import { devices, updateGuard } from "../guard/guard.ts";
import type { Layer, Placed } from "./layer.ts";
import { Terminal } from "./terminal.ts";
import { findTerminal } from "./find_terminal.ts";

/** A layer in place. */
export interface Claim {
  /** The descriptor that the caller named, or the default that was found. */
  readonly fd: number;
  readonly device: Device;
  readonly placed: Placed;
  /** Whether `fd` was opened for this claim. */
  readonly ownsFd: boolean;
}

function deviceFor(fd: number): Device | undefined {
  if (devices.length === 0) return undefined;
  const key = identify(fd);
  return devices.find((device) => device.terminal.key === key);
}

function forgetIfBare(device: Device): void {
  if (!device.isBare) return;
  const index = devices.indexOf(device);
  if (index < 0) return;
  devices.splice(index, 1);
  device.stack.length = 0;
  device.terminal.close();
}

/** Puts `layer` on the terminal `wanted`, or on the default one. */
export function claim(
  wanted: number | undefined,
  layer: Layer,
  when: number,
  action: string,
): Claim {
  const found = findTerminal(wanted, action);
  const { fd, ownsFd } = found;
  let current: Attributes = found.attributes;
  let device = deviceFor(fd);
  try {
    const inBackground = isBackground(fd);
    if (inBackground || device?.released) {
      // A first mode would save the settings of the shell's line editor.
      if (!device) awaitForeground(fd);
      device?.retake();
      current = getAttributes(fd, action);
    }
    if (!device) {
      devices.push(device = new Device(new Terminal(fd, action), current));
    }
    return {
      fd,
      device,
      ownsFd,
      placed: device.push(layer, { fd, current, when, action }),
    };
  } catch (error) {
    if (device) forgetIfBare(device);
    if (ownsFd) close(fd);
    throw error;
  } finally {
    updateGuard();
  }
}

/** Ends a claim. Call it once. */
export function withdraw(
  { fd, device, placed, ownsFd }: Claim,
  when?: number,
): void {
  try {
    device.remove(placed, when);
  } finally {
    forgetIfBare(device);
    if (ownsFd) close(fd);
    updateGuard();
  }
}
