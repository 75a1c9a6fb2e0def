// What xterm sends for a shortcut.

import { show } from "../util/check.ts";
import { ALT, CTRL, HYPER, SHIFT } from "./characters.ts";
import { UNSHIFTED_SIGNS } from "./kitty_keys.ts";
import type { Shortcut } from "./names.ts";
import { BY_FINAL, BY_NUMBER } from "./sequences.ts";
import { parseShortcut, wordsOf } from "./shortcuts.ts";

/** What a program has asked of the keyboard. */
export interface KeyboardModes {
  /** Mode 1: the arrows, Home and End begin with `ESC O`. */
  readonly hasApplicationCursor: boolean;
  /** modifyOtherKeys at level 2. */
  readonly modifiesOtherKeys: boolean;
}

const ESC = "\x1b";
const XTERM_META = 8;
const BITS: Record<string, number> = {
  Shift: SHIFT,
  Alt: ALT,
  Ctrl: CTRL,
  Meta: XTERM_META,
  Hyper: HYPER,
};

const CHARACTERS: Partial<Record<string, string>> = {
  Enter: "\r",
  Tab: "\t",
  Escape: ESC,
  Backspace: "\x7f",
  Space: " ",
};

function functionKey(
  key: string,
  modifiers: number,
  modes: KeyboardModes,
): string | undefined {
  const final = BY_FINAL.indexOf(key);
  if (final >= 0) {
    const isSs3 = modes.hasApplicationCursor || /^F\d/.test(key);
    const start = modifiers ? `[1;${modifiers + 1}` : isSs3 ? "O" : "[";
    return ESC + start + String.fromCharCode(final);
  }
  const number = Object.keys(BY_NUMBER).find((one) =>
    BY_NUMBER[Number(one)] === key
  );
  return number && `${ESC}[${number}${modifiers ? `;${modifiers + 1}` : ""}~`;
}

function withCtrl(character: string): string | undefined {
  if (character === "/") return "\x1f";
  if (character === "?") return "\x7f";
  return /^[ @[-_a-z]$/.test(character)
    ? String.fromCharCode(character.charCodeAt(0) & 0x1f)
    : undefined;
}

function characterKey(
  character: string,
  modifiers: number,
  modes: KeyboardModes,
): string | undefined {
  if (character === "\t" && modifiers === SHIFT) return `${ESC}[Z`;
  const isCapital = character !== character.toLowerCase();
  if (modifiers === 0 || modifiers === SHIFT && isCapital) return character;
  // What Shift makes of a digit or a sign depends on the layout.
  if (modifiers & SHIFT && UNSHIFTED_SIGNS.includes(character)) {
    return undefined;
  }
  if (modes.modifiesOtherKeys) {
    return `${ESC}[27;${modifiers + 1};${character.codePointAt(0)}~`;
  }
  if (modifiers & XTERM_META || modifiers & SHIFT && !isCapital) {
    return undefined;
  }
  const bytes = modifiers & CTRL ? withCtrl(character) : character;
  return bytes && (modifiers & ALT ? ESC + bytes : bytes);
}

/** Throws a RangeError for a shortcut that xterm would send as another, or not at all. */
export function encodeKeyIn(
  shortcut: unknown,
  modes: KeyboardModes,
  action = "press",
): string {
  const words = wordsOf(parseShortcut(shortcut));
  const key = words.pop()!;
  const modifiers = words.reduce((sum, word) => sum | BITS[word], 0);
  const character = CHARACTERS[key] ?? ([...key].length === 1 && key);
  const bytes = modifiers & HYPER
    ? undefined
    : character
    ? characterKey(character, modifiers, modes)
    : functionKey(key, modifiers, modes);
  if (bytes) return bytes;
  throw new RangeError(
    `Cannot ${action} ${show(shortcut)}: xterm has no bytes of its own for it`,
  );
}

/**
 * Returns what xterm sends for a shortcut. Use it to type keys in a test.
 *
 * @param shortcut A shortcut as `matchesKey` takes it, such as `"ArrowUp"` or `"ctrl+c"`.
 * @returns The characters that the terminal sends.
 * @throws {RangeError} If the shortcut is misspelt, or if a plain terminal has no bytes of its own
 * for it, as for `"shift+Enter"`.
 * @throws {TypeError} If `shortcut` is not a string.
 *
 * @example Encode two keys
 * ```ts
 * import { encodeKey } from "@ttykit/termios/portable";
 *
 * console.log(JSON.stringify(encodeKey("ArrowUp") + encodeKey("Enter")));
 * ```
 */
export function encodeKey(shortcut: Shortcut): string {
  const plain = { hasApplicationCursor: false, modifiesOtherKeys: false };
  return encodeKeyIn(shortcut, plain, "encode");
}
