// What a complete CSI or SS3 sequence means.

import type { InputEvent, KeyEvent, MouseEvent } from "./events.ts";
import { characterKey, CTRL, keyEvent, SHIFT } from "./characters.ts";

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

/** kitty numbers these keys in a run of the private use area. */
const FIRST_KITTY_KEY = 57358;
let kittyKeys: string[] | undefined;

function kittyKey(code: number): string | undefined {
  kittyKeys ??= `CapsLock ScrollLock NumLock PrintScreen Pause ContextMenu
    ${"Unidentified ".repeat(12)} ${
    Array.from({ length: 23 }, (_, i) => `F${i + 13}`).join(" ")
  }
    0 1 2 3 4 5 6 7 8 9 . / * - + Enter = ,
    ArrowLeft ArrowRight ArrowUp ArrowDown PageUp PageDown Home End Insert Delete Clear
    MediaPlay MediaPause MediaPlayPause MediaReverse MediaStop MediaFastForward
    MediaRewind MediaTrackNext MediaTrackPrevious MediaRecord
    AudioVolumeDown AudioVolumeUp AudioVolumeMute
    ${"Shift Control Alt Super Hyper Meta ".repeat(2)} AltGraph Level5Shift`
    .split(/\s+/);
  return kittyKeys[code - FIRST_KITTY_KEY];
}

const ACTIONS = ["press", "press", "repeat", "release"] as const;

/** Parameters, each a list of sub-parameters. One left out is 0. */
type Parameters = (number[] | undefined)[];

const NO_PARAMETERS: Parameters = [];

/** `undefined` unless `bytes` holds only digits, `;` and `:` in that range. */
function parse(
  bytes: Uint8Array,
  start: number,
  end: number,
): Parameters | undefined {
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

function modifiersIn(parameter: number[] | undefined): number {
  return Math.max((parameter?.[0] ?? 0) - 1, 0);
}

function withAction(
  event: KeyEvent,
  parameter: number[] | undefined,
): KeyEvent | undefined {
  if (!parameter) return event;
  const action = ACTIONS[parameter[1] ?? 0];
  if (!action || parameter[0] > 256) return undefined;
  event.action = action;
  if (action === "release") event.text = "";
  return event;
}

function namedKey(
  name: string | undefined,
  parameter: number[] | undefined,
  extra = 0,
): KeyEvent | undefined {
  return name
    ? withAction(keyEvent(name, modifiersIn(parameter) | extra), parameter)
    : undefined;
}

function isScalar(code: number): boolean {
  return code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

/** kitty's `code:shifted ; modifiers:action ; text`, and modifyOtherKeys. */
function codeKey(
  [codes, modifierParameter, text]: Parameters,
): KeyEvent | undefined {
  if (!codes || !codes.every(isScalar) || text?.every(isScalar) === false) {
    return undefined;
  }
  const modifiers = modifiersIn(modifierParameter);
  const typed = text?.filter(Boolean).map((code) => String.fromCodePoint(code))
    .join("");
  const name = kittyKey(codes[0]);
  let code = name?.length === 1
    ? name.charCodeAt(0)
    : modifiers & SHIFT && codes[1] || codes[0];
  if (modifiers & SHIFT && code >= 0x61 && code <= 0x7a) code -= 0x20;
  // Code 0 carries text that no single key made, as from an input method.
  if (code === 0 && !typed) return undefined;
  const event = code === 0
    ? keyEvent(typed!, modifiers)
    : name && name.length > 1
    ? keyEvent(name, modifiers)
    : characterKey(code, modifiers);
  if (typed) {
    if (event.text) event.key = typed;
    event.text = typed;
  }
  return withAction(event, modifierParameter);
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
  parameters: Parameters | undefined,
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
  return final >= "a" && final <= "d"
    ? keyEvent(BY_FINAL.get(final.toUpperCase())!, modifier)
    : undefined;
}

/** The sequence whose parameters start at `start` and whose final byte is at `end`. */
export function csiEvent(
  bytes: Uint8Array,
  start: number,
  end: number,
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
    return parameters.length <= 3 ? codeKey(parameters) : undefined;
  }
  if (final === "~" && number === 27 && parameters.length === 3) {
    return codeKey([third, second]);
  }
  if (third) return undefined;
  const rxvtModifiers = RXVT_MODIFIERS.get(final);
  if (rxvtModifiers !== undefined) {
    return namedKey(BY_NUMBER[number], second, rxvtModifiers);
  }
  // Any other first number makes it a reply, such as the cursor's position.
  if (number > 1) return undefined;
  if (final === "Z") return namedKey("Tab", second, SHIFT);
  const name = BY_FINAL.get(final);
  if (name || first) return namedKey(name, second);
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
): KeyEvent | undefined {
  const final = String.fromCharCode(bytes[end]);
  const parameter = parse(bytes, start, end)?.at(-1);
  // The keypad in application mode sends its characters 0x40 higher.
  if (final >= "j" && final <= "y" || final === "M" || final === "I") {
    return characterKey(bytes[end] - 0x40, modifiersIn(parameter));
  }
  if (final === "X") return characterKey(0x3d, modifiersIn(parameter));
  return namedKey(BY_FINAL.get(final), parameter) ?? rxvtArrow(final, CTRL);
}
