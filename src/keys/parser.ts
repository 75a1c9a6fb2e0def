// Turns a terminal's bytes into events. What an event is depends only on the bytes from its start,
// never on how they arrived. This adds pastes, and bytes that came late, to key_parser.ts.

import { CSI, isString, SS3 } from "../ansi/scanner.ts";
import { asciiKey } from "./characters.ts";
import type { InputEvent } from "./events.ts";
import type { Pending } from "./input_queue.ts";
import { KeyParser } from "./key_parser.ts";
import { decodePastedKeys } from "./kitty_keys.ts";

const SHORTEST_SEQUENCE = 3;
const ROOM_FOR_EVENTS = 8192;
const MAX_PASTE = 16 * 1024 * 1024;

const ESC = 0x1b;

const PASTE_START = "\x1b[200~";
const PASTE_END = "\x1b[201~";
const MARKER_LENGTH = 6;

/**
 * What to do with a bracketed paste. With `"as keys once whole"`, no key of it is given before its
 * end has been read. So a reader that stops early leaves none of it with the terminal.
 */
export type PasteHandling = "as one event" | "as keys" | "as keys once whole";

let utf8: InstanceType<typeof TextDecoder> | undefined;

/** Decodes on demand, so that whatever one reader leaves is still bytes for the next. */
export class Parser extends KeyParser {
  /** Whether each event gets `bytes`: what the terminal sent for it. */
  keepsBytes = false;
  /** The last byte of the event last given. */
  lastByte = -1;
  #inPaste = false;
  /** Whether the last thing taken was the marker that starts a paste. */
  #isAfterPasteStart = false;
  /** How many of the waiting bytes are the text of a paste whose markers have been removed. */
  #unmarked = 0;
  /** How many waiting bytes had timed out before the rest came. */
  #stale = 0;
  /** What must be dropped when the rest of it comes, since it began as a secret. */
  #unwanted: "nothing" | "event" | "paste" = "nothing";

