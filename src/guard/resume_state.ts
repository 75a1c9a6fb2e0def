// Decides when the program must hear that it has its terminal again. Nothing here touches the
// process.

/**
 * - `"settled"`: the program has heard of all that has happened.
 * - `"away"`: the job has been seen in the background.
 * - `"due"`: the program must redraw. It is told after a moment, since a SIGCONT may come first and
 *   would make it redraw twice.
 */
export type ResumeState = "settled" | "away" | "due";

/**
 * - `"in background"`: a terminal is released, and another job has it.
 * - `"all retaken"`: no terminal is released.
 * - `"screen blanked"`: a screen was left and entered again, even if nothing stopped.
 * - `"told"`: the listeners are being called.
 */
export type ResumeEvent =
  | "in background"
  | "all retaken"
  | "screen blanked"
  | "told";

export function nextResumeState(
  state: ResumeState,
  event: ResumeEvent,
): ResumeState {
  switch (event) {
    case "in background":
      return "away";
    case "all retaken":
      return state === "away" ? "due" : state;
    case "screen blanked":
      return state === "away" ? state : "due";
    case "told":
      return "settled";
  }
}
