// The readers that return a single key.

import type { DetailedKeyEvent, KeyEvent, WithBytes } from "../keys/events.ts";
import { readKeyFrom, readKeySyncFrom } from "../reader/single_key.ts";
import { DescriptorSource } from "../sources/descriptor.ts";
import type { BytesOptions, DetailOptions, ReadOptions } from "./options.ts";

/**
 * Waits for one key, and returns it with the bytes that the terminal sent for it. Everything else
 * is as in the overload without `bytes`.
 *
 * @typeParam Detail The type of `options.detail`. It is inferred.
 * @typeParam Bytes The type of `options.bytes`. It is inferred.
 * @param options The options of every reader, `bytes` and `detail`.
 * @returns The key, or `null` if `options.timeout` passes or the terminal hangs up.
 * @throws {unknown} What the overload without `bytes` throws.
 *
 * @example Show what a key sends
 * ```ts
 * import { readKey } from "@ttykit/termios";
 *
 * console.log((await readKey({ bytes: true }))?.bytes);
 * ```
 */
export function readKey<
  Detail extends boolean = false,
  Bytes extends boolean = false,
>(
  options: ReadOptions & DetailOptions<Detail> & Required<BytesOptions<Bytes>>,
): Promise<
  WithBytes<Detail extends true ? DetailedKeyEvent : KeyEvent, Bytes> | null
>;
/**
 * Waits for one key, and returns it with more detail.
 *
 * With `detail: true`, Ctrl+j is distinguished from Enter and Ctrl+h from Backspace, and the key
 * has the further fields of {@linkcode DetailedKeyEvent}. Everything else is as in the overload
 * without `detail`.
 *
 * @param options The options of every reader, and `detail`.
 * @returns The key, or `null` if `options.timeout` passes or the terminal hangs up.
 * @throws {TermiosError} With the code `ENOTTY` if there is no terminal, `EBADF` if `options.fd` is
 * not open, `EBUSY` if another read is waiting, or `ENOENT` or `ENOTSUP` if the watchdog cannot
 * start.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`.
 *
 * @example Distinguish Ctrl+j from Enter
 * ```ts
 * import { matchesKey, readKey } from "@ttykit/termios";
 *
 * const event = await readKey({ detail: true });
 * if (matchesKey(event, "ctrl+j")) console.log("New line");
 * if (matchesKey(event, "Enter")) console.log("Send");
 * ```
 */
export function readKey(
  options: ReadOptions & Required<DetailOptions>,
): Promise<DetailedKeyEvent | null>;
/**
 * Waits for one key and returns it. The user does not need to press Enter.
 *
 * If the terminal delivers whole lines, as it normally does, it is in cbreak mode during the call.
 * The key is then not shown, and Ctrl-C and Ctrl-Z work as usual. The terminal is restored before
 * the promise settles.
 *
 * If your program listens for SIGINT, Ctrl-C calls the listener and this call keeps waiting. To end
 * the call, abort `options.signal` in the listener.
 *
 * The call takes no byte beyond that key from the terminal. Keys that were typed ahead remain for
 * the next reader or the next program. Key releases, mouse reports and other events are skipped.
 *
 * Between two calls, the terminal shows and edits what is typed. To read many keys, use
 * {@linkcode readKeys}, or enter {@linkcode cbreakMode} around the calls. Only one read can wait on
 * a terminal at a time, so cancel a read with `signal` or `timeout` instead of abandoning it.
 *
 * @param options The terminal, the time limits, an abort signal and the guard.
 * @returns The key, or `null` if `options.timeout` passes or the terminal hangs up.
 * @throws {TermiosError} If the terminal cannot be read. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EBUSY`: another read is already waiting on this terminal.
 * - `ENOENT`, or `ENOTSUP` on Windows: the watchdog was requested, but it cannot start.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Wait for any key
 * ```ts
 * import { readKey } from "@ttykit/termios";
 *
 * console.log("Press any key");
 * await readKey();
 * ```
 *
 * @example Use a default answer after five seconds
 * ```ts
 * import { matchesKey, readKey } from "@ttykit/termios";
 *
 * console.log("Install the update? (y/N)");
 * const event = await readKey({ timeout: 5000 });
 * console.log(matchesKey(event, "y", "Y") ? "Installing" : "Skipped");
 * ```
 */
export function readKey(options?: ReadOptions): Promise<KeyEvent | null>;
export async function readKey(
  options: ReadOptions = {},
): Promise<KeyEvent | null> {
  return await readKeyFrom(new DescriptorSource(options), options);
}

