// What a terminal's layers know of `guardTerminal`, which *follows* a program's own
// output and raw mode so that they can be undone along with the library's modes.

import type { Plan } from "../../ffi/native/record.ts";
import type { Switch } from "../ansi/switches.ts";

/** Text to send before and after that of the library's own switches. */
export type Around = readonly [before: string, after: string];

/** What the program has switched on. Each change makes a new one. */
export interface Followed {
  /** `own` is the text that turns the library's switches off. */
  undo(own: string): Around;
  /** `own` is the text that turns them on. */
  redo(own: string): Around;
  readonly hasReports: boolean;
  /** Takes what was read while waiting for those reports. */
  readonly collect?: Switch["collect"];
}

export interface Follower {
  readonly followed: Followed;
  /** When the user's settings are put back, while no mode is on. */
  readonly restores: Plan["restores"];
  /** Takes note that the library's switches have been turned off by this text. */
  forget(off: string): void;
  /** Takes note that the program is ending, so that its last words are not wiped. */
  noteEnd(): void;
  /** Follows `bytes`, which `write` sends to the terminal. It gives a count if not all went. */
  follow<T extends number | void>(bytes: Uint8Array, write: () => T): T;
}
