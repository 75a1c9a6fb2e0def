// Shortcuts as text, such as "ctrl+c".

import { invalid, show } from "../util/check.ts";
import { isCapital, isCased, isCharacter } from "./characters.ts";
import type { DetailedKeyEvent, KeyEvent } from "./events.ts";
import { kittyKeyNames, UNSHIFTED_SIGNS } from "./kitty_keys.ts";
import { guessShortcut } from "./misspellings.ts";
import type { Shortcut } from "./names.ts";

const MODIFIERS = ["Ctrl", "Alt", "Shift", "Meta", "Hyper"] as const;
type Held = Record<typeof MODIFIERS[number], boolean>;

let keyNames: Map<string, string> | undefined;

/** The proper spelling of each key's name, by that name in lower case. */
function knownNames(): Map<string, string> {
  return keyNames ??= new Map(
    [
      ...["Space", "Tab", "Escape", "Backspace"],
      ...Array.from({ length: 12 }, (_, i) => `F${i + 1}`),
      ...kittyKeyNames(),
    ].map((known) => [known.toLowerCase(), known]),
  );
}

/** The proper spelling of a key's name, whatever its case. */
function keyNamed(name: string): string | undefined {
  return knownNames().get(name.toLowerCase());
}

/** Without a protocol each pair is one byte, so they must be one shortcut with it. */
const SAME_WITH_CTRL: Partial<Record<string, string>> = {
  "/": "_",
  "@": "Space",
};

/** One spelling for each shortcut. `key` is a character, or a name spelt properly. */
function spell(key: string, held: Held): string {
  if (isCased(key)) key = held.Shift ? key.toUpperCase() : key.toLowerCase();
  else if (isCharacter(key) && !UNSHIFTED_SIGNS.includes(key)) {
    // A sign says by itself whether it took Shift, which depends on the layout.
    held = { ...held, Shift: false };
  }
  return [...MODIFIERS.filter((name) => held[name]), key].join("+");
}

/** The form in which two spellings of the same key press are equal. */
function comparable(spelling: string): string {
  return spelling.replace(
    /^(Ctrl\+(?:Alt\+)?)([/@])$/,
    (_, modifiers, key) => modifiers + SAME_WITH_CTRL[key],
  );
}

/** The modifiers of a shortcut and then its key, which may itself be a plus. */
export function wordsOf(shortcut: string): string[] {
  return shortcut.split(/(?<=[^+])\+/);
}

function misspelt(
  shortcut: string,
  part: "modifier" | "key",
  word: string,
): RangeError {
  const guess = guessShortcut(shortcut, [...knownNames().values()]);
  const advice = guess
    ? `Did you mean ${show(guess)}?`
    : 'Write it like "q", "Enter", "ArrowUp" or "ctrl+alt+Delete"';
  const reason = `there is no ${part} ${show(word)}`;
  return new RangeError(
    `Cannot use ${show(shortcut)} as shortcut: ${reason}. ${advice}`,
  );
}

/** The one spelling of `shortcut`, such as "Ctrl+Shift+A". */
export function parseShortcut(shortcut: unknown): string {
  if (typeof shortcut !== "string") {
    throw invalid(TypeError, "shortcut", shortcut, 'a string such as "ctrl+c"');
  }
  const words = wordsOf(shortcut);
  const last = words.pop()!;
  const held = {
    Ctrl: false,
    Alt: false,
    Shift: false,
    Meta: false,
    Hyper: false,
  };
  for (const word of words) {
    const name = MODIFIERS.find((known) =>
      known.toLowerCase() === word.toLowerCase()
    );
    if (!name) throw misspelt(shortcut, "modifier", word);
    held[name] = true;
  }
  const key = last === " "
    ? "Space"
    : isCharacter(last)
    ? last
    : keyNamed(last);
  if (!key) throw misspelt(shortcut, "key", last);
  // "Q" is Shift and q, but "Ctrl+C" is how everyone writes Ctrl and c.
  held.Shift ||= isCapital(key) && !held.Ctrl && !held.Meta;
  return spell(key, held);
}

