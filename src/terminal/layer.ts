import type { Attributes } from "../../ffi/os/termios_struct.ts";
import type { Edit } from "../settings/fields.ts";
import type { Follower } from "./followed.ts";
import type { Switch } from "../ansi/switches.ts";

/**
 * Who restores the terminal if a mode's scope never ends.
 *
 * - `"hooks"`: this process, on an exit, a crash, a signal or a stop.
 * - `"watchdog"`: the same, and an outside process that also covers SIGKILL.
 * - `"none"`: nobody.
 */
export type Guard = "hooks" | "watchdog" | "none";

/** One change to a terminal. Layers stack, and may be taken out in any order. */
export interface Layer {
  /**
   * A pause hands the terminal to someone else. A reader differs from a mode in
   * that, if it changed nothing, it restores nothing. A follower changes nothing.
   */
  readonly kind: "mode" | "reader" | "pause" | "follower";
  readonly follower?: Follower;
  readonly edit: Edit;
  readonly guard: Guard;
  /** The layer changes no setting, so adding it from the background need not stop the job. */
  readonly isOnlyScreen?: boolean;
  readonly switches?: readonly Switch[];
  /** Called when a pause, a stop or their end may have changed whether a reader can read. */
  readonly onChange?: () => void;
}

/** A layer in place, with the attributes that lie beneath it. */
export interface Placed {
  readonly layer: Layer;
  saved: Attributes;
}
