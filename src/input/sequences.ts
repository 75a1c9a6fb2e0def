// What a complete CSI or SS3 sequence means.

import type {
  DetailedKeyEvent,
  InputEvent,
  KeyEvent,
  MouseEvent,
} from "./events.ts";
import { characterKey, CTRL, keyEvent, SHIFT } from "./characters.ts";
import { codeKey, finish, modifiersIn, type Parameter } from "./kitty_keys.ts";

/** Keys told apart by the final byte, after either introducer. */
const BY_FINAL = new Map(Object.entries({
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
}));

/** `CSI number ~`. 7 and 8 are rxvt's, 57427 is kitty's keypad 5. */
const BY_NUMBER: Partial<Record<number, string>> = {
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
const RXVT_MODIFIERS = new Map([["~", 0], ["$", SHIFT], ["^", CTRL], [
  "@",
  CTRL | SHIFT,
]]);

const NO_PARAMETERS: Parameter[] = [];

/** `undefined` unless `bytes` holds only digits, `;` and `:` in that range. */
function parse(
  bytes: Uint8Array,
  start: number,
  end: number,
): Parameter[] | undefined {
  if (start === end) return NO_PARAMETERS;
  let current = [0];
  const parameters = [current];
  for (let i = start; i < end; i++) {
    const byte = bytes[i];
    const last = current.length - 1;
    if (byte >= 0x30 && byte <= 0x39) {
      current[last] = current[last] * 10 + byte - 0x30;
    } else if (byte === 0x3a) current.push(0);
    else if (byte === 0x3b) parameters.push(current = [0]);
    else return undefined;
  }
  return parameters;
}

function namedKey(
  name: string | undefined,
  parameter: Parameter,
  detail: boolean,
  extra = 0,
): KeyEvent | undefined {
  return name
    ? finish(keyEvent(name, modifiersIn(parameter) | extra), parameter, detail)
    : undefined;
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

export function mouseEvent(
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

function sgrMouse(
  parameters: Parameter[] | undefined,
  final: string,
): MouseEvent | undefined {
  if (parameters?.length !== 3 || (final !== "M" && final !== "m")) {
    return undefined;
  }
  const [code, column, row] = parameters.map((parameter) => parameter![0]);
  return mouseEvent(code, column, row, final === "m");
}

/** rxvt writes an arrow's final byte in lower case to add a modifier. */
function rxvtArrow(final: string, modifier: number): KeyEvent | undefined {
  return final >= "a" && final <= "e"
    ? keyEvent(BY_FINAL.get(final.toUpperCase())!, modifier)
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

/** The sequence whose parameters start at `start` and whose final byte is at `end`. */
export function csiEvent(
  bytes: Uint8Array,
  start: number,
  end: number,
  detail: boolean,
): InputEvent | undefined {
  const final = String.fromCharCode(bytes[end]);
  if (bytes[start] === 0x3c) {
    return sgrMouse(parse(bytes, start + 1, end), final);
  }
  const parameters = parse(bytes, start, end);
  if (!parameters) return undefined;
  const first = parameters[0], second = parameters[1], third = parameters[2];
  const number = first?.[0] ?? 0;
  if (final === "u") {
    return parameters[3] ? undefined : codeKey(parameters, "kitty", detail);
  }
  if (final === "~" && number === 27 && parameters.length === 3) {
    return codeKey([third, second], "xterm", detail);
  }
  if (third) return undefined;
  const rxvtModifiers = RXVT_MODIFIERS.get(final);
  if (rxvtModifiers !== undefined) {
    const event = namedKey(BY_NUMBER[number], second, detail, rxvtModifiers);
    return number === 57427 ? onKeypad(event, detail) : event;
  }
  // Old xterms and some others leave out the "1;" before the modifiers.
  const modifiers = !second && isXtermModifier(number) ? first : second;
  // Any other first number makes it a reply, such as the cursor's position. So
  // does a column on row 1 that no modifiers would give.
  if (number > 1 && modifiers !== first) return undefined;
  if (final === "R" && second?.length === 1 && !isXtermModifier(second[0])) {
    return undefined;
  }
  if (final === "Z") return namedKey("Tab", modifiers, detail, SHIFT);
  const name = BY_FINAL.get(final);
  if (name || first) return namedKey(name, modifiers, detail);
  if (final === "I" || final === "O") {
    return { type: "focus", focused: final === "I" };
  }
  // The Linux console's and PuTTY's keypad 5.
  return final === "G" ? keyEvent("Clear", 0) : rxvtArrow(final, SHIFT);
}

/** As {@linkcode csiEvent}, after `ESC O`. The last parameter is the modifiers. */
export function ss3Event(
  bytes: Uint8Array,
  start: number,
  end: number,
  detail: boolean,
): KeyEvent | undefined {
  const final = String.fromCharCode(bytes[end]);
  const parameter = parse(bytes, start, end)?.at(-1);
  // The keypad in application mode sends most of its characters 0x40 higher.
  const code = final >= "j" && final <= "y" || final === "M" || final === "I"
    ? bytes[end] - 0x40
    : final === "X"
    ? 0x3d
    : final === " " && 0x20;
  if (code) return onKeypad(characterKey(code, modifiersIn(parameter)), detail);
  return namedKey(BY_FINAL.get(final), parameter, detail) ??
    rxvtArrow(final, CTRL);
}