/**
 * Returns a key and its modifiers as text, such as `"Ctrl+ArrowRight"`.
 *
 * The modifiers come in the order Ctrl, Alt, Shift, Meta, Hyper. A capital letter is written like
 * `"Shift+Q"`, and the space bar is `"Space"`. A key with no known name is `"Unidentified"`.
 *
 * @param event A key from a reader or from an `InputDecoder`.
 * @returns The key as a shortcut, which {@linkcode matchesKey} accepts.
 * @throws {TypeError} If `event` is not a key event, for example if it is `null`.
 *
 * @example Show the name of each key
 * ```ts
 * import { formatKey, readKeys } from "@ttykit/termios";
 *
 * for await (const event of readKeys()) {
 *   console.log(formatKey(event)); // For example "a", "Alt+x" or "Shift+Tab"
 *   if (event.key === "q") break;
 * }
 * ```
 */
export function formatKey(event: KeyEvent): string {
  if (event?.type !== "key") {
    throw invalid(TypeError, "event", event, "a key event");
  }
  const { key, shiftKey, hyperKey = false }: DetailedKeyEvent = event;
  // As when Shift makes a digit on AZERTY.
  const isShiftedSign = event.text === key && UNSHIFTED_SIGNS.includes(key);
  const name = key === " " ? "Space" : isCharacter(key) ? key : keyNamed(key);
  return spell(name ?? "Unidentified", {
    Ctrl: event.ctrlKey,
    Alt: event.altKey,
    Shift: shiftKey && !isShiftedSign,
    Meta: event.metaKey,
    Hyper: hyperKey,
  });
}

/**
 * Returns whether an event is a press or a repeat of one of the given shortcuts.
 *
 * A shortcut is a key, with any modifiers before it, joined by `+`:
 *
 * - A character stands for itself: `"q"`, `"?"`, `"+"`. A sign needs no `shift+`.
 * - A named key can be written in upper or lower case: `"Enter"`, `"Space"`, `"arrowup"`.
 * - The modifiers are `ctrl`, `alt`, `shift`, `meta` and `hyper`, in upper or lower case:
 *   `"ctrl+c"`, `"shift+Tab"`. The event must have exactly these modifiers.
 * - A capital letter implies Shift, so `"Q"` is `"shift+q"` and `"alt+X"` is `"alt+shift+x"`. With
 *   Ctrl or Meta it does not, so `"Ctrl+C"` is `"ctrl+c"`.
 *
 * A plain terminal sends some shortcuts as other keys. `"ctrl+j"` and `"ctrl+h"` need the reader's
 * `detail` option. `"shift+Enter"`, `"ctrl+Enter"` and `"ctrl+shift+a"` need the `extendedKeys`
 * option of {@linkcode readEvents}.
 *
 * The result does not narrow the type of `event`. Check `event.type` before you use a key's fields.
 *
 * @param event Any event, or `null` or `undefined`. So you can pass a reader's result directly.
 * @param shortcuts The shortcuts to compare it with.
 * @returns `true` if any shortcut matches. It is `false` for a key release, for an event that is
 * not a key, and for `null` and `undefined`.
 * @throws {RangeError} If a shortcut names an unknown key or modifier, whatever `event` is. The
 * message suggests the right spelling where it can.
 * @throws {TypeError} If a shortcut is not a string.
 *
 * @example Act on shortcuts
 * ```ts
 * import { matchesKey, readKeys } from "@ttykit/termios";
 *
 * for await (const event of readKeys()) {
 *   if (matchesKey(event, "q", "Escape")) break;
 *   if (matchesKey(event, "ArrowDown", "ctrl+n")) console.log("Next");
 * }
 * ```
 */
export function matchesKey(
  event: { readonly type: string } | null | undefined,
  ...shortcuts: Shortcut[]
): boolean {
  // A type predicate would break programs that compile today. One that tests for another type of
  // event after a match would get error TS2367, even if only the true branch were narrowed.
  const wanted = shortcuts.map((shortcut) =>
    comparable(parseShortcut(shortcut))
  );
  if (event?.type !== "key") return false;
  const key = event as KeyEvent;
  return key.action !== "release" &&
    wanted.includes(comparable(formatKey(key)));
}
