// Decodes one key or one control sequence.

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
import { ALT, characterKey, CTRL, keyEvent } from "./characters.ts";
import type { InputEvent } from "./events.ts";
import { InputQueue } from "./input_queue.ts";
import type { Dialect } from "./kitty_keys.ts";
import { eventOf, keyOfTerminal } from "./sequences.ts";

const MAX_SEQUENCE = 65_536;
/** At most "1;16" lies before the final byte. */
const MAX_SS3 = 7;

const BS = 0x08;
const LF = 0x0a;
const CR = 0x0d;
const ESC = 0x1b;

/**
 * The methods that take `at` return `undefined` if they need more bytes. Otherwise they note in
 * `eventEnd` where the event ends. They consume nothing.
 */
export class KeyParser extends InputQueue implements Dialect {
  detail = false;
  hasExtendedKeys = false;
  /** The terminal turns CR into LF and LF into CR, so Enter arrives as LF. */
  swapsReturns = false;
  /** Gives TERM. It is asked only about the few sequences that terminals disagree on. */
  terminalName: (() => string | undefined) | undefined;
  /** Whether the event last given was a U+FFFD in place of bytes that are not UTF-8. */
  wasInvalid = false;
  protected eventEnd = 0;

  constructor() {
    super(MAX_SEQUENCE);
  }

  protected decode(at: number): InputEvent | undefined {
    return this.bytes[at] === ESC ? this.#escape(at) : this.#character(at, 0);
  }

  protected plainKey(code: number, modifiers: number): InputEvent {
    if (code < 0x20 && this.detail) {
      if (code === BS) return keyEvent("h", modifiers | CTRL);
      if (code === (this.swapsReturns ? CR : LF)) {
        return keyEvent("j", modifiers | CTRL);
      }
    }
    return characterKey(code, modifiers);
  }

  protected ending<T extends InputEvent>(next: number, event: T): T {
    this.eventEnd = next;
    return event;
  }

  #unknown(at: number, next: number): InputEvent {
    return this.ending(next, {
      type: "unknown",
      bytes: this.bytes.slice(at, next),
    });
  }

  #altKey(at: number): InputEvent {
    return this.ending(at + 2, characterKey(this.bytes[at + 1], ALT));
  }

  #character(at: number, modifiers: number): InputEvent | undefined {
    const { scanner } = this;
    const next = scanner.character(this.bytes, at, this.limit, this.sealed > 0);
    if (next < 0) return undefined;
    this.wasInvalid = !scanner.isValidCharacter;
    return this.ending(next, this.plainKey(scanner.codePoint, modifiers));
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
        return this.sequence(at);
      case APC:
        // Alt+_ is a common key, which should not wait for the end of a string.
        return this.looksTyped(at) ? this.#altKey(at) : this.sequence(at);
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
      const event = this.sequence(at + 1);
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

  protected keyOfTerminal(at: number): ReturnType<typeof keyOfTerminal> {
    return this.terminalName &&
      keyOfTerminal(this.bytes.subarray(at, this.limit), this.terminalName);
  }

  protected sequence(at: number): InputEvent | undefined {
    const next = this.cut(at);
    const { scanner, scanner: { kind } } = this;
    if (kind === SS3 && (next < 0 ? this.limit + 1 : next) - at > MAX_SS3) {
      return this.#altKey(at);
    }
    if (next < 0) return undefined;
    // st's Ctrl+Delete is the start of an old mouse report, which wins if it is whole.
    const own = !(kind === OLD_MOUSE && scanner.isWhole) &&
      this.keyOfTerminal(at);
    if (own) return this.ending(at + own.length, own.event);
    const event = scanner.isWhole && eventOf(scanner, next - at, this);
    if (event) return this.ending(next, event);
    if (kind === SS3) return this.#altKey(at);
    if (scanner.isWhole || !scanner.isIdle) return this.#unknown(at, next);
    // It broke off. Bytes that may have been typed are decoded again, as keys.
    if (next === at + 2 || isString(kind)) return this.#altKey(at);
    const hasTail = kind === OLD_MOUSE || kind === DOUBLE_BRACKET;
    return this.#unknown(at, hasTail ? at + 3 : next);
  }
}
