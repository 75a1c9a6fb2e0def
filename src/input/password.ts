import { type Attributes, setBits } from "../../ffi/os/termios_struct.ts";
import { C, host } from "../../ffi/os/platform.ts";
import { textForCtrlV } from "../../ffi/libc/console.ts";
import { failure } from "../../ffi/libc/errors.ts";
import { getVariable } from "../../ffi/libc/libc.ts";
import { isReady } from "../../ffi/libc/poll.ts";
import { queuedInput } from "../../ffi/libc/tty.ts";
import { invalid } from "../util/check.ts";
import { writeText } from "../io/write.ts";
import { onResume } from "../guard/job_control.ts";
import type { KeyEvent } from "../keys/events.ts";
import { byteOf } from "../keys/characters.ts";
import type { Parser } from "../keys/parser.ts";
import { afterHangUp } from "../reader/hang_up.ts";
import {
  checkReadOptions,
  type PasswordOptions,
  switchesFor,
} from "../reader/options.ts";
import { Reader } from "../reader/reader.ts";
import { PromptLine } from "./prompt_line.ts";
import { takeKey } from "./read_key.ts";
import { isSpecial, raiseFromKey, signalOf } from "./signal_keys.ts";

const ACTION = "read a password";

/** Stands in the line for bytes that are not UTF-8. No key has it as its text. */
const INVALID = "\0";

/** The line is edited here, since the kernel's own editor stops at 4,095 bytes. */
function hideTyping(attributes: Attributes): void {
  setBits(attributes, "lflag", C.ECHO | C.ECHONL | C.ISIG | C.IEXTEN, 0);
}

/** Returns a key whose `text` is what it adds to a password. */
function takePasswordKey(parser: Parser): KeyEvent | undefined {
  const event = takeKey(parser, "as keys once whole");
  if (!event) return undefined;
  if (parser.wasInvalid) return { ...event, text: INVALID };
  if (byteOf(event) === 0x09) return { ...event, text: "\t" };
  // Other readers take these for control characters, but no key sends one.
  const isC1 = /^[\x80-\x9f]$/.test(event.key) && !event.altKey;
  return isC1 ? { ...event, text: event.key } : event;
}

function applyKey(typed: string[], event: KeyEvent, user: Attributes): void {
  if (isSpecial(event, user, C.VKILL)) typed.length = 0;
  else if (event.key === "Backspace" || isSpecial(event, user, C.VERASE)) {
    typed.pop();
  } else if (isSpecial(event, user, C.VWERASE)) {
    while (typed.at(-1)?.trim() === "") typed.pop();
    while (typed.at(-1)?.trim()) typed.pop();
  } else typed.push(...event.text);
}

/** With U+FFFD in place of invalid bytes, different passwords would become the same. */
function passwordOf(typed: string[], fd: number): string {
  if (!typed.includes(INVALID)) return typed.join("");
  const reason =
    "it is not valid UTF-8, so the terminal may use another encoding";
  throw failure(ACTION, { syscall: "read", fd, code: "EILSEQ", reason });
}

const [LF, CR, CTRL_V] = [0x0a, 0x0d, 0x16];

/** How far apart the two halves of a CRLF may arrive. */
const CRLF_MILLISECONDS = 100;

/** When the last line ended with a CR that had nothing behind it. */
let lastReturnAt = -Infinity;

/**
 * Keeps the LF of a pasted CRLF from answering the next prompt. Most terminals have
 * made an LF of the CR too, so then the sign is that the line was `pasted`: it had
 * text, and came while the prompt was waiting.
 */
function dropLinefeed({ inbox, io, lease }: Reader, pasted: boolean): void {
  const { parser } = inbox;
  const mayBeReturn = parser.lastByte === CR ||
    pasted && (lease.terminal.state.attributes.iflag & C.ICRNL) !== 0;
  if (!mayBeReturn || parser.skip(LF) || parser.size > 0) return;
  // A terminal cannot be peeked at, and what follows may be for another program.
  if (queuedInput(io.fd) > 0) inbox.unwanted = LF;
  else if (parser.lastByte === CR) lastReturnAt = performance.now();
}

