// The user's side of `interact`: where keys come from, and where output goes.

import { read, WOULD_BLOCK, write } from "../../ffi/libc/descriptors.ts";
import { TermiosError } from "../../ffi/libc/errors.ts";
import { libc } from "../../ffi/libc/libc.ts";
import { isReady } from "../../ffi/libc/poll.ts";
import {
  type FollowedWriter,
  followWrites,
} from "../follower/follow_writes.ts";
import { shouldYield, yieldTurn } from "../io/turns.ts";
import { Waits } from "../io/waiting.ts";
import { rawMode } from "../modes/enter.ts";
import { handleFor } from "../util/handle.ts";

const [STDIN, STDOUT] = [0, 1];
/** A pipe that has room takes this much without blocking. */
const PIECE = 4096;

export interface UserSide {
  /** The terminal to read, in raw mode. If there is none, stdin is a pipe or a file. */
  readonly keyboard: number | undefined;
  /** The terminal that `output` leads to, if any. */
  readonly display: number | undefined;
  readonly output: FollowedWriter;
}

/** Other processes share stdin and stdout, so those stay blocking and are polled first. */
export async function* readStdin(
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const waits = new Waits();
  const interrupt = (): void => waits.interrupt();
  signal.addEventListener("abort", interrupt);
  try {
    for (;;) {
      signal.throwIfAborted();
      if (!isReady(STDIN, false, 0)) {
        await waits.for(STDIN, "read");
        continue;
      }
      const buffer = new Uint8Array(PIECE);
      const count = read(STDIN, buffer);
      if (count === 0) return;
      if (count !== WOULD_BLOCK) yield buffer.subarray(0, count);
    }
  } catch (error) {
    // `nohup` leaves a stdin that cannot be read.
    if (!(error instanceof TermiosError && error.code === "EBADF")) throw error;
  } finally {
    signal.removeEventListener("abort", interrupt);
    waits.close();
  }
}

function openStdout(): FollowedWriter {
  const waits = new Waits();
  return {
    async write(bytes): Promise<void> {
      while (bytes.length > 0) {
        if (shouldYield()) await yieldTurn();
        if (!isReady(STDOUT, true, 0)) await waits.for(STDOUT, "write");
        const count = write(STDOUT, bytes.subarray(0, PIECE));
        bytes = bytes.subarray(Math.max(count, 0));
      }
    },
    ...handleFor(() => waits.close()),
  };
}

/** Adds the steps that undo it to the start of `undo`. */
export function openUserSide(
  usesStdio: boolean,
  undo: (() => void)[],
): UserSide {
  const isTerminal = (fd: number): boolean => libc().isatty(fd) !== 0;
  const mode = !usesStdio
    ? rawMode()
    : isTerminal(STDIN)
    ? rawMode({ fd: STDIN })
    : undefined;
  undo.unshift(() => mode?.restore());
  const ownDisplay = isTerminal(STDOUT) ? STDOUT : undefined;
  const display = usesStdio ? ownDisplay : mode!.fd;
  // A child that is killed leaves its screen and its reports on.
  const output = display === undefined ? openStdout() : followWrites(display);
  undo.unshift(output.close);
  return { keyboard: mode?.fd, display, output };
}
