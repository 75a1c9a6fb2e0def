// What a whole control sequence means.

import type {
  DetailedKeyEvent,
  InputEvent,
  KeyEvent,
  MouseEvent,
  ThemeEvent,
} from "./events.ts";
import { characterKey, CTRL, keyEvent, SHIFT } from "./characters.ts";
import { codeKey, type Dialect, finish, modifiersIn } from "./kitty_keys.ts";
import {
  CSI,
  DOUBLE_BRACKET,
  OLD_MOUSE,
  type Sequence,
  SS3,
} from "../ansi/scanner.ts";

/** A table by the byte that each name spells. */
function byByte<T>(table: Record<string, T>): (T | undefined)[] {
  return Array.from({ length: 0x80 }, (_, i) => table[String.fromCharCode(i)]);
}

/** Keys told apart by the final byte, after either introducer. */
export const BY_FINAL: (string | undefined)[] = byByte({
  A: "ArrowUp",
  B: "ArrowDown",
  C: "ArrowRight",
  D: "ArrowLeft",
  E: "Clear",
  F: "End",
  H: "Home",
  P: "F1",
  Q: "F2",
  R: "F3",
  S: "F4",
});

/** `CSI number ~`. 7 and 8 are rxvt's, 57427 is kitty's keypad 5. */
export const BY_NUMBER: Partial<Record<number, string>> = {
  1: "Home",
  2: "Insert",
  3: "Delete",
  4: "End",
  5: "PageUp",
  6: "PageDown",
  7: "Home",
  8: "End",
  57427: "Clear",
};
[11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34]
  .forEach((number, i) => BY_NUMBER[number] = `F${i + 1}`);

/** rxvt puts the modifiers in place of the tilde. */
const RXVT_MODIFIERS = byByte({
  "~": 0,
  $: SHIFT,
  "^": CTRL,
  "@": CTRL | SHIFT,
});

/** The index of the parameter after the one at `i`, past any sub-parameters. */
function after({ count, isJoined }: Sequence, i: number): number {
  while (++i < count && isJoined[i]);
  return i;
}

/** Each parameter, as its sub-parameters. */
function parametersOf(sequence: Sequence): number[][] {
  const parameters = [];
  for (let i = 0; i < sequence.count;) {
    parameters.push(sequence.numbers.slice(i, i = after(sequence, i)));
  }
  return parameters;
}

/** The key `name`, with the `modifiers:action` that are at `i` unless that is past the end. */
function namedKey(
  name: string | undefined,
  sequence: Sequence,
  i: number,
  detail: boolean,
  extra = 0,
): KeyEvent | undefined {
  if (!name) return undefined;
  const { numbers, count, isJoined } = sequence;
  if (i >= count) return keyEvent(name, extra);
  const action = i + 1 < count && isJoined[i + 1] ? numbers[i + 1] : 0;
  const event = keyEvent(name, modifiersIn(numbers[i]) | extra);
  return finish(event, numbers[i], action, detail);
}

const BUTTONS: MouseEvent["button"][] = [
  "left",
  "middle",
  "right",
  "none",
  "wheelUp",
  "wheelDown",
  "wheelLeft",
  "wheelRight",
  "back",
  "forward",
];

function mouseEvent(
  code: number,
  column: number,
  row: number,
  released: boolean,
): MouseEvent | undefined {
  const button = code >= 0 && code < 256 && BUTTONS[code & 3 | code >> 6 << 2];
  if (!button) return undefined;
  const action = released
    ? "release"
    : code & 32
    ? "move"
    : code & 64
    ? "scroll"
    : "press";
  return {
    type: "mouse",
    action,
    button,
    column,
    row,
    ctrlKey: (code & 16) !== 0,
    altKey: (code & 8) !== 0,
    shiftKey: (code & 4) !== 0,
  };
}

function sgrMouse(sequence: Sequence, final: string): MouseEvent | undefined {
  const { numbers, count } = sequence;
  const column = after(sequence, 0), row = after(sequence, column);
  const hasThree = row < count && after(sequence, row) === count;
  return hasThree && (final === "M" || final === "m")
    ? mouseEvent(numbers[0], numbers[column], numbers[row], final === "m")
    : undefined;
}

/** rxvt writes an arrow's final byte in lower case to add a modifier. */
function rxvtArrow(final: number, modifier: number): KeyEvent | undefined {
  return final >= 0x61 && final <= 0x65
    ? keyEvent(BY_FINAL[final - 0x20]!, modifier)
    : undefined;
}

/** The modifiers that xterm knows, as a parameter: Shift, Alt, Ctrl and Meta. */
function isXtermModifier(number: number): boolean {
  return number >= 2 && number <= 16;
}

function onKeypad(
  event: DetailedKeyEvent | undefined,
  detail: boolean,
): KeyEvent | undefined {
  if (event && detail) event.location = "numpad";
  return event;
}

