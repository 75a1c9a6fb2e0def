import type { Attributes } from "../../ffi/termios_struct.ts";
import type { Edit } from "../posix/fields.ts";

/**
 * Who restores the terminal if a mode's scope never ends.
 *
 * - `"hooks"`: exit, error and signal listeners in this process.
 * - `"watchdog"`: an outside process, which also covers SIGKILL and a signal to
 *   a busy thread. No listener is installed for fatal signals.
 * - `"none"`: nobody.
 */
export type Guard = "hooks" | "watchdog" | "none";

export const GUARDS: readonly Guard[] = ["hooks", "watchdog", "none"];

/** The control sequences that turn one of the terminal's reports on and off. */
export interface Report {
  on: string;
  off: string;
}

/** One claim on a terminal. Claims stack, and may be withdrawn in any order. */
export interface Layer {
  /**
   * A pause hands the terminal to someone else. A reader differs from a mode in
   * that, if it changed nothing, it restores nothing.
   */
  readonly kind: "mode" | "reader" | "pause";
  readonly edit: Edit;
  readonly guard: Guard;
  readonly reports?: readonly Report[];
  /** Called when the terminal may have become, or ceased to be, its to read. */
  readonly onChange?: () => void;
}

/** A layer in place, with the attributes that lie beneath it. */
export interface Placed {
  readonly layer: Layer;
  saved: Attributes;
}

export const NO_REPORTS: Report = { on: "", off: "" };

/** The reports that the layers above the last pause ask for, once each. */
export function wantedReports(stack: readonly Placed[]): Report {
  let wanted = NO_REPORTS;
  for (const { layer } of stack) {
    if (layer.kind === "pause") wanted = NO_REPORTS;
    if (!layer.reports) continue;
    for (const { on, off } of layer.reports) {
      if (!wanted.on.includes(on)) {
        wanted = { on: wanted.on + on, off: off + wanted.off };
      }
    }
  }
  return wanted;
}
