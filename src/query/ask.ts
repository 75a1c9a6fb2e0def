import { queryOn } from "../reader/query.ts";
import { DescriptorSource } from "../sources/descriptor.ts";

/**
 * Options for {@linkcode query}, {@linkcode cursorPosition}, {@linkcode terminalColors} and
 * {@linkcode kittyFlags}.
 */
export interface QueryOptions {
  /**
   * The file descriptor of the terminal to ask.
   *
   * By default, the library uses the first of these that is a terminal: stdin, the controlling
   * terminal (`/dev/tty`), stderr, stdout.
   */
  fd?: number;
  /** A signal that cancels the query. When it is aborted, the query throws the signal's reason. */
  signal?: AbortSignal;
  /**
   * How many milliseconds to wait for a terminal that sends nothing. The wait is extended while a
   * reply keeps arriving.
   *
   * Be careful with a short timeout. If the reply arrives late, while no mode or reader is on, the
   * terminal shows it. If the program has ended by then, the shell receives it.
   *
   * @default {2000}
   */
  timeout?: number;
}

/**
 * Sends a request to the terminal, and returns the control sequences that it sends back.
 *
 * The library follows your request with one for the device attributes, which all terminals answer.
 * So a request that the terminal does not know usually costs one round trip, and not the whole
 * timeout.
 *
 * The replies are not shown. Keys that are typed during the query go to this process's readers, in
 * order. You can ask while a reader is waiting, and you can run several queries at once.
 *
 * @param request One or more control sequences, such as `"\x1b[>q"`.
 * @param options The terminal, the timeout and an abort signal.
 * @returns The replies in order, each a whole sequence that starts with ESC. The array is empty if
 * the terminal does not know the request. The result is `null` if the terminal sends nothing at all
 * in time, or has hung up.
 * @throws {TermiosError} If the terminal cannot be asked. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * @throws {TypeError} If `request` is not a string, or an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Ask for the terminal's name and version
 * ```ts
 * import { query } from "@ttykit/termios/query";
 *
 * // The reply is "ESC P > |", then the text, then "ESC \".
 * const [reply] = await query("\x1b[>q") ?? [];
 * if (reply) console.log(new TextDecoder().decode(reply).slice(4, -2));
 * ```
 */
export async function query(
  request: string,
  options: QueryOptions = {},
): Promise<Uint8Array[] | null> {
  return await queryOn(new DescriptorSource(options), request, options);
}
