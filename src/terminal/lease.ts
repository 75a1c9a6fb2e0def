// A *claim* is a layer in place on a terminal, from the call that asked for it.

import { close } from "../../ffi/libc/descriptors.ts";
import { getAttributes } from "../../ffi/libc/termios_calls.ts";
import { awaitForeground, identify, isBackground } from "../../ffi/libc/tty.ts";
import { armGuard, held, locked, updateGuard } from "../guard/guard.ts";
import { findTerminal } from "./find_terminal.ts";
import type { Guard, Layer, Placed } from "./layer.ts";
import { LayerStack, type Request } from "./apply.ts";
import { checkRoom } from "../modes/screen.ts";
import { Terminal } from "./terminal.ts";

export const GUARDS: readonly Guard[] = ["hooks", "watchdog", "none"];

export interface Claim {
  /** The descriptor that the caller named, or the default that was found. */
  readonly fd: number;
  readonly stack: LayerStack;
  readonly placed: Placed;
  /** Whether `fd` was opened for this claim. */
  readonly ownsFd: boolean;
}

function stackFor(fd: number): LayerStack | undefined {
  if (held.length === 0) return undefined;
  const key = identify(fd);
  return (held as LayerStack[]).find(({ terminal }) => terminal.key === key);
}

/** Puts `layer` on the terminal `wanted`, or on the default one. */
export function claim(
  wanted: number | undefined,
  layer: Layer,
  when: number,
  action: string,
): Claim {
  try {
    const block = layer.guard === "none" ? undefined : armGuard();
    // Even the settings are read under the lock: a handler may have them restored.
    return locked(() => place(wanted, layer, { when, action, block }));
  } finally {
    updateGuard();
  }
}

function place(
  wanted: number | undefined,
  layer: Layer,
  { when, action, block }: Omit<Request, "fd" | "current">,
): Claim {
  const found = findTerminal(wanted, action);
  const { fd, ownsFd } = found;
  let current = found.attributes;
  let stack = stackFor(fd);
  try {
    stack?.sync();
    const inBackground = isBackground(fd);
    const isFirst = !stack || stack.isPassive;
    const canWait = inBackground && isFirst && layer.isOnlyScreen === true;
    if (inBackground && !(canWait && !stack) || stack?.released) {
      // A first mode would save the settings of the shell's line editor.
      if (isFirst && !canWait) awaitForeground(fd);
      stack?.retake();
      current = getAttributes(fd, action);
    }
    stack ??= new LayerStack(new Terminal(fd, action), current, canWait);
    checkRoom(stack.layers, layer);
    const placed = stack.push(layer, { fd, current, when, action, block });
    return { fd, stack, ownsFd, placed };
  } catch (error) {
    stack?.closeIfBare();
    if (ownsFd) close(fd);
    throw error;
  }
}

/** Ends a claim. Call it once. */
export function withdraw(
  { fd, stack, placed, ownsFd }: Claim,
  when?: number,
): void {
  locked(() => {
    try {
      stack.sync();
      stack.remove(placed, when);
    } finally {
      stack.closeIfBare();
      if (ownsFd) close(fd);
      updateGuard();
    }
  });
}
