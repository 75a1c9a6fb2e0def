import type { Channel } from "../channel/channel.ts";
import type { WaitOptions } from "../channel/time_limit.ts";
import type { Shortcut } from "../keys/names.ts";
import type { Size } from "../settings/size.ts";
import type { InteractOptions } from "./interact.ts";

/** How a child ended. */
export interface PtyStatus {
  /** Whether it exited with code 0. */
  success: boolean;
  /** Its exit code, or 128 plus the number of the signal that killed it. */
  code: number;
  /** That signal's name, such as `"SIGINT"`, or `null`. */
  signal: string | null;
}

/**
 * A child on a pseudo-terminal. What is written is typed, and what is read is what the
 * terminal shows. Its descriptor stays open until it is closed.
 */
export interface PtyProcess extends Channel, AsyncDisposable {
  /** The child's process id, which is also its session and group. */
  readonly pid: number;
  /** The master's descriptor, for reading settings with `./posix`. Leave I/O to the streams. */
  readonly master: number;
  /** The path of the child's terminal, such as `"/dev/pts/3"`. */
  readonly path: string;
  /** Resolves when the child has ended, which one with much unread output does not. */
  readonly status: Promise<PtyStatus>;
  /**
   * Types the keys, given as for `matchesKey`, as xterm would send them. If one has no
   * bytes of its own, it rejects and types none.
   */
  press(...shortcuts: Shortcut[]): Promise<void>;
  /**
   * Reads until the child has ended, with no time limit by default. `output` is what was
   * still unread, or its last 16 MiB.
   */
  wait(options?: WaitOptions): Promise<PtyStatus & { output: string }>;
  /**
   * Resolves once the child has turned echo off, as it does before it reads a password. It waits for
   * 10 seconds by default, and rejects with the `code` `"EOF"` if the child ends first.
   */
  waitNoEcho(options?: WaitOptions): Promise<void>;
  /** Gives the user's keyboard and screen to the child until it ends, then restores them. */
  interact(options?: InteractOptions): Promise<PtyStatus>;
  /** Sets the window size, which sends SIGWINCH. */
  resize(size: Size): void;
  /** Sends a signal, SIGTERM by default. Does nothing once the child has ended. */
  kill(signal?: string): void;
  /**
   * Hangs up, kills what is left of the child's group a second later, and reaps the
   * child. The same as disposing, and safe to repeat.
   */
  close(): Promise<void>;
}