function isLateLinefeed({ inbox, lease }: Reader): boolean {
  const isLate = performance.now() - lastReturnAt < CRLF_MILLISECONDS;
  lastReturnAt = -Infinity;
  return isLate && inbox.parser.lastByte === LF &&
    !(lease.terminal.state.attributes.iflag & C.ICRNL);
}

/** Some terminals leave Ctrl+V to the program. A pasted one must not paste again. */
function pasteIfAsked(event: KeyEvent, parser: Parser): void {
  if (byteOf(event) !== CTRL_V || parser.isInWholePaste) return;
  const text = textForCtrlV().replaceAll(String.fromCharCode(CTRL_V), "");
  if (text) parser.insertPaste(new TextEncoder().encode(text));
}

async function readLine(
  reader: Reader,
  line: PromptLine,
): Promise<string | null> {
  const { lease, io, inbox: { parser } } = reader;
  const user = lease.saved;
  const typed: string[] = [];
  const followsPaste = reader.inbox.unwanted !== undefined ||
    parser.isInWholePaste;
  const wasTypedAhead = isReady(io.fd, false, 0);
  const redraw = (): void => {
    if (lease.hasLayer) line.draw("\r");
  };
  const resuming = host.isWorker ? undefined : onResume(redraw);
  try {
    line.draw();
    for (let event; (event = await reader.read(takePasswordKey));) {
      if (isLateLinefeed(reader)) continue;
      if (event.key === "Enter") {
        dropLinefeed(
          reader,
          typed.length > 0 && (followsPaste || !wasTypedAhead),
        );
        return passwordOf(typed, lease.fd);
      }
      const signal = signalOf(event, lease);
      if (signal) {
        const handling = raiseFromKey(signal, lease);
        await handling;
        if (handling && signal !== "SIGTSTP") return null;
      } else if (isSpecial(event, user, C.VEOF)) {
        if (typed.length === 0) return null;
      } else {
        pasteIfAsked(event, parser);
        applyKey(typed, event, user);
        line.setMaskCount(typed.length);
      }
    }
    return null;
  } finally {
    resuming?.close();
  }
}

/**
 * Shows a prompt and reads a line without showing what is typed.
 *
 * The function uses the terminal even if stdin and stdout are redirected. The line may have any
 * length. These keys have a special meaning:
 *
 * - The terminal's erase, word-erase and kill characters edit the line. They are usually Backspace,
 *   Ctrl-W and Ctrl-U.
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
  if (typeof prompt !== "string") {
    throw invalid(TypeError, "prompt", prompt, "a string");
  }
  const checked = checkReadOptions(options, "mask");
  const { mask = "" } = options;
  if (typeof mask !== "string" || [...mask].length > 1) {
    throw invalid(
      typeof mask === "string" ? RangeError : TypeError,
      "mask",
      mask,
      "one character",
    );
  }
  // Such a terminal, as in Emacs's shell, would show control sequences as text.
  const isDumb = getVariable("TERM") === "dumb";
  const reader = Reader.open(checked, {
    action: ACTION,
    edit: hideTyping,
    // A paste is read to its end, so that its other lines never reach the shell.
    switches: switchesFor({ paste: !isDumb }),
    readAhead: "never",
    beforeClose({ lease: { saved, terminal }, io }): void {
      const addsReturn = saved.oflag & C.OPOST &&
        saved.oflag & C.ONLCR;
      if (terminal.isOpen && !terminal.awaitsRetake) {
        writeText(io, addsReturn ? "\n" : "\r\n");
      }
    },
  });
  if (!reader) return await afterHangUp(checked.timeout);
  try {
    const line = new PromptLine(reader.io, prompt, mask, !isDumb);
    return await readLine(reader, line);
  } finally {
    reader.close();
  }
}
