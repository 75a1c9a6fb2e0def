import type { ScreenOptions } from "../ansi/screen_options.ts";
import type { Guard } from "../util/guard_option.ts";
import type { Handle } from "../util/handle.ts";

/** Options for the modes of a {@linkcode PortableTerminal}. */
export interface PortableModeOptions extends ScreenOptions {
  /**
   * What restores the terminal if the program ends or stops while the mode is on. It has no effect
   * on the kind `"stream"`, and `"watchdog"` needs the kind `"native"`.
   *
   * @default {"hooks"}
   */
  guard?: Guard;
}

/**
 * A mode of a {@linkcode PortableTerminal}. Declare it with `using`, and it ends with its scope.
 * Several modes can be on at once, and they can end in any order.
 */
export interface PortableMode extends Disposable {
  /**
   * Whether the program may draw now. It is `false` during a pause, while the job is in the
   * background, and after the mode has ended.
   */
  readonly ownsTerminal: boolean;
  /**
   * Writes to the mode's terminal, as that terminal's own `write` does.
   *
   * @param data The bytes to write, or text to write as UTF-8.
   * @returns A promise that resolves when the output has taken the data, and rejects if it has
   * failed. You need not await it: it is never an unhandled rejection.
   * @throws {Error} With the code `EBADF` if the mode has ended.
   * @throws {TypeError} If `data` is neither a string nor a `Uint8Array`.
   *
   * @example Draw only while the mode has the terminal
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * using mode = terminal?.rawMode({ altScreen: true });
   * if (mode?.ownsTerminal) mode.write("\x1b[HHello");
   * ```
   */
  write(data: string | Uint8Array): Promise<void>;
  /**
   * Restores the user's own settings and screen for a while, for example to run an editor.
   *
   * The pause covers every mode on this terminal, and readers that are already open wait until it
   * ends. The alternate screen is blank then, so draw it again.
   *
   * @returns A handle. Close it, or declare it with `using`, to end the pause.
   * @throws {Error} If the system refuses to change the settings for a reason other than a hang-up.
   *
   * @example Leave a line on the normal screen
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * using mode = terminal?.rawMode({ altScreen: true });
   * {
   *   using _pause = mode?.pause();
   *   terminal?.write("Saved\r\n");
   * }
   * ```
   */
  pause(): Handle;
  /**
   * Ends the mode and undoes its changes. This is the same as disposing of the mode. A second call
   * does nothing.
   *
   * @throws {Error} If the system refuses to restore the settings for a reason other than a
   * hang-up.
   *
   * @example End a mode without `using`
   * ```ts
   * import { openTerminal } from "@ttykit/termios/portable";
   *
   * using terminal = await openTerminal();
   * const mode = terminal?.cbreakMode();
   * try {
   *   await terminal?.readKey();
   * } finally {
   *   mode?.restore();
   * }
   * ```
   */
  restore(): void;
}
