// Cuts a stream of bytes into events. What an event is depends only on the bytes
// from its start, never on how they arrived.

import { ByteQueue } from "./byte_queue.ts";
import type { InputEvent } from "./events.ts";
import { ALT, characterKey, CTRL, keyEvent } from "./characters.ts";
import { csiEvent, mouseEvent, ss3Event } from "./sequences.ts";

const MAX_SEQUENCE = 64 * 1024;
const MAX_PASTE = 16 * 1024 * 1024;

const BEL = 0x07;
const BS = 0x08;
const LF = 0x0a;
const CR = 0x0d;
const ESC = 0x1b;
const CSI = 0x5b; // [
const SS3 = 0x4f; // O
const OSC = 0x5d; // ]
const DCS = 0x50; // P
const APC = 0x5f; // _
const ST = 0x5c; // \
const REPLACEMENT = 0xfffd;

const PASTE_START = "\x1b[200~";
const PASTE_END = "\x1b[201~";
const MARKER_LENGTH = 6;

let utf8: InstanceType<typeof TextDecoder> | undefined;

/** What an incomplete event is waiting for. */
export type Pending = "nothing" | "escape" | "sequence" | "paste";

/**
 * Decodes on demand, so that whatever one reader leaves is still bytes for the
 * next. The methods that take `at` and `end` give `undefined` for "more bytes
 * needed", and otherwise note in `#next` where the event ends.
 */
export class Parser extends ByteQueue {
  /** Tell Ctrl+j and Ctrl+h from Enter and Backspace, and add what else is known. */
  detail = false;
  /** The terminal turns CR into LF and LF into CR, so Enter arrives as LF. */
  swapsReturns = false;
  /** The last byte of the event last given. */
  lastByte = -1;
  #next = 0;
  /** How many waiting bytes an unfinished search has already been through. */
  #searched = 0;
  /** How many waiting bytes are known to have no continuation. */
  #sealed = 0;
  #inPaste = false;

  /** Meaningful once {@linkcode next} has nothing to give. */
  get pending(): Pending {
    if (this.#inPaste) return "paste";
    if (this.size === 0) return "nothing";
    const { bytes, start } = this;
    // ESC and one more byte may be a whole Alt key; so may that after an ESC.
    const escapes = bytes[start] !== ESC
      ? 0
      : this.size > 1 && bytes[start + 1] === ESC
      ? 2
      : 1;
    const couldBeWhole = escapes > 0 && this.size <= escapes + 1 &&
      bytes[this.end - 1] < 0x80;
    return couldBeWhole || this.#looksTyped(start) ? "escape" : "sequence";
  }

  /**
   * Whether this is an OSC or DCS that starts as no terminal's reply does. Unless
   * it is completed, it is Alt+] or Alt+Shift+P and the keys typed after.
   */
  #looksTyped(at: number): boolean {
    const { bytes } = this;
    if (bytes[at] !== ESC || at + 2 >= this.end) return false;
    const first = bytes[at + 2];
    if (bytes[at + 1] === OSC) return first < 0x30 || first > 0x39;
    return bytes[at + 1] === DCS && (first <= 0x20 || first > 0x3f);
  }

  /** Declares that the waiting bytes, bar the last few, get no continuation. */
  seal(except = 0): void {
    this.#sealed = this.size - except;
    this.#searched = 0;
    if (this.size === 0) this.#inPaste = false;
  }

  /** Drops the next byte if it is `byte`, and says whether it was. */
  skip(byte: number): boolean {
    const isNext = this.size > 0 && this.bytes[this.start] === byte;
    if (isNext) this.#consume(1);
    return isNext;
  }

  /** Hands over the waiting bytes undecoded. */
  takeBytes(): Uint8Array {
    const bytes = this.bytes.slice(this.start, this.end);
    this.#consume(bytes.length);
    this.#inPaste = false;
    return bytes;
  }

  #consume(count: number): void {
    this.drop(count);
    this.#searched = 0;
    if (this.#sealed > 0) this.#sealed = Math.max(this.#sealed - count, 0);
  }

