// A *follower* watches a program's own output and raw mode, so that they can be undone along with
// the library's modes. It changes nothing itself. src/follower implements these types.

import type { Plan } from "../../ffi/native/record.ts";
import type { Around, ReadLastReports } from "../ansi/switches.ts";

/** What the program's output has switched on. Each change makes a new one. */
export interface Followed {
  /** `own` is the text that turns the library's switches off. */
  undo(own: string): Around;
  /** `own` is the text that turns them on. */
  redo(own: string): Around;
  readonly hasReports: boolean;
  readonly readLastReports?: ReadLastReports;
}

export interface Follower {
  readonly followed: Followed;
  /** When the user's settings are put back, while no mode is on. */
  readonly restores: Plan["restores"];
  /** Called when the library has turned some of its own switches off with the text `off`. */
  noteSwitchedOff(off: string): void;
  /** Called when the program is ending, so that its last words are not wiped. */
  noteEnd(): void;
  /** Follows `bytes`, which `write` sends to the terminal. That returns a count if not all went. */
  follow<T extends number | void>(bytes: Uint8Array, write: () => T): T;
}
