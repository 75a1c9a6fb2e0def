// Puts a follower on a terminal, and undoes what it has seen when it is taken off.

import { unlessHungUp } from "../../ffi/errors.ts";
import { C } from "../../ffi/platform.ts";
import { catchUp } from "../guard/guard.ts";
import { type Handle, handleFor } from "../handle.ts";
import { writeText } from "../io/write.ts";
import { type Claim, claim, withdraw } from "../modes/claims.ts";
import { makeCbreak } from "../modes/enter.ts";
import { surround } from "../modes/followed.ts";
import type { Guard } from "../modes/layer.ts";
import { offText } from "../modes/switches.ts";
import { ProgramFollower } from "./follower.ts";

const ACTION = "guard the terminal";

export function place(
  follower: ProgramFollower,
  fd: number,
  guard: Guard,
): Claim {
  const placed = claim(
    fd,
    { kind: "follower", guard, follower, isOnlyScreen: true, edit() {} },
    C.TCSANOW,
    ACTION,
  );
  follower.stack = placed.stack;
  return placed;
}

/** Turns off what the program has left on, but for what a mode still has on too. */
export function undoOutput(follower: ProgramFollower): void {
  const { stack, stack: { terminal }, followed } = follower;
  catchUp(stack);
  if (!stack.isOpen || stack.released || stack.isInBackground) return;
  const text = stack.followed &&
    surround(followed.undo(offText(terminal.switches)), "");
  if (!text) return;
  // Reports that are on their way can be read, unechoed, only outside canonical mode.
  const layer = { kind: "reader", guard: "none", edit: makeCbreak } as const;
  const reading = followed.hasReports && !stack.maySpill &&
    claim(terminal.fd, layer, C.TCSANOW, ACTION);
  try {
    stack.follow(
      new TextEncoder().encode(text),
      () => writeText(terminal.io, text, { overridesStop: true }),
    );
    if (reading) follower.collect(terminal.key, terminal.io);
  } finally {
    if (reading) withdraw(reading);
  }
}

/** Guards what modes write to the terminal `fd`, and undoes it when the result is closed. */
export function followWrites(fd: number): Handle {
  const follower = new ProgramFollower(false);
  const placed = place(follower, fd, "hooks");
  return handleFor(() => {
    try {
      unlessHungUp(() => undoOutput(follower));
    } finally {
      withdraw(placed);
    }
  });
}