  /** The next whole event. Without `pastes`, pasted text comes as keys. */
  next(pastes: boolean): InputEvent | undefined {
    this.#inPaste &&= pastes;
    while (this.start < this.end) {
      const { start } = this;
      const end = this.#sealed > 0 ? start + this.#sealed : this.end;
      const event = this.#inPaste
        ? this.#paste(end)
        : this.bytes[start] === ESC
        ? this.#escape(start, end)
        : this.#character(start, end, 0);
      if (!event) return undefined;
      const opensPaste = pastes && event.type === "unknown" &&
        this.#holds(start, this.#next, PASTE_START);
      this.lastByte = this.bytes[this.#next - 1];
      this.#consume(this.#next - start);
      if (!opensPaste) return event;
      this.#inPaste = true;
    }
    return undefined;
  }

  /** Every whole event. */
  all(): InputEvent[] {
    const events: InputEvent[] = [];
    for (;;) {
      if (!this.#inPaste) this.#takeAscii(events);
      const event = this.next(true);
      if (!event) return events;
      events.push(event);
    }
  }

  /** Most input is runs of single-byte keys, which need none of the above. */
  #takeAscii(events: InputEvent[]): void {
    const { bytes, start, end } = this;
    let i = start;
    for (let byte; i < end && (byte = bytes[i]) < 0x80 && byte !== ESC; i++) {
      events.push(byte < 0x20 ? this.#byteKey(byte, 0) : characterKey(byte, 0));
    }
    if (i > start) this.#consume(i - start);
  }

  #byteKey(byte: number, modifiers: number): InputEvent {
    if (this.detail) {
      if (byte === BS) return keyEvent("h", modifiers | CTRL);
      if (byte === (this.swapsReturns ? CR : LF)) {
        return keyEvent("j", modifiers | CTRL);
      }
    }
    return characterKey(byte, modifiers);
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

  /** The sequence at `at` breaks off at `next`. Two bytes of it are an Alt key. */
  #broken(at: number, next: number): InputEvent {
    const isKeys = next === at + 2 ||
      next - at < MAX_SEQUENCE && this.#looksTyped(at);
    return isKeys ? this.#altKey(at) : this.#unknown(at, next);
  }

  #altKey(at: number): InputEvent {
    return this.#ending(at + 2, characterKey(this.bytes[at + 1], ALT));
  }

