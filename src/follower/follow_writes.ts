// Puts a follower on a terminal, and undoes what it has seen when it is taken off.

import { write } from "../../ffi/libc/descriptors.ts";
import { unlessHungUp } from "../../ffi/libc/errors.ts";
import { C } from "../../ffi/os/platform.ts";
import { catchUp } from "../guard/guard.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import { shouldYield, Waits } from "../io/waiting.ts";
import { writeText } from "../io/write.ts";
import { type Claim, claim, withdraw } from "../terminal/lease.ts";
import { makeCbreak } from "../modes/enter.ts";
import type { Guard } from "../terminal/layer.ts";
import { offText, surround } from "../ansi/switches.ts";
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

/** Writes to a terminal. Closing it undoes what has been switched on through it. */
export interface FollowedWriter extends Handle {
  /** It waits for a terminal that is slow, without blocking the thread. */
  write(bytes: Uint8Array): Promise<void>;
}

/** What is left of a larger piece would be scanned again after each partial write. */
const PIECE = 4096;

/** The guard undoes the writer's output too, should the program end first. */
export function followWrites(fd: number): FollowedWriter {
  const follower = new ProgramFollower();
  const placed = place(follower, fd, "hooks");
  const { stack } = placed;
  const waits = new Waits();
  return {
    async write(bytes): Promise<void> {
      while (bytes.length > 0 && stack.isOpen) {
        const { fd, blocking } = stack.terminal.io;
        if (blocking || shouldYield()) await waits.for(fd, "write");
        if (!stack.isOpen) return;
        const piece = bytes.subarray(0, PIECE);
        const count = stack.follow(piece, () => Math.max(write(fd, piece), 0));
        bytes = bytes.subarray(count);
        if (count === 0) await waits.for(fd, "write");
      }
    },
    ...handleFor(() => {
      waits.close();
      try {
        unlessHungUp(() => undoOutput(follower));
      } finally {
        withdraw(placed);
      }
    }),
  };
}
