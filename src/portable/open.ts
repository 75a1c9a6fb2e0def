import {
  describeHost,
  findOwnTerminal,
  mayLoadNativeCode,
} from "../../ffi/runtime/mod.ts";
import { RuntimeTerminal } from "../sources/runtime/terminal.ts";
import { checkBoolean, checkObject } from "../util/check.ts";
import type { Backend } from "./backend.ts";
import { pushedBackend } from "./pushed.ts";
import { Portable } from "./terminal.ts";
import type { PortableTerminal } from "./types.ts";

/** Options for {@linkcode openTerminal}. */
export interface OpenTerminalOptions {
  /**
   * Whether to use native calls where they are already allowed. With `false`, the terminal's kind is
   * always `"runtime"`.
   *
   * @default {true}
   */
  native?: boolean;
}

let shared: RuntimeTerminal | undefined;

function runtimeBackend(): Backend | null {
  const { isWorker, hasSignals } = describeHost();
  // A Worker hears of no signal and no exit, so it could not give the terminal back.
  if (isWorker) return null;
  if (!shared) {
    const own = findOwnTerminal();
    if (!own) return null;
    shared = new RuntimeTerminal(own, hasSignals);
  }
  const hasHungUp = shared.size() === undefined;
  return hasHungUp ? null : pushedBackend("runtime", shared, {
    hasOrderedReplies: hasSignals,
    leavesLastReports: true,
  });
}

/**
 * Returns the user's terminal. It never shows a permission prompt, and it changes nothing.
 *
 * - If native calls are already allowed and work, the terminal's kind is `"native"`. It is then the
 *   main entry point underneath, with the whole guard.
 * - Otherwise its kind is `"runtime"`. It uses the runtime's own raw mode and stdin, and JavaScript
 *   listeners restore the terminal at an exit, an uncaught error or a signal.
 *
 * If stdin is a pipe, it uses the controlling terminal where it is allowed to.
 *
 * @param options Whether native calls may be used.
 * @returns The terminal, or `null` if the process has none that it may use. Close the terminal, or
 * declare it with `using`, to end its reads and modes.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {Error} If the runtime is too old, or if the JSR package is run outside Deno.
 *
 * @example Wait for a key if a user is there
 * ```ts
 * import { openTerminal } from "@ttykit/termios/portable";
 *
 * using terminal = await openTerminal();
 * if (terminal) {
 *   terminal.write("Press any key\r\n");
 *   await terminal.readKey();
 * }
 * ```
 */
export async function openTerminal(
  options: OpenTerminalOptions = {},
): Promise<PortableTerminal | null> {
  checkObject("options", options, ["native"]);
  const { native = true } = options;
  checkBoolean("native", native);
  const { refusal } = describeHost();
  if (refusal) throw new Error(refusal);
  let backend: Backend | null | undefined;
  if (native && mayLoadNativeCode()) {
    backend = (await import("./native.ts")).nativeBackend();
  }
  if (backend === undefined) backend = runtimeBackend();
  return backend && new Portable(backend);
}