  /** The search through the sequence at `at` ran out of bytes at `reached`. */
  #unfinished(at: number, reached: number): InputEvent | undefined {
    if (this.#sealed > 0 || reached - at >= MAX_SEQUENCE) {
      return this.#broken(at, reached);
    }
    this.#searched = reached - this.start;
    return undefined;
  }

  /** UTF-8, with one U+FFFD for each invalid run, just as TextDecoder has it. */
  #character(
    at: number,
    end: number,
    modifiers: number,
  ): InputEvent | undefined {
    const lead = this.bytes[at];
    if (lead < 0x80) {
      return this.#ending(at + 1, this.#byteKey(lead, modifiers));
    }
    const length = lead < 0xc2 || lead > 0xf4
      ? 1
      : lead < 0xe0
      ? 2
      : lead < 0xf0
      ? 3
      : 4;
    let code = lead & 0x7f >> length;
    let lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    let highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    let i = at + 1;
    for (; i < at + length; i++, lowest = 0x80, highest = 0xbf) {
      if (i === end && this.#sealed === 0) return undefined;
      if (i === end || this.bytes[i] < lowest || this.bytes[i] > highest) break;
      code = code << 6 | this.bytes[i] & 0x3f;
    }
    return this.#ending(
      i,
      characterKey(
        length > 1 && i === at + length ? code : REPLACEMENT,
        modifiers,
      ),
    );
  }

  #escape(at: number, end: number): InputEvent | undefined {
    if (at + 1 === end) {
      return this.#sealed > 0 ? this.#character(at, end, 0) : undefined;
    }
    switch (this.bytes[at + 1]) {
      case CSI:
        return this.#csi(at, end);
      case SS3:
        return this.#ss3(at, end);
      case OSC:
      case DCS:
        return this.#string(at, end);
      case APC:
        // Alt+_ is a common key, and only kitty's graphics reply with an APC.
        return at + 2 === end || this.bytes[at + 2] === 0x47
          ? this.#string(at, end)
          : this.#altKey(at);
      case ESC:
        return this.#doubleEscape(at, end);
      default:
        return this.#character(at + 1, end, ALT);
    }
  }

  /** rxvt, PuTTY and the macOS terminals send Alt as ESC before a sequence. */
  #doubleEscape(at: number, end: number): InputEvent | undefined {
    if (at + 2 === end) return this.#unfinished(at, end);
    const introducer = this.bytes[at + 2];
    if (introducer === CSI || introducer === SS3) {
      const event = this.#escape(at + 1, end);
      if (!event) return undefined;
      if (event.type === "key" && !event.altKey) {
        return { ...event, altKey: true, text: "" };
      }
    } else if (introducer !== ESC && introducer !== OSC && introducer !== DCS) {
      return this.#altKey(at);
    }
    return this.#character(at, end, 0);
  }

  #csi(at: number, end: number): InputEvent | undefined {
    const { bytes } = this;
    const first = at + 2;
    if (first < end && (bytes[first] === CSI || bytes[first] === 0x4d)) {
      return bytes[first] === CSI
        ? this.#doubleCsi(at, end)
        : this.#x10Mouse(at, end);
    }
    const limit = Math.min(end, at + MAX_SEQUENCE);
    for (let i = Math.max(first, this.start + this.#searched); i < limit; i++) {
      const byte = bytes[i];
      if (byte < 0x20 || byte > 0x7e) return this.#broken(at, i);
      // rxvt ends a shifted key with $, which elsewhere precedes the final byte.
      if (byte < 0x40 && (byte !== 0x24 || i > first + 2)) continue;
      const event = csiEvent(bytes, first, i, this.detail);
      if (event) return this.#ending(i + 1, event);
      if (byte >= 0x40) return this.#unknown(at, i + 1);
    }
    return this.#unfinished(at, limit);
  }

  /** The Linux console's F1 to F5, and PuTTY's page keys, go on past a second "[". */
  #doubleCsi(at: number, end: number): InputEvent | undefined {
    const tail = String.fromCharCode(
      ...this.bytes.subarray(at + 3, Math.min(at + 5, end)),
    );
    if (/^[A-E]/.test(tail)) {
      return this.#ending(at + 4, keyEvent(`F${tail.charCodeAt(0) - 0x40}`, 0));
    }
    if (/^\d~/.test(tail)) {
      const event = csiEvent(this.bytes, at + 3, at + 4, this.detail);
      return event ? this.#ending(at + 5, event) : this.#unknown(at, at + 5);
    }
    const mayGoOn = /^\d?$/.test(tail) && this.#sealed === 0;
    return mayGoOn ? undefined : this.#unknown(at, at + 3);
  }

  /** A terminal that lacks the SGR form sends three bytes, each 32 above its value. */
  #x10Mouse(at: number, end: number): InputEvent | undefined {
    const next = at + 6;
    // Column or row 224 overflows to NUL, which xterm also sends for any beyond.
    const payload = [...this.bytes.subarray(at + 3, Math.min(next, end))]
      .map((byte, i) => (i > 0 && byte === 0 ? 256 : byte) - 0x20);
    const fits = payload.every((value) => value >= 0);
    if (fits && next > end && this.#sealed === 0) return undefined;
    if (!fits || next > end) return this.#unknown(at, at + 3);
    const [code, column, row] = payload;
    const event = mouseEvent(code, column, row, (code & 0xe3) === 3);
    return event ? this.#ending(next, event) : this.#unknown(at, next);
  }

  #ss3(at: number, end: number): InputEvent | undefined {
    const { bytes } = this;
    // At most "1;16" lies before the final byte.
    for (let i = at + 2; i < at + 7; i++) {
      if (i === end) return this.#sealed > 0 ? this.#altKey(at) : undefined;
      if (bytes[i] >= 0x30 && bytes[i] <= 0x3b) continue;
      const event = ss3Event(bytes, at + 2, i, this.detail);
      if (event) return this.#ending(i + 1, event);
      break;
    }
    return this.#altKey(at);
  }

  #string(at: number, end: number): InputEvent | undefined {
    const { bytes } = this;
    const limit = Math.min(end, at + MAX_SEQUENCE);
    for (
      let i = Math.max(at + 2, this.start + this.#searched);
      i < limit;
      i++
    ) {
      const byte = bytes[i];
      if (byte >= 0x20 || byte >= 0x08 && byte <= 0x0d) continue;
      if (byte === BEL) return this.#unknown(at, i + 1);
      if (byte === ESC && i + 1 === end) return this.#unfinished(at, i);
      return byte === ESC && bytes[i + 1] === ST
        ? this.#unknown(at, i + 2)
        : this.#broken(at, i);
    }
    return this.#unfinished(at, limit);
  }

  #paste(end: number): InputEvent | undefined {
    const { bytes, start } = this;
    const limit = Math.min(end, start + MAX_PASTE + MARKER_LENGTH);
    const window = bytes.subarray(0, limit);
    for (
      let i = window.indexOf(ESC, start + this.#searched);
      i >= 0;
      i = window.indexOf(ESC, i + 1)
    ) {
      if (this.#holds(i, limit, PASTE_END)) {
        return this.#pasted(i, i + MARKER_LENGTH, false);
      }
    }
    if (limit - start === MAX_PASTE + MARKER_LENGTH) {
      let cut = start + MAX_PASTE;
      for (let back = 0; back < 3 && (bytes[cut] & 0xc0) === 0x80; back++) {
        cut--;
      }
      return this.#pasted(cut, cut, true);
    }
    if (this.#sealed > 0) return this.#pasted(end, end, false);
    this.#searched = Math.max(limit - start - MARKER_LENGTH + 1, 0);
    return undefined;
  }

  #pasted(end: number, next: number, continues: boolean): InputEvent {
    this.#inPaste = continues;
    utf8 ??= new TextDecoder("utf-8", { ignoreBOM: true });
    const text = utf8.decode(this.bytes.subarray(this.start, end));
    return this.#ending(next, {
      type: "paste",
      // The swap serves to tell two keys apart, and should not show in text.
      text: this.swapsReturns ? text.replaceAll("\r", "\n") : text,
    });
  }
}
