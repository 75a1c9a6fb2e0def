// Reads a password. The whole line is one read, so that no other reader can take a part of it.

import type { KeyEvent } from "../keys/events.ts";
import type { Parser } from "../keys/parser.ts";
import { invalid } from "../util/check.ts";
import { codedError } from "../util/coded_error.ts";
import { afterHangUp } from "./hang_up.ts";
import { LineEditor, type Request } from "./line_editor.ts";
import { dropLineFeed, isLateLineFeed } from "./line_ends.ts";
import { checkReadOptions, type Given } from "./options.ts";
import { PromptLine } from "./prompt_line.ts";
import { Reader, ROOM_CHECK_MILLISECONDS, type Schedule } from "./reader.ts";
import { switchesFor } from "./reports.ts";
import { takeKey } from "./single_key.ts";
import type { Source } from "./source.ts";

const ACTION = "read a password";

/** A key that interrupts the reading of the line. */
type Ending = Exclude<Request, "paste">;

class Password {
  readonly #reader: Reader;
  readonly #line: PromptLine;
  readonly #editor: LineEditor;
  readonly #timeout: number;
  readonly #schedule: Schedule;
  /** Whether a line that comes all at once must have been pasted, and not typed ahead. */
  readonly #mayBePasted: boolean;
  /** A prompt is lost when the job is stopped, since the shell then writes over it. */
  #prompt: "not shown" | "shown" | "lost" = "not shown";
  /** The key that has interrupted the read, until the read goes on. */
  #ending: Ending | undefined;

  constructor(reader: Reader, line: PromptLine, timeout: number) {
    const { connection, inbox } = reader;
    this.#reader = reader;
    this.#line = line;
    this.#editor = new LineEditor((byte) => connection.specialKeyOf(byte));
    this.#timeout = timeout;
    this.#schedule = reader.newSchedule();
    this.#mayBePasted = inbox.skipsLineFeed || inbox.parser.isInWholePaste ||
      connection.queued() === 0;
    reader.beforeClose = () => this.#leave();
    connection.onResume(() => {
      if (this.#prompt === "shown") this.#prompt = "lost";
      reader.wake();
    });
  }

  /** Some terminals leave Ctrl+V to the program. A pasted one must not paste again. */
  #paste(parser: Parser): void {
    if (parser.isInWholePaste) return;
    const text = this.#reader.connection.textForCtrlV?.().replaceAll(
      "\x16",
      "",
    );
    if (text) parser.insertPaste(new TextEncoder().encode(text));
  }

  /** Edits the line with the keys that have been read, up to one that ends or interrupts it. */
  #edit(parser: Parser): Ending | undefined {
    const reader = this.#reader;
    // A paste is read to its end first, so that its other lines never reach the shell.
    for (let event; (event = takeKey(parser, "as keys once whole"));) {
      this.#schedule.endsAt = reader.newSchedule().endsAt;
      if (isLateLineFeed(reader)) continue;
      const { bytes } = event as KeyEvent & { bytes: Uint8Array };
      const isInvalid = parser.wasInvalid;
      const request = this.#editor.press({ event, bytes, isInvalid });
      if (request === "paste") this.#paste(parser);
      else if (request) return request;
    }
    return undefined;
  }

  /** Brings the prompt and the masks up to date, unless the terminal takes no output now. */
  #show(): void {
    const { source, connection } = this.#reader;
    const { length } = this.#editor;
    this.#schedule.looksAt = Infinity;
    if (this.#prompt === "shown" && this.#line.hasMasksFor(length)) return;
    if (!connection.hasRoom()) {
      this.#schedule.looksAt = source.now() + ROOM_CHECK_MILLISECONDS;
      return;
    }
    if (this.#prompt !== "shown") {
      if (connection.isEchoing()) {
        throw source.failure(ACTION, "EINVAL", "echo could not be turned off");
      }
      this.#line.draw(this.#prompt === "lost" ? "\r" : "");
      this.#prompt = "shown";
    }
    this.#line.setMaskCount(length);
  }

  #checkLength(parser: Parser): void {
    const { longestPassword = Infinity } = this.#reader.source;
    if (this.#editor.length + parser.size <= longestPassword) return;
    const reason = `it is longer than ${longestPassword} characters`;
    throw codedError(ACTION, "EMSGSIZE", reason);
  }

  /** The reader calls this only while the terminal is ours. */
  readonly #take = (parser: Parser): Ending | undefined => {
    if (this.#prompt !== "shown") this.#show();
    this.#ending = this.#edit(parser);
    if (!this.#ending) this.#checkLength(parser);
    this.#show();
    if (this.#ending === "enter") {
      dropLineFeed(this.#reader, this.#editor.length > 0 && this.#mayBePasted);
    }
    if (parser.isInPaste) {
      // A paste gives no key before its end, so each of its bytes renews the timeout.
      const stallsUntil = this.#reader.inbox.lastByteAt + this.#timeout;
      this.#schedule.endsAt = Math.max(this.#schedule.endsAt, stallsUntil);
    }
    return this.#ending;
  };

  /** After a timeout or an abort, the rest of the line must not reach the next reader. */
  #dropRestOfLine(isOurs: boolean): void {
    const reader = this.#reader;
    if (isOurs && reader.takeQueued((parser) => this.#edit(parser))) return;
    reader.inbox.replies.flush();
    reader.inbox.parser.dropUnfinished();
  }

  #leave(): void {
    if (this.#prompt === "not shown" && this.#editor.length === 0) return;
    const { connection } = this.#reader;
    const isOurs = connection.access() === "ours";
    if (!this.#ending) this.#dropRestOfLine(isOurs);
    if (isOurs && this.#prompt !== "not shown") {
      connection.write(connection.newline);
    }
  }

  get #text(): string {
    const { text } = this.#editor;
    if (text !== undefined) return text;
    const reason =
      "it is not valid UTF-8, so the terminal may use another encoding";
    throw this.#reader.source.failure(ACTION, "EILSEQ", reason);
  }

  async read(): Promise<string | null> {
    const reader = this.#reader;
    for (;;) {
      const ending = await reader.read(this.#take, this.#schedule);
      if (ending === "enter") return this.#text;
      if (ending === null || ending === "cancel") return null;
      const handling = reader.connection.raise(ending);
      if (handling) await handling;
      if (handling && ending !== "SIGTSTP") return null;
      this.#ending = undefined;
      this.#schedule.endsAt = reader.newSchedule().endsAt;
    }
  }
}

function checkMask(mask: unknown = ""): string {
  if (typeof mask === "string" && [...mask].length <= 1) return mask;
  const kind = typeof mask === "string" ? RangeError : TypeError;
  throw invalid(kind, "mask", mask, "one character");
}

export async function readPasswordFrom(
  source: Source,
  prompt: unknown,
  options: Given & { mask?: string },
): Promise<string | null> {
  if (typeof prompt !== "string") {
    throw invalid(TypeError, "prompt", prompt, "a string");
  }
  const checked = checkReadOptions(source, options, ["mask"]);
  const mask = checkMask(options.mask);
  // Such a terminal, as in Emacs's shell, would show control sequences as text.
  const isDumb = source.variable("TERM") === "dumb";
  const reader = Reader.open(source, { ...checked, bytes: true }, {
    action: ACTION,
    purpose: "password",
    switches: switchesFor({ paste: !isDumb }),
    readAhead: "never",
  });
  if (!reader) return await afterHangUp(source, checked.timeout);
  try {
    const line = new PromptLine(reader.connection, prompt, mask, !isDumb);
    return await new Password(reader, line, checked.timeout).read();
  } finally {
    reader.close();
  }
}