  override get pending(): Pending {
    if (this.#inPaste) return "paste";
    if (this.#unwanted === "paste" && this.size > 0) return "sequence";
    const mayBeKeys =
      this.#stale > 0 && this.#stale <= 2 && !this.isInLongSequence ||
      this.size > 2 && this.keyOfTerminal(this.start);
    return mayBeKeys ? "escape" : super.pending;
  }

  /** Whether a new parser would do as well as this one. */
  get isEmpty(): boolean {
    return this.pending === "nothing" && this.#unwanted === "nothing";
  }

  /** Whether a paste has begun, and its end has not been taken. */
  get isInPaste(): boolean {
    return this.#inPaste;
  }

  /** Whether the last waiting byte is an ESC that may be the Escape key. */
  get endsWithEscape(): boolean {
    return this.size > 0 && this.bytes[this.end - 1] === ESC &&
      !this.#inPaste && this.#unwanted !== "paste" && !this.isInString;
  }

  /** Whether the waiting bytes start with the rest of a paste that has been read to its end. */
  get isInWholePaste(): boolean {
    return this.#unmarked > 0;
  }

  /**
   * Tells that the first `count` waiting bytes had timed out, with nobody reading, before
   * the rest came. That may have been at once or long after. Only the start of a key's
   * sequence, or a control string that then reaches its end, suggests the former.
   */
  noteStale(count: number): void {
    const { bytes, start, size } = this;
    if (this.isDropping || this.#stale > 0 || size < count) return;
    const kind = bytes[start] === ESC && size > 1 ? bytes[start + 1] : 0;
    if (isString(kind)) this.#stale = count;
    else if (!this.#continuesSequence(count)) this.seal(size - count);
  }

  /** Whether the first `count` waiting bytes and the next start a sequence that terminals send. */
  #continuesSequence(count: number): boolean {
    const { bytes, start } = this;
    const escapeCount = count > 1 && bytes[start + 1] === ESC ? 2 : 1;
    const kind = this.size > count ? bytes[start + escapeCount] : 0;
    if (kind !== CSI && kind !== SS3) return false;
    const event = this.sequence(start + escapeCount - 1);
    this.consume(0);
    return event?.type !== "unknown" || event.bytes.length > SHORTEST_SEQUENCE;
  }

  override add(chunk: Uint8Array, count: number = chunk.length): void {
    super.add(chunk, count);
    // What follows such a paste must be seen as keys, even while nobody takes any.
    if (this.#unwanted === "paste") this.#dropUnwanted();
  }

  override seal(except = 0): void {
    super.seal(except);
    if (this.size === 0) this.#inPaste = false;
  }

  protected override consume(count: number, dropsRest = false): void {
    if (this.#unmarked > 0) {
      this.#unmarked = Math.max(this.#unmarked - count, 0);
    }
    super.consume(count, dropsRest);
  }

  override takeBytes(): Uint8Array {
    if (!this.#dropUnwanted()) return new Uint8Array(0);
    this.#inPaste = false;
    this.#stale = 0;
    return super.takeBytes();
  }

  /** Drops the waiting bytes. */
  discard(): void {
    this.#inPaste = false;
    this.#stale = 0;
    if (this.#unwanted === "event") this.#unwanted = "nothing";
    this.consume(this.size);
  }

  /** Call it when nothing more can be taken. The event or paste that has begun is never given. */
  dropUnfinished(): void {
    if (!this.#inPaste) {
      if (this.size > 0 && this.#unwanted === "nothing") {
        this.#unwanted = "event";
      }
      return;
    }
    this.#inPaste = false;
    this.#unwanted = "paste";
    // Only the start of the end marker is kept.
    const waiting = this.bytes.subarray(this.start, this.end);
    const tail = waiting.subarray(waiting.lastIndexOf(ESC));
    const isMarker = tail.every((byte, i) => byte === PASTE_END.charCodeAt(i));
    this.consume(this.size - (isMarker ? tail.length : 0));
  }

  /** Returns whether all that is unwanted has gone. */
  #dropUnwanted(): boolean {
    if (this.#unwanted === "event") {
      const { start } = this;
      const event = this.decode(start);
      if (!event) return false;
      const opensPaste = this.#holds(start, this.eventEnd, PASTE_START);
      this.#stale = 0;
      this.consume(this.eventEnd - start);
      this.#unwanted = opensPaste ? "paste" : "nothing";
    }
    if (this.#unwanted !== "paste") return true;
    // Another program may have read the end marker. What follows is then typing after all, which
    // shows as a silence with no marker.
    const marker = this.#findPasteEnd(this.limit);
    if (marker < 0 && this.sealed === 0) return false;
    this.consume(marker < 0 ? 0 : marker + MARKER_LENGTH - this.start);
    this.#unwanted = "nothing";
    return true;
  }

  /** Puts `text` before the waiting bytes, as a paste that has been read to its end. */
  insertPaste(text: Uint8Array): void {
    const waiting = this.takeBytes();
    this.add(text);
    this.sealed = this.#unmarked = text.length;
    this.add(waiting);
  }

  /** Drops the next byte if it is `byte`, and says whether it was. */
  skip(byte: number): boolean {
    const isNext = this.size > 0 && this.bytes[this.start] === byte;
    if (isNext) this.consume(1);
    return isNext;
  }

  /** The next whole event. */
  next(pastes: PasteHandling): InputEvent | undefined {
    if (this.#inPaste && pastes === "as keys") {
      this.#inPaste = false;
      this.searched = 0;
    }
    if (this.isDropping && !this.dropRest()) return undefined;
    if (this.#unwanted !== "nothing" && !this.#dropUnwanted()) return undefined;
    while (this.start < this.end) {
      if (this.#inPaste && pastes === "as keys once whole") {
        if (!this.#unmarkPaste()) return undefined;
        continue;
      }
      const { start } = this;
      this.wasInvalid = false;
      const event = this.#unmarked > 0 && pastes === "as one event"
        ? this.#pasted(start + this.#unmarked, start + this.#unmarked)
        : this.#inPaste
        ? this.#paste()
        : this.decode(start);
      if (!event) return undefined;
      const isUnknown = event.type === "unknown";
      if (this.#stale > 0 && this.#partsStaleBytes(isUnknown)) continue;
      const opensPaste = pastes !== "as keys" && isUnknown &&
        this.#unmarked === 0 && this.#holds(start, this.eventEnd, PASTE_START);
      this.lastByte = this.bytes[this.eventEnd - 1];
      if (this.keepsBytes) this.#addBytes(event, start);
      this.#isAfterPasteStart = opensPaste;
      this.consume(this.eventEnd - start, isUnknown && !this.scanner.isIdle);
      if (!opensPaste) return event;
      this.#inPaste = true;
    }
    return undefined;
  }

  #addBytes(event: InputEvent, start: number): void {
    const hasMarker = event.type === "paste" && this.#isAfterPasteStart;
    const marker = new TextEncoder().encode(hasMarker ? PASTE_START : "");
    const bytes = new Uint8Array(marker.length + this.eventEnd - start);
    bytes.set(marker);
    bytes.set(this.bytes.subarray(start, this.eventEnd), marker.length);
    Object.assign(event, { bytes });
  }

  /**
   * The stale bytes began a control string. If that has not reached its end, they were keys: this
   * seals them, and returns true.
   */
  #partsStaleBytes(isUnknown: boolean): boolean {
    const isReal = isUnknown && (this.scanner.isWhole || !this.scanner.isIdle);
    if (!isReal) this.seal(this.size - this.#stale);
    this.#stale = 0;
    return !isReal;
  }

  /** Every whole event. */
  all(): InputEvent[] {
    // Growing the list would take longer than decoding. No event is shorter than a byte.
    const isInText = this.#inPaste || this.isInLongSequence;
    const events = new Array<InputEvent>(
      isInText ? 0 : Math.min(this.size, ROOM_FOR_EVENTS),
    );
    let count = 0;
    for (let event;; events[count++] = event) {
      if (!this.#inPaste && !this.isDropping && !this.keepsBytes) {
        count = this.#takeCharacters(events, count);
      }
      if (!(event = this.next("as one event"))) break;
    }
    events.length = count;
    return events;
  }

  /** Most input is runs of characters, which need none of the above. Returns the new count. */
  #takeCharacters(events: InputEvent[], count: number): number {
    const { bytes, start, limit } = this;
    let at = start;
    while (at < limit && bytes[at] !== ESC) {
      const byte = bytes[at];
      if (byte < 0x80) {
        const isPrintable = byte >= 0x20 && byte < 0x7f;
        events[count++] = isPrintable ? asciiKey(byte) : this.plainKey(byte, 0);
        at++;
        continue;
      }
      const event = this.decode(at);
      if (!event) break;
      events[count++] = event;
      at = this.eventEnd;
    }
    if (at > start) this.consume(at - start);
    return count;
  }

  #holds(at: number, end: number, marker: string): boolean {
    if (end - at < MARKER_LENGTH) return false;
    for (let i = 0; i < MARKER_LENGTH; i++) {
      if (this.bytes[at + i] !== marker.charCodeAt(i)) return false;
    }
    return true;
  }

  /** Returns where the end marker of the paste is, before `end`, or -1. */
  #findPasteEnd(end: number): number {
    const window = this.bytes.subarray(0, end);
    for (
      let i = window.indexOf(ESC, this.start + this.searched);
      i >= 0;
      i = window.indexOf(ESC, i + 1)
    ) {
      if (this.#holds(i, end, PASTE_END)) return i;
    }
    this.searched = Math.max(end - this.start - MARKER_LENGTH + 1, 0);
    return -1;
  }

  #paste(): InputEvent | undefined {
    const { bytes, start } = this;
    const end = Math.min(this.limit, start + MAX_PASTE + MARKER_LENGTH);
    const marker = this.#findPasteEnd(end);
    if (marker >= 0) return this.#pasted(marker, marker + MARKER_LENGTH);
    if (end - start === MAX_PASTE + MARKER_LENGTH) {
      let cut = start + MAX_PASTE;
      for (let back = 0; back < 3 && (bytes[cut] & 0xc0) === 0x80; back++) {
        cut--;
      }
      return this.#pasted(cut, cut, true);
    }
    return this.sealed > 0 ? this.#pasted(end, end) : undefined;
  }

  /** If all of the paste has come, removes its end marker and returns true. */
  #unmarkPaste(): boolean {
    const { bytes, start, limit } = this;
    const marker = this.#findPasteEnd(limit);
    if (marker < 0 && this.sealed === 0) return false;
    this.#inPaste = false;
    if (marker >= 0) bytes.copyWithin(start + MARKER_LENGTH, start, marker);
    this.consume(marker >= 0 ? MARKER_LENGTH : 0);
    let length = (marker >= 0 ? marker : limit) - start;
    if (this.hasExtendedKeys) length = this.#restoreControls(length);
    this.#unmarked = length;
    // An ESC at the end of the text must not join a key that is typed after it.
    this.sealed = Math.max(this.sealed, this.#unmarked);
    return true;
  }

  /** Undoes tmux's encoding in the first `length` waiting bytes, and returns their new length. */
  #restoreControls(length: number): number {
    const sent = this.bytes.subarray(this.start, this.start + length);
    if (!sent.includes(ESC)) return length;
    // Each byte stands as one character, so that bytes which are not UTF-8 stay as they are.
    const text = decodePastedKeys(
      Array.from(sent, (byte) => String.fromCharCode(byte)).join(""),
    );
    const savedCount = length - text.length;
    sent.set(Uint8Array.from(text, (one) => one.charCodeAt(0)), savedCount);
    this.consume(savedCount);
    return text.length;
  }

  #pasted(end: number, next: number, continues = false): InputEvent {
    this.#inPaste = continues;
    utf8 ??= new TextDecoder("utf-8", { ignoreBOM: true });
    let text = utf8.decode(this.bytes.subarray(this.start, end));
    // The swap serves to tell two keys apart, and should not show in text.
    if (this.swapsReturns) text = text.replaceAll("\r", "\n");
    if (this.hasExtendedKeys) text = decodePastedKeys(text);
    return this.ending(next, { type: "paste", text });
  }
}
