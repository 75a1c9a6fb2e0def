// Turns a terminal's bytes into events. What an event is depends only on the bytes
// from its start, never on how they arrived.

import { ALT, asciiKey, characterKey, CTRL, keyEvent } from "./characters.ts";
import type { InputEvent } from "./events.ts";
import { InputQueue, type Pending } from "./input_queue.ts";
import { decodePastedKeys, type Dialect } from "./kitty_keys.ts";
import {
  APC,
  CSI,
  DCS,
  DOUBLE_BRACKET,
  isString,
  OLD_MOUSE,
  OSC,
  SS3,
} from "../ansi/scanner.ts";
import { eventOf, keyOfTerminal } from "./sequences.ts";

const MAX_SEQUENCE = 64 * 1024;
/** At most "1;16" lies before the final byte. */
const MAX_SS3 = 7;
const SHORTEST_SEQUENCE = 3;
const ROOM_FOR_EVENTS = 8192;
const MAX_PASTE = 16 * 1024 * 1024;

const BS = 0x08;
const LF = 0x0a;
const CR = 0x0d;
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

/**
 * Decodes on demand, so that whatever one reader leaves is still bytes for the
 * next. The methods that take `at` give `undefined` for "more bytes needed", and
 * otherwise note in `#next` where the event ends.
 */
export class Parser extends InputQueue implements Dialect {
  detail = false;
  hasExtendedKeys = false;
  /** Whether each event gets `bytes`: what the terminal sent for it. */
  keepsBytes = false;
  /** The terminal turns CR into LF and LF into CR, so Enter arrives as LF. */
  swapsReturns = false;
  /** Gives TERM. It is asked only about the few sequences that terminals disagree on. */
  terminalName: (() => string | undefined) | undefined;
  /** The last byte of the event last given. */
  lastByte = -1;
  /** Whether the event last given was a U+FFFD in place of bytes that are not UTF-8. */
  wasInvalid = false;
  #next = 0;
  #inPaste = false;
  /** Whether the last thing taken was the marker that starts a paste. */
  #isAfterPasteStart = false;
  /** How many of the waiting bytes are the text of a paste whose markers have been removed. */
  #unmarked = 0;
  /** How many waiting bytes had timed out before the rest came. */
  #stale = 0;
  /** What must be dropped when the rest of it comes, since it began as a secret. */
  #unwanted: "nothing" | "event" | "paste" = "nothing";

  constructor() {
    super(MAX_SEQUENCE);
  }

  override get pending(): Pending {
    if (this.#inPaste) return "paste";
    if (this.#unwanted === "paste" && this.size > 0) return "sequence";
    const mayBeKeys =
      this.#stale > 0 && this.#stale <= 2 && !this.isInLongSequence ||
      this.size > 2 && this.#keyOfTerminal(this.start);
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
    const event = this.#sequence(start + escapeCount - 1);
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
      const event = this.#decode(start);
      if (!event) return false;
      const opensPaste = this.#holds(start, this.#next, PASTE_START);
      this.#stale = 0;
      this.consume(this.#next - start);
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
        : this.#decode(start);
      if (!event) return undefined;
      const isUnknown = event.type === "unknown";
      if (this.#stale > 0 && this.#partsStaleBytes(isUnknown)) continue;
      const opensPaste = pastes !== "as keys" && isUnknown &&
        this.#unmarked === 0 && this.#holds(start, this.#next, PASTE_START);
      this.lastByte = this.bytes[this.#next - 1];
      if (this.keepsBytes) this.#addBytes(event, start);
      this.#isAfterPasteStart = opensPaste;
      this.consume(this.#next - start, isUnknown && !this.scanner.isIdle);
      if (!opensPaste) return event;
      this.#inPaste = true;
    }
    return undefined;
  }

  #addBytes(event: InputEvent, start: number): void {
    const hasMarker = event.type === "paste" && this.#isAfterPasteStart;
    const marker = new TextEncoder().encode(hasMarker ? PASTE_START : "");
    const bytes = new Uint8Array(marker.length + this.#next - start);
    bytes.set(marker);
    bytes.set(this.bytes.subarray(start, this.#next), marker.length);
    Object.assign(event, { bytes });
  }

  #decode(at: number): InputEvent | undefined {
    return this.bytes[at] === ESC ? this.#escape(at) : this.#character(at, 0);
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
        count = this.#takeAscii(events, count);
      }
      if (!(event = this.next("as one event"))) break;
    }
    events.length = count;
    return events;
  }

  /** Most input is runs of single-byte keys, which need none of the above. Gives the new count. */
  #takeAscii(events: InputEvent[], count: number): number {
    const { bytes, start, end } = this;
    let i = start;
    for (let byte; i < end && (byte = bytes[i]) < 0x80 && byte !== ESC; i++) {
      events[count++] = byte >= 0x20 && byte < 0x7f
        ? asciiKey(byte)
        : this.#key(byte, 0);
    }
    if (i > start) this.consume(i - start);
    return count;
  }

  #key(code: number, modifiers: number): InputEvent {
    if (code < 0x20 && this.detail) {
      if (code === BS) return keyEvent("h", modifiers | CTRL);
      if (code === (this.swapsReturns ? CR : LF)) {
        return keyEvent("j", modifiers | CTRL);
      }
    }
    return characterKey(code, modifiers);
  }

  #holds(at: number, end: number, marker: string): boolean {
    if (end - at < MARKER_LENGTH) return false;
    for (let i = 0; i < MARKER_LENGTH; i++) {
      if (this.bytes[at + i] !== marker.charCodeAt(i)) return false;
    }
    return true;
  }

  #ending<T extends InputEvent>(next: number, event: T): T {
    this.#next = next;
    return event;
  }

