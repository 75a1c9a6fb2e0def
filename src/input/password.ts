import { readPasswordFrom } from "../reader/password.ts";
import { DescriptorSource } from "../sources/descriptor.ts";
import type { PasswordOptions } from "./options.ts";

/**
 * Shows a prompt and reads a line without showing what is typed.
 *
 * The function uses the terminal even if stdin and stdout are redirected. It shows the prompt only
 * when the job has the terminal and echo is off. The line may have any length. These keys have a
 * special meaning:
 *
 * - The terminal's erase, word-erase and kill characters edit the line. They are usually Backspace,
 *   Ctrl-W and Ctrl-U.
 * - The terminal's literal-next character, usually Ctrl-V, makes the next key part of the password.
 * - Ctrl-D on an empty line cancels the prompt.
 * - Ctrl-C restores the terminal and ends the process by SIGINT, even in raw mode. If the program
 *   handles SIGINT, the handler runs and the prompt is cancelled. Ctrl-\ does the same with
 *   SIGQUIT.
 * - Ctrl-Z stops the job. The prompt is shown again after `fg`.
 *
 * Tab is part of the password, and other control keys are ignored. If the user pastes several
 * lines, the first is the password. On a terminal with bracketed paste, the others go to the next
 * reader in this process and never to the shell.
 *
 * @param prompt The text to show, `"Password: "` by default. Pass the whole prompt here and do not
 * print a part of it first, or masks that wrap onto another row may not be erased correctly.
 * @param options The mask, and the options of every reader. `timeout` applies to each key, not to
 * the whole line.
 * @returns The line without its line ending. It is `null` if the prompt is cancelled, if
 * `options.timeout` passes, or if the terminal hangs up.
 * @throws {TermiosError} If the password cannot be read. The usual codes are:
 * - `EILSEQ`: the line is not valid UTF-8. The line has been consumed.
 * - `EINVAL`: echo could not be turned off. The prompt has not been shown.
 * - `ENOTTY`: the process has no terminal, or `options.fd` is not a terminal.
 * - `EBADF`: `options.fd` is not open.
 * - `EBUSY`: another read is already waiting on this terminal.
 * - `ENOENT`, or `ENOTSUP` on Windows: the watchdog was requested, but it cannot start.
 * @throws {TypeError} If `prompt` is not a string, or an option is unknown or has the wrong type.
 * @throws {RangeError} If `options.mask` has more than one character, or another option has a value
 * that is not allowed.
 * @throws {unknown} The reason of `options.signal`, if that signal is aborted.
 * @throws {Error} If the system is not supported, or if Deno runs without `--allow-ffi`. The second
 * error is a `Deno.errors.NotCapable`.
 *
 * @example Read a password
 * ```ts
 * import { readPassword } from "@ttykit/termios";
 *
 * const password = await readPassword();
 * if (password === null) console.log("Cancelled");
 * ```
 *
 * @example Show an asterisk for each character
 * ```ts
 * import { readPassword } from "@ttykit/termios";
 *
 * const token = await readPassword("Token: ", { mask: "*" });
 * console.log(token ? "Token received" : "No token");
 * ```
 */
export async function readPassword(
  prompt = "Password: ",
  options: PasswordOptions = {},
): Promise<string | null> {
  return await readPasswordFrom(new DescriptorSource(options), prompt, options);
}