function csiEvent(
  sequence: Sequence,
  isBare: boolean,
  dialect: Dialect,
): InputEvent | undefined {
  const { numbers, count, marks } = sequence;
  const final = String.fromCharCode(sequence.final);
  if (marks) return marks === "<" ? sgrMouse(sequence, final) : undefined;
  const { detail } = dialect;
  const number = numbers[0];
  const second = after(sequence, 0);
  if (final === "u" || second < count && after(sequence, second) < count) {
    const [first, modifiers, third, fourth] = parametersOf(sequence);
    return fourth
      ? undefined
      : final === "u"
      ? codeKey([first, modifiers, third], "kitty", dialect)
      : final === "~" && number === 27
      ? codeKey([third, modifiers], "xterm", dialect)
      : undefined;
  }
  const rxvtModifiers = RXVT_MODIFIERS[sequence.final];
  if (rxvtModifiers !== undefined) {
    const name = BY_NUMBER[number];
    const event = namedKey(name, sequence, second, detail, rxvtModifiers);
    return number === 57427 ? onKeypad(event, detail) : event;
  }
  // Old xterms and some others leave out the "1;" before the modifiers.
  const modifiers = second === count && isXtermModifier(number) ? 0 : second;
  // Any other first number makes it a reply, such as the cursor's position. So
  // does a column on row 1 that no modifiers would give.
  if (number > 1 && modifiers !== 0) return undefined;
  if (
    final === "R" && second === count - 1 && !isXtermModifier(numbers[second])
  ) {
    return undefined;
  }
  if (final === "Z") return namedKey("Tab", sequence, modifiers, detail, SHIFT);
  const name = BY_FINAL[sequence.final];
  if (name || !isBare) return namedKey(name, sequence, modifiers, detail);
  if (final === "I" || final === "O") {
    return { type: "focus", focused: final === "I" };
  }
  // The Linux console's and PuTTY's keypad 5.
  return final === "G"
    ? keyEvent("Clear", 0)
    : rxvtArrow(sequence.final, SHIFT);
}

/** After `ESC O`, the last parameter is the modifiers. */
function ss3Event(sequence: Sequence, detail: boolean): KeyEvent | undefined {
  const { final, count, isJoined, numbers } = sequence;
  let last = count - 1;
  while (isJoined[last]) last--;
  const name = BY_FINAL[final];
  if (name) return namedKey(name, sequence, last, detail);
  const letter = String.fromCharCode(final);
  // The keypad in application mode sends most of its characters 0x40 higher.
  const code = /[j-yMI]/.test(letter)
    ? final - 0x40
    : letter === "X"
    ? 0x3d
    : letter === " " && 0x20;
  return code
    ? onKeypad(characterKey(code, modifiersIn(numbers[last])), detail)
    : rxvtArrow(final, CTRL);
}

/** What a whole sequence of `length` bytes stands for, if anything. */
export function eventOf(
  sequence: Sequence,
  length: number,
  dialect: Dialect,
): InputEvent | undefined {
  const { kind, numbers } = sequence;
  if (kind === CSI) return csiEvent(sequence, length === 3, dialect);
  if (kind === SS3) return ss3Event(sequence, dialect.detail);
  if (kind === OLD_MOUSE) {
    const [code, column, row] = numbers;
    return mouseEvent(code, column, row, (code & 0xe3) === 3);
  }
  if (kind !== DOUBLE_BRACKET) return undefined;
  const name = sequence.count === 0
    ? `F${sequence.final - 0x40}`
    : BY_NUMBER[numbers[0]];
  return name ? keyEvent(name, 0) : undefined;
}

/** The notice that mode 2031 sends when the colours change, if `bytes` are one. */
export function themeOf(bytes: Uint8Array): ThemeEvent | undefined {
  const body = String.fromCharCode(...bytes.subarray(1, 10));
  const found = /^\[\?997;([12])n$/.exec(body);
  return found ? { type: "theme", dark: found[1] === "1" } : undefined;
}

/** What follows CSI in keys that mean something else, or nothing, in other terminals. */
const OWN_KEYS: Record<string, Partial<Record<string, [string, number]>>> = {
  linux: { P: ["Pause", 0] },
  st: {
    P: ["Delete", 0],
    "2K": ["Delete", SHIFT],
    M: ["Delete", CTRL],
    "4h": ["Insert", 0],
    "4l": ["Insert", SHIFT],
    L: ["Insert", CTRL],
    "2J": ["Home", SHIFT],
    K: ["End", SHIFT],
    J: ["End", CTRL],
  },
};

/** The last byte of each of those. */
const DISPUTED_FINALS = "JKLMPhl";

/** Which of those terminals a value of TERM names. */
export function familyOf(term = ""): string | undefined {
  return /^(linux(?![a-z])|st(?=(term)?(-|$)))/.exec(term)?.[0];
}

/** The key of one such terminal that the sequence at the start of `bytes` is. */
export function keyOfTerminal(
  bytes: Uint8Array,
  terminalName: () => string | undefined,
): { event: KeyEvent; length: number } | undefined {
  const length = bytes[2] < 0x40 ? 4 : 3;
  const mayBeDisputed = bytes[1] === CSI && bytes.length >= length &&
    DISPUTED_FINALS.includes(String.fromCharCode(bytes[length - 1]));
  if (!mayBeDisputed) return undefined;
  const body = String.fromCharCode(...bytes.subarray(2, length));
  const key = OWN_KEYS[familyOf(terminalName()) ?? ""]?.[body];
  return key ? { event: keyEvent(...key), length } : undefined;
}