  #unknown(at: number, next: number): InputEvent {
    return this.#ending(next, {
      type: "unknown",
      bytes: this.bytes.slice(at, next),
    });
  }

  #altKey(at: number): InputEvent {
    return this.#ending(at + 2, characterKey(this.bytes[at + 1], ALT));
  }

  #character(at: number, modifiers: number): InputEvent | undefined {
    const { scanner } = this;
    const next = scanner.character(this.bytes, at, this.limit, this.sealed > 0);
    if (next < 0) return undefined;
    this.wasInvalid = !scanner.isValidCharacter;
    return this.#ending(next, this.#key(scanner.codePoint, modifiers));
  }

  #escape(at: number): InputEvent | undefined {
    if (at + 1 === this.limit) {
      return this.sealed > 0 ? this.#character(at, 0) : undefined;
    }
    switch (this.bytes[at + 1]) {
      case CSI:
      case SS3:
      case OSC:
      case DCS:
        return this.#sequence(at);
      case APC:
        // Alt+_ is a common key, which should not wait for the end of a string.
        return this.looksTyped(at) ? this.#altKey(at) : this.#sequence(at);
      case ESC:
        return this.#doubleEscape(at);
      default:
        return this.#character(at + 1, ALT);
    }
  }

  /** rxvt, PuTTY and the macOS terminals send Alt as ESC before a sequence. */
  #doubleEscape(at: number): InputEvent | undefined {
    if (at + 2 === this.limit) {
      return this.sealed > 0 ? this.#altKey(at) : undefined;
    }
    const kind = this.bytes[at + 2];
    if (kind === CSI || kind === SS3) {
      const event = this.#sequence(at + 1);
      if (!event) return undefined;
      if (event.type === "key" && !event.altKey) {
        return { ...event, altKey: true, text: "" };
      }
    } else if (kind === APC) {
      if (at + 3 === this.limit && this.sealed === 0) return undefined;
      const isTyped = at + 3 === this.limit || this.looksTyped(at + 1);
      if (isTyped) return this.#altKey(at);
    } else if (kind !== ESC && kind !== OSC && kind !== DCS) {
      return this.#altKey(at);
    }
    return this.#character(at, 0);
  }

  #keyOfTerminal(at: number): ReturnType<typeof keyOfTerminal> {
    return this.terminalName &&
      keyOfTerminal(this.bytes.subarray(at, this.limit), this.terminalName);
  }

  #sequence(at: number): InputEvent | undefined {
    const next = this.cut(at);
    const { scanner, scanner: { kind } } = this;
    if (kind === SS3 && (next < 0 ? this.limit + 1 : next) - at > MAX_SS3) {
      return this.#altKey(at);
    }
    if (next < 0) return undefined;
    // st's Ctrl+Delete is the start of an old mouse report, which wins if it is whole.
    const own = !(kind === OLD_MOUSE && scanner.isWhole) &&
      this.#keyOfTerminal(at);
    if (own) return this.#ending(at + own.length, own.event);
    const event = scanner.isWhole && eventOf(scanner, next - at, this);
    if (event) return this.#ending(next, event);
    if (kind === SS3) return this.#altKey(at);
    if (scanner.isWhole || !scanner.isIdle) return this.#unknown(at, next);
    // It broke off. Bytes that may have been typed are decoded again, as keys.
    if (next === at + 2 || isString(kind)) return this.#altKey(at);
    const hasTail = kind === OLD_MOUSE || kind === DOUBLE_BRACKET;
    return this.#unknown(at, hasTail ? at + 3 : next);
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
    return this.#ending(next, { type: "paste", text });
  }
}
