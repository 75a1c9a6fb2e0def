import type { Attributes } from "../../ffi/os/termios_struct.ts";
import type { Switch } from "../ansi/switches.ts";
import type { Edit } from "../settings/fields.ts";
import type { Guard } from "../util/guard_option.ts";

/** One change to a terminal. Layers stack, and may be removed in any order. */
export interface Layer {
  /**
   * A pause gives the user's settings back for a while. A reader differs from a mode in that, if
   * it changed nothing, it restores nothing.
   */
  readonly kind: "mode" | "reader" | "pause";
  /** Changes the attributes that lie beneath the layer. */
  readonly edit: Edit;
  readonly guard: Guard;
  /** The layer changes no setting, so adding it from the background need not stop the job. */
  readonly isOnlyScreen?: boolean;
  readonly switches?: readonly Switch[];
  /** Called after every change to the terminal, so that a waiting reader can look again. */
  readonly onChange?: () => void;
}

/** A layer on a terminal, with the attributes that lie beneath it. */
export interface PlacedLayer {
  readonly layer: Layer;
  readonly saved: Attributes;
}
