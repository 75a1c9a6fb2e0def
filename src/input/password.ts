import { type Attributes, setBits } from "../../ffi/os/termios_struct.ts";
import { C, host } from "../../ffi/os/platform.ts";
import { isReady } from "../../ffi/libc/poll.ts";
import { queuedInput } from "../../ffi/libc/tty.ts";
import { invalid } from "../util/check.ts";
import { writeText } from "../io/write.ts";
import { onResume } from "../guard/job_control.ts";
import type { KeyEvent } from "../keys/events.ts";
import { byteOf } from "../keys/characters.ts";
import { checkReadOptions, type PasswordOptions } from "../reader/options.ts";
import { Reader } from "../reader/reader.ts";
import { takeKey } from "./read_functions.ts";
import { isSpecial, raiseFromKey, signalOf } from "./signal_keys.ts";

/** The line is edited here, since the kernel's own editor stops at 4,095 bytes. */
function hideTyping(attributes: Attributes): void {
  setBits(attributes, "lflag", C.ECHO | C.ECHONL | C.ISIG | C.IEXTEN, 0);
}

function applyKey(typed: string[], event: KeyEvent, user: Attributes): void {
  if (isSpecial(event, user, C.VKILL)) typed.length = 0;
  else if (event.key === "Backspace" || isSpecial(event, user, C.VERASE)) {
    typed.pop();
  } else if (isSpecial(event, user, C.VWERASE)) {
    while (typed.at(-1)?.trim() === "") typed.pop();
    while (typed.at(-1)?.trim()) typed.pop();
  } else if (byteOf(event) === 0x09) typed.push("\t");
  else typed.push(...event.text);
}

const [LF, CR] = [0x0a, 0x0d];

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

async function readLine(
  reader: Reader,
  prompt: string,
  mask: string,
): Promise<string | null> {
  const { lease, io } = reader;
  const user = lease.saved;
  const typed: string[] = [];
  const followsPaste = reader.inbox.unwanted !== undefined;
  const wasTypedAhead = isReady(io.fd, false, 0);
  // Linux keeps an end of file that was typed ahead in canonical mode as a NUL.
  let nulIsEof = (user.lflag & C.ICANON) !== 0 && wasTypedAhead;
  const redraw = (): void => {
    if (lease.hasLayer) {
      writeText(io, `\r${prompt}${mask.repeat(typed.length)}`);
    }
  };
  const resuming = host.isWorker ? undefined : onResume(redraw);
  try {
    writeText(io, prompt);
    for (let event; (event = await reader.read(takeKey)); nulIsEof = false) {
      if (isLateLinefeed(reader)) continue;
      if (event.key === "Enter") {
        dropLinefeed(
          reader,
          typed.length > 0 && (followsPaste || !wasTypedAhead),
        );
        return typed.join("");
      }
      const signal = signalOf(event, lease);
      if (signal) {
        const handling = raiseFromKey(signal, lease);
        await handling;
        if (handling && signal !== "SIGTSTP") return null;
      } else if (
        isSpecial(event, user, C.VEOF) || nulIsEof && byteOf(event) === 0
      ) {
        if (typed.length === 0) return null;
      } else {
        const before = typed.length;
        applyKey(typed, event, user);
        const added = typed.length - before;
        if (mask) {
          writeText(
            io,
            added > 0 ? mask.repeat(added) : "\b \b".repeat(-added),
          );
        }
      }
    }
    return null;
  } finally {
    resuming?.close();
  }
}

/**
 * Shows `prompt` on the terminal and reads a line without showing it, wherever
 * stdin and stdout lead. Ctrl-C restores the terminal and ends the process by
 * SIGINT, even in raw mode.
 *
 * @returns The line, or `null` on Ctrl-D, hang-up, timeout, or a Ctrl-C that the
 * program handles.
 *
 * @example
 * ```ts
 * import { readPassword } from "@ttykit/termios";
 *
 * const token = await readPassword("Token: ", { mask: "*" });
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
  const reader = Reader.open(checked, {
    action: "read a password",
    edit: hideTyping,
    beforeClose({ lease: { saved, terminal }, io }): void {
      const addsReturn = saved.oflag & C.OPOST &&
        saved.oflag & C.ONLCR;
      if (terminal.isOpen && !terminal.awaitsRetake) {
        writeText(io, addsReturn ? "\n" : "\r\n");
      }
    },
  });
  if (!reader) return null;
  try {
    return await readLine(reader, prompt, mask);
  } finally {
    reader.close();
  }
}
