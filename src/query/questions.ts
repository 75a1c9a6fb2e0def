import {
  type TerminalCapabilities,
  terminalCapabilitiesOn,
} from "../reader/capabilities.ts";
import {
  type CursorPosition,
  cursorPositionOn,
  kittyFlagsOn,
  type TerminalColors,
  terminalColorsOn,
} from "../reader/questions.ts";
import { DescriptorSource } from "../sources/descriptor.ts";
import type { QueryOptions } from "./ask.ts";

/**
 * Asks the terminal where the cursor is.
 *
 * @param options The terminal, the timeout and an abort signal.
 * @returns The row and the column, both counted from 1. The result is `null` if the terminal does
 * not report the position in time, or has hung up.
 * @throws {TermiosError} If the terminal cannot be asked. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Print the cursor's position
 * ```ts
 * import { cursorPosition } from "@ttykit/termios/query";
 *
 * console.log(await cursorPosition()); // For example { row: 3, column: 1 }
 * ```
 */
export async function cursorPosition(
  options?: QueryOptions,
): Promise<CursorPosition | null> {
  return await cursorPositionOn(new DescriptorSource(options), options);
}

/**
 * Asks the terminal for its default text and background colours.
 *
 * Use it, for example, to choose between a light and a dark theme.
 *
 * @param options The terminal, the timeout and an abort signal.
 * @returns Both colours. A colour is `null` if the terminal does not report it in time, or has hung
 * up.
 * @throws {TermiosError} If the terminal cannot be asked. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Choose a theme, and assume a dark one if the terminal does not answer
 * ```ts
 * import { terminalColors } from "@ttykit/termios/query";
 *
 * const { background } = await terminalColors();
 * console.log(background && background.green > 127 ? "light" : "dark");
 * ```
 */
export async function terminalColors(
  options?: QueryOptions,
): Promise<TerminalColors> {
  return await terminalColorsOn(new DescriptorSource(options), options);
}

/**
 * Asks the terminal which flags of the kitty keyboard protocol are in effect.
 *
 * Use it to find out whether the terminal has that protocol. Compare the result with `null`,
 * because 0 means that the terminal has the protocol and that no flag is on.
 *
 * @param options The terminal, the timeout and an abort signal.
 * @returns The sum of the flags that are on. The result is `null` if the terminal lacks the
 * protocol, does not answer in time, or has hung up.
 * @throws {TermiosError} If the terminal cannot be asked. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Choose which shortcut to offer
 * ```ts
 * import { kittyFlags } from "@ttykit/termios/query";
 *
 * const hasProtocol = await kittyFlags() !== null;
 * console.log(`Press ${hasProtocol ? "Shift" : "Alt"}+Enter for a new line`);
 * ```
 */
export async function kittyFlags(
  options?: QueryOptions,
): Promise<number | null> {
  return await kittyFlagsOn(new DescriptorSource(options), options);
}

/**
 * Asks the terminal for its name and features, in one round trip.
 *
 * A feature is `true` only if the terminal confirms it. In tmux or GNU screen, the result describes
 * that program and not the terminal outside it. The call leaves nothing on the screen, even on a
 * terminal that prints the requests which it does not know.
 *
 * @param options The terminal, the timeout and an abort signal.
 * @returns What the terminal supports, or `null` if it answers nothing in time, or has hung up.
 * @throws {TermiosError} If the terminal cannot be asked. The code is `ENOTTY` if there is no
 * terminal, or `EBADF` if `options.fd` is not open.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`.
 *
 * @example Choose a way to show an image
 * ```ts
 * import { terminalCapabilities } from "@ttykit/termios/query";
 *
 * const terminal = await terminalCapabilities();
 * if (terminal?.kittyGraphics) console.log("kitty graphics");
 * else console.log(terminal?.sixel ? "sixel" : "text");
 * ```
 */
export async function terminalCapabilities(
  options?: QueryOptions,
): Promise<TerminalCapabilities | null> {
  return await terminalCapabilitiesOn(new DescriptorSource(options), options);
}