/**
 * Blocks the thread until one key arrives, and returns it with the bytes that the terminal sent for
 * it. Everything else is as in the overload without `bytes`.
 *
 * @typeParam Detail The type of `options.detail`. It is inferred.
 * @typeParam Bytes The type of `options.bytes`. It is inferred.
 * @param options The options of every reader, `bytes` and `detail`.
 * @returns The key, or `null` in the same cases as without `bytes`.
 * @throws {unknown} What the overload without `bytes` throws.
 *
 * @example Show what a key sends
 * ```ts
 * import { readKeySync } from "@ttykit/termios";
 *
 * console.log(readKeySync({ bytes: true })?.bytes);
 * ```
 */
export function readKeySync<
  Detail extends boolean = false,
  Bytes extends boolean = false,
>(
  options: ReadOptions & DetailOptions<Detail> & Required<BytesOptions<Bytes>>,
): WithBytes<Detail extends true ? DetailedKeyEvent : KeyEvent, Bytes> | null;
/**
 * Blocks the thread until one key arrives, and returns it with more detail.
 *
 * With `detail: true`, Ctrl+j is distinguished from Enter and Ctrl+h from Backspace, and the key
 * has the further fields of {@linkcode DetailedKeyEvent}. Everything else is as in the overload
 * without `detail`.
 *
 * @param options The options of every reader, and `detail`.
 * @returns The key. It is `null` if `options.timeout` passes, if the terminal hangs up, or if a key
 * such as Ctrl-C sends a signal that the program handles.
 * @throws {TermiosError} With the code `ENOTTY` if there is no terminal, `EBADF` if `options.fd` is
 * not open, `EBUSY` if another read is waiting, or `ENOENT` or `ENOTSUP` if the watchdog cannot
 * start.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`.
 *
 * @example Distinguish Ctrl+h from Backspace
 * ```ts
 * import { matchesKey, readKeySync } from "@ttykit/termios";
 *
 * const event = readKeySync({ detail: true });
 * if (matchesKey(event, "ctrl+h")) console.log("Help");
 * ```
 */
export function readKeySync(
  options: ReadOptions & Required<DetailOptions>,
): DetailedKeyEvent | null;
/**
 * Blocks the thread until one key arrives, and returns that key.
 *
 * This is the synchronous form of {@linkcode readKey}. It changes and restores the terminal in the
 * same way, and it also leaves later keys with the terminal. With `timeout: 0` it does not wait,
 * which suits a game loop.
 *
 * Outside raw mode, Ctrl-C restores the terminal and ends the process by SIGINT. If the program
 * handles that signal, the call returns `null`, so that the handler can run. Ctrl-\ and Ctrl-Z send
 * their own signals in the same way. In raw mode all three are returned as keys.
 *
 * No other JavaScript runs on this thread during the call. So `options.signal` has an effect only
 * if it is already aborted.
 *
 * @param options The terminal, the time limits, an abort signal and the guard.
 * @returns The key. It is `null` if `options.timeout` passes, if the terminal hangs up, or if a key
 * such as Ctrl-C sends a signal that the program handles.
 * @throws {TermiosError} If the terminal cannot be read. The usual codes are:
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EBUSY`: another read is already waiting on this terminal.
 * - `ENOENT`, or `ENOTSUP` on Windows: the watchdog was requested, but it cannot start.
 * @throws {TypeError} If an option is unknown or has the wrong type.
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Ask for confirmation
 * ```ts
 * import { matchesKey, readKeySync } from "@ttykit/termios";
 *
 * console.log("Continue? (y/N)");
 * if (matchesKey(readKeySync(), "y", "Y")) console.log("Continuing");
 * ```
 *
 * @example Check for a key in each frame, without waiting
 * ```ts
 * import { cbreakMode, readKeySync } from "@ttykit/termios";
 * import { setTimeout } from "node:timers/promises";
 *
 * using mode = cbreakMode();
 * for (let frame = 0; readKeySync({ timeout: 0 })?.key !== "q"; frame++) {
 *   mode.write(`\rFrame ${frame}. Press q to quit.`);
 *   await setTimeout(16);
 * }
 * ```
 */
export function readKeySync(options?: ReadOptions): KeyEvent | null;
export function readKeySync(options: ReadOptions = {}): KeyEvent | null {
  return readKeySyncFrom(new DescriptorSource(options), options);
}
