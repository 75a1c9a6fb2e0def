// Key events for characters.

import type { KeyEvent } from "./events.ts";

// The modifier bits of xterm and kitty. The wire carries their sum plus one.
export const SHIFT = 1;
export const ALT = 2;
export const CTRL = 4;
/** Super and kitty's Meta; xterm's Meta is the same bit as Super. */
export const META = 8 | 32;
export const HYPER = 16;
export const CAPS_LOCK = 64;
export const NUM_LOCK = 128;

const NAMED: Partial<Record<number, string>> = {
  0x08: "Backspace",
  0x09: "Tab",
  0x0a: "Enter",
  0x0d: "Enter",
  0x1b: "Escape",
  0x7f: "Backspace",
};

export function keyEvent(key: string, modifiers: number, text = ""): KeyEvent {
  return {
    type: "key",
    key,
    text,
    ctrlKey: (modifiers & CTRL) !== 0,
    altKey: (modifiers & ALT) !== 0,
    shiftKey: (modifiers & SHIFT) !== 0,
    metaKey: (modifiers & META) !== 0,
    action: "press",
  };
}

/** Whether `key` is one code point, and not a name. */
export function isCharacter(key: string): boolean {
  return key.length === (key.codePointAt(0)! > 0xffff ? 2 : 1);
}

/** Whether `key` is one of a pair of letters that Shift chooses between. */
export function isCased(key: string): boolean {
  const [lower, upper] = [key.toLowerCase(), key.toUpperCase()];
  return isCharacter(key) && lower !== upper &&
    (key === lower || key === upper) &&
    upper.toLowerCase() === lower && lower.toUpperCase() === upper;
}

/** Whether `key` is the letter of such a pair that takes Shift. */
export function isCapital(key: string): boolean {
  return key !== key.toLowerCase() && isCased(key);
}

/** Unicode has cased letters only in its first two planes. */
const CASED_CODES = 0x20000;
const [UNKNOWN, CAPITAL, OTHER] = [0, 1, 2];
let knownCases: Uint8Array | undefined;

/** {@linkcode isCapital}, remembered by the code point. Changing a letter's case is slow. */
function isCapitalCode(code: number, key: string): boolean {
  if (code >= CASED_CODES) return false;
  knownCases ??= new Uint8Array(CASED_CODES);
  if (knownCases[code] === UNKNOWN) {
    knownCases[code] = isCapital(key) ? CAPITAL : OTHER;
  }
  return knownCases[code] === CAPITAL;
}

/** {@linkcode characterKey} for a printable ASCII character with no modifier. */
export function asciiKey(code: number): KeyEvent {
  const key = String.fromCharCode(code);
  return keyEvent(key, code >= 0x41 && code <= 0x5a ? SHIFT : 0, key);
}

/** The key that sends the code point `code`. */
export function characterKey(code: number, modifiers: number): KeyEvent {
  if (code >= 0x20 && code !== 0x7f) {
    const key = code > 0xffff
      ? String.fromCodePoint(code)
      : String.fromCharCode(code);
    const isText = !(modifiers & (ALT | CTRL | META | HYPER)) &&
      (code < 0x80 || code > 0x9f);
    const needsShift = code < 0x80
      ? code >= 0x41 && code <= 0x5a
      : isCapitalCode(code, key);
    return keyEvent(
      key,
      needsShift ? modifiers | SHIFT : modifiers,
      isText ? key : "",
    );
  }
  const name = NAMED[code];
  if (name) return keyEvent(name, modifiers);
  // Ctrl with a letter, with one of \ ] ^ _, or with the space bar.
  return keyEvent(
    String.fromCharCode(code === 0 ? 0x20 : code + (code <= 26 ? 0x60 : 0x40)),
    modifiers | CTRL,
  );
}

/** The single byte that a plain terminal sends for `event`, or -1. */
export function byteOf(event: KeyEvent): number {
  const { key } = event;
  if (event.altKey || event.metaKey) return -1;
  if (key.length > 1) {
    return Number(
      Object.keys(NAMED).reverse().find((code) =>
        NAMED[Number(code)] === key
      ) ?? -1,
    );
  }
  const code = key.charCodeAt(0);
  if (code >= 0x80) return -1;
  if (!event.ctrlKey) return code;
  return /[ @-_a-z]/.test(key) ? code & 0x1f : -1;
}
