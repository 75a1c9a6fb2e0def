// A program that ends on the alternate screen may just have said there why. Leaving that
// screen wipes the message, so it is picked out of the output, to be shown on the main one.

import { CSI, Scanner, type Sequence } from "../keys/scanner.ts";
import { isEntry, type Write } from "./drawing.ts";

/** The routine's record has room for this many characters of a message. */
const ROOM = 1000;
/** The exit code of a program that the user has ended with Ctrl-C. */
const INTERRUPTED = 130;

/** Whether it starts a new frame, by moving the cursor or erasing. */
function startsFrame(sequence: Sequence): boolean {
  const { kind, marks, final } = sequence;
  return kind === CSI &&
    (/^[ABE-HJKdf]$/.test(marks + String.fromCharCode(final)) ||
      isEntry(sequence));
}

/** The text of each write to `fd`, from the start of the last frame that has any. */
function textsOf(writes: readonly Write[], fd: number): string[] {
  const scanner = new Scanner("output");
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
  let texts: string[] = [];
  let isNewFrame = false;
  for (const { data } of writes.filter((write) => write.fd === fd)) {
    const bytes = typeof data === "string" ? encoder.encode(data) : data;
    texts.push("");
    scanner.scan(bytes, {
      on: (sequence) => void (isNewFrame ||= startsFrame(sequence)),
      onText(from, to): void {
        const text = decoder.decode(bytes.subarray(from, to), { stream: true });
        if (isNewFrame && text.trim()) [texts, isNewFrame] = [[""], false];
        texts[texts.length - 1] += text;
      },
    });
  }
  return texts;
}

/** The newest `texts` that fit. The last that is not blank counts, however long it is. */
function newest(texts: string[], room: number): string {
  let text = "";
  for (let i = texts.length - 1; i >= 0; i--) {
    if (text.trim() && texts[i].length + text.length > room) break;
    text = texts[i] + text;
  }
  return text;
}

/** The start of `text` as whole lines, which look the same in any mode. */
function asLines(text: string, room = ROOM): string {
  const lines = text.replace(/^\s*\n/, "").slice(0, room).trimEnd().split("\n");
  return lines
    // A carriage return has had the rest of the line drawn over its start.
    .map((line) => line.replace(/^.*\r(?=.)/, "").replace(/(?!\t)\p{Cc}/gu, ""))
    .join("\r\n") + "\r\n";
}

/** What to show of an uncaught error. */
export function errorWords(error: unknown): string {
  const text = error instanceof Error
    ? error.stack ?? error.message
    : Object(error) === error
    ? "An object was thrown"
    : String(error);
  return asLines(String(text));
}

/**
 * What to show of `writes` at an exit with `code`. Lines on stderr are meant to be read.
 * Those on stdout are mostly a frame, which must not litter the main screen, so they need a
 * sign of failure. Ink, for one, draws a component's error as a frame and exits with 0.
 */
export function lastWords(writes: readonly Write[], code: number): string {
  const [output, errors] = [1, 2].map((fd) => textsOf(writes, fd));
  const hasFailed = code !== 0 && code !== INTERRUPTED ||
    /error\b/i.test(newest(output, ROOM));
  const said = [hasFailed ? output : [], errors]
    .filter((texts) => /\S\s*\n/.test(newest(texts, ROOM)));
  const room = ROOM / said.length;
  return said.map((texts) => asLines(newest(texts, room), room)).join("");
}
