// Edits a password's line, as the terminal's own editor would. That one stops at 4,095 bytes.

import { byteOf } from "../keys/characters.ts";
import type { KeyEvent } from "../keys/events.ts";
import { isSignal } from "./single_key.ts";
import type { KeySignal, SpecialKey } from "./source.ts";

/** A key, with what the terminal sent for it. */
export interface TypedKey {
  readonly event: KeyEvent;
  readonly bytes: Uint8Array;
  /** Whether the bytes are not UTF-8. */
  readonly isInvalid: boolean;
}

/** What a key asks of the editor's caller. */
export type Request = "enter" | "cancel" | "paste" | KeySignal;

/** Stands in the line for bytes that are not UTF-8. It is two characters, unlike any other item. */
const INVALID = "??";

const [TAB, LF, CR, CTRL_V] = [0x09, 0x0a, 0x0d, 0x16];

/** Returns what a key adds to a password. */
function textOf({ event }: TypedKey): string {
  if (byteOf(event) === TAB) return "\t";
  // Other readers take these for control characters, but no key sends one.
  const isC1 = /^[\x80-\x9f]$/.test(event.key) && !event.altKey;
  return isC1 ? event.key : event.text;
}

/** Returns what a key adds after the quote key: what a plain terminal sends for it. */
function quotedTextOf({ event, bytes }: TypedKey): string {
  // The terminal may have turned the CR of Enter into LF, or encoded the key for a protocol.
  const isAsSent = bytes.length === 1 && event.key !== "Enter";
  const byte = isAsSent ? bytes[0] : byteOf(event);
  if (byte >= 0) return String.fromCharCode(byte);
  return event.text || new TextDecoder().decode(bytes);
}

export class LineEditor {
  readonly #specialKeyOf: (byte: number) => SpecialKey | undefined;
  /** One item for each character. */
  readonly #typed: string[] = [];
  #quotesNextKey = false;

  constructor(specialKeyOf: (byte: number) => SpecialKey | undefined) {
    this.#specialKeyOf = specialKeyOf;
  }

  /** How many characters the line has. */
  get length(): number {
    return this.#typed.length;
  }

  /** It is `undefined` if the line is not UTF-8. With U+FFFD, different passwords would be equal. */
  get text(): string | undefined {
    return this.#typed.includes(INVALID) ? undefined : this.#typed.join("");
  }

  #eraseWord(): void {
    const typed = this.#typed;
    while (typed.at(-1)?.trim() === "") typed.pop();
    while (typed.at(-1)?.trim()) typed.pop();
  }

  press(key: TypedKey): Request | undefined {
    const typed = this.#typed;
    const isQuoted = this.#quotesNextKey;
    this.#quotesNextKey = false;
    if (key.isInvalid) return void typed.push(INVALID);
    if (isQuoted) return void typed.push(...quotedTextOf(key));

    // With extended keys, LF and CR may arrive as Ctrl+j and Ctrl+m.
    const byte = byteOf(key.event);
    if (key.event.key === "Enter" || byte === LF || byte === CR) return "enter";
    const special = this.#specialKeyOf(byte);
    if (isSignal(special)) return special;
    if (special === "end of file") {
      return typed.length === 0 ? "cancel" : undefined;
    }
    if (special === "erase line") typed.length = 0;
    else if (special === "erase" || key.event.key === "Backspace") typed.pop();
    else if (special === "erase word") this.#eraseWord();
    else if (special === "quote") this.#quotesNextKey = true;
    else if (byte === CTRL_V) return "paste";
    else typed.push(...textOf(key));
    return undefined;
  }
}
