// What only the Windows console needs. On any other system these do nothing.

import { isWindows } from "../os/platform.ts";
import { theConsole } from "../windows/descriptors.ts";
import { textToPaste } from "../windows/window.ts";

/** Returns the text to insert for a Ctrl+V that the terminal has left to the program. */
export function textForCtrlV(): string {
  return isWindows ? textToPaste() : "";
}

/**
 * Ends a read of the console that is waiting in this process, by typing `mark` and Enter. It
 * returns whether a read took them.
 */
export function endWaitingRead(mark: string): boolean {
  return isWindows && (theConsole()?.endWaitingRead(mark) ?? false);
}
