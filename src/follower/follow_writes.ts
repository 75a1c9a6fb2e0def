// Puts a follower on a terminal, and undoes what it has seen when it is taken off.

import { write } from "../../ffi/libc/descriptors.ts";
import { unlessHungUp } from "../../ffi/libc/errors.ts";
import { makeCbreak } from "../../ffi/os/termios_struct.ts";
import { offText, surround } from "../ansi/switches.ts";
import { catchUp } from "../guard/guard.ts";
import { outputOf } from "../../ffi/libc/tty.ts";
import { shouldYield, yieldTurn } from "../io/turns.ts";
import { Waits } from "../io/waiting.ts";
import { writeText } from "../io/write.ts";
import type { Layer } from "../terminal/layer.ts";
import type { Guard } from "../util/guard_option.ts";
import { Lease } from "../terminal/lease.ts";
import { targetOf } from "../terminal/target.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import { ProgramFollower } from "./follower.ts";

const ACTION = "guard the terminal";

/** Puts `follower` on the terminal `fd`, until the lease ends. */
export function startFollowing(
  follower: ProgramFollower,
  fd: number,
  guard: Guard,
): Lease {
  const lease = Lease.acquire({ follower, guard }, { fd, action: ACTION });
  follower.terminal = lease.terminal;
  return lease;
}

/**
 * Turns off what the program has left on, except for what a mode still has on too. This is written
 * and followed like the program's own output, as if the program had cleaned up itself.
 */
export function undoOutput(follower: ProgramFollower): void {
  const { terminal, terminal: { device }, followed } = follower;
  catchUp(terminal);
  if (!terminal.isOpen || terminal.awaitsRetake || terminal.isInBackground) {
    return;
  }
  // A pause has undone the output already.
  if (!targetOf(terminal.state).followed) return;
  const text = surround(followed.undo(offText(terminal.switchesOn)), "");
  if (!text) return;
  // Reports that are on their way can be read, unechoed, only outside canonical mode.
  const layer: Layer = { kind: "reader", guard: "none", edit: makeCbreak };
  const reading = followed.hasReports && !terminal.readsReports
    ? Lease.acquire(layer, { fd: device.fd, action: ACTION })
    : undefined;
  try {
    terminal.follow(
      new TextEncoder().encode(text),
      () => void writeText(device.io, text, { overridesStop: true }),
    );
    if (reading) follower.readLastReports(device.key, device.io);
  } finally {
    reading?.end();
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
  const lease = startFollowing(follower, fd, "hooks");
  const { terminal } = lease;
  const waits = new Waits();
  return {
    async write(bytes): Promise<void> {
      while (bytes.length > 0 && terminal.isOpen) {
        const { fd, blocking } = outputOf(terminal.device.io);
        if (shouldYield()) await yieldTurn();
        if (blocking && terminal.isOpen) await waits.for(fd, "write");
        if (!terminal.isOpen) return;
        const piece = bytes.subarray(0, PIECE);
        const count = terminal.follow(
          piece,
          () => Math.max(write(fd, piece), 0),
        );
        bytes = bytes.subarray(count);
        if (count === 0) await waits.for(fd, "write");
      }
    },
    ...handleFor(() => {
      waits.close();
      try {
        unlessHungUp(() => undoOutput(follower));
      } finally {
        lease.end();
      }
    }),
  };
}
