// Keys as the kitty protocol and xterm's modifyOtherKeys report them.

import {
  ALT,
  CAPS_LOCK,
  characterKey,
  CTRL,
  HYPER,
  isCapital,
  keyEvent,
  META,
  NUM_LOCK,
  SHIFT,
} from "./characters.ts";
import type { DetailedKeyEvent } from "./events.ts";

/** A parameter of a sequence, as its sub-parameters. One left out is 0. */
type Parameter = number[] | undefined;

/** What decides how a sequence is read. */
export interface Dialect {
  /** Tell Ctrl+j and Ctrl+h from Enter and Backspace, and add what else is known. */
  readonly detail: boolean;
  /** modifyOtherKeys is on, so a key in kitty's form may come from xterm or tmux. */
  readonly hasExtendedKeys: boolean;
}

const PRIVATE_USE = { first: 57344, last: 63743 };

/** kitty numbers these keys in a run of the private use area. */
const FIRST_KITTY_KEY = 57358;
let kittyKeys: string[] | undefined;

export function kittyKeyNames(): string[] {
  return kittyKeys ??=
    `CapsLock ScrollLock NumLock PrintScreen Pause ContextMenu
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
}

function kittyKey(code: number): string | undefined {
  if (code < PRIVATE_USE.first || code > PRIVATE_USE.last) return undefined;
  return kittyKeyNames()[code - FIRST_KITTY_KEY] ?? "Unidentified";
}

function locationOf(code: number): DetailedKeyEvent["location"] {
  if (code >= 57399 && code <= 57427) return "numpad";
  if (code < 57441 || code > 57452) return undefined;
  return code <= 57446 ? "left" : "right";
}

const ACTIONS = ["press", "press", "repeat", "release"] as const;

export function modifiersIn(parameter: number): number {
  return parameter > 0 ? parameter - 1 : 0;
}

function addLocks(event: DetailedKeyEvent, modifiers: number): void {
  event.capsLock = (modifiers & CAPS_LOCK) !== 0;
  event.numLock = (modifiers & NUM_LOCK) !== 0;
  event.hyperKey = (modifiers & HYPER) !== 0;
}

/** Adds what else a `modifiers:action` parameter says, unless it is invalid. */
export function finish(
  event: DetailedKeyEvent,
  parameter: number,
  actionNumber: number,
  detail: boolean,
): DetailedKeyEvent | undefined {
  const action = ACTIONS[actionNumber];
  if (!action || parameter > 256) return undefined;
  event.action = action;
  if (action === "release") event.text = "";
  const modifiers = modifiersIn(parameter);
  if (detail && modifiers & (HYPER | CAPS_LOCK | NUM_LOCK)) {
    addLocks(event, modifiers);
  }
  return event;
}

function isScalar(code: number): boolean {
  return code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

/** Of the control characters, only Backspace, Tab, Enter and Escape are keys. */
function isKey(code: number): boolean {
  return code >= 0x20 && (code < 0x80 || code > 0x9f) ||
    [0x08, 0x09, 0x0a, 0x0d, 0x1b].includes(code);
}

/** Greek is the first script after Latin and the signs that Latin layouts have. */
function isOtherScript(code: number): boolean {
  return code >= 0x370 &&
    /^(?!\p{Script=Latin})[\p{L}\p{M}\p{N}]/u.test(String.fromCodePoint(code));
}

/** The capital of a letter that has one of a single code point. */
function capital(code: number): number {
  const [first, more] = String.fromCodePoint(code).toUpperCase();
  return more ? code : first.codePointAt(0)!;
}

/** The keys of a US layout that Shift turns into something else than a capital. */
export const UNSHIFTED_SIGNS = "0123456789`-=[]\\;',./";

function printableKey(
  [code, shifted, base]: number[],
  modifiers: number,
  isKitty: boolean,
): DetailedKeyEvent {
  const hasShift = (modifiers & SHIFT) !== 0;
  // Without the protocol a terminal sends the Latin letter for such a shortcut.
  if (modifiers & (CTRL | ALT | META) && base && isOtherScript(code)) {
    [code, shifted] = [base, 0];
  }
  const isLocked = modifiers & CAPS_LOCK && capital(code) !== code &&
    !(modifiers & (CTRL | ALT | META));
  if (isLocked) {
    const event = characterKey(hasShift ? code : capital(code), modifiers);
    event.shiftKey = hasShift;
    return event;
  }
  if (!hasShift) return characterKey(code, modifiers);
  const event = characterKey(shifted || capital(code), modifiers);
  // Which sign Shift made depends on the layout, and the terminal has not said.
  if (isKitty && !shifted && UNSHIFTED_SIGNS.includes(event.key)) {
    event.text = "";
  }
  return event;
}

/**
 * xterm and tmux report the character that Shift and Caps Lock have made, where kitty
 * reports the key. This gives the event that the same press has in kitty.
 */
function modifiedKey(code: number, modifiers: number): DetailedKeyEvent {
  if (modifiers === SHIFT) return characterKey(code, 0);
  const isLocked = modifiers & CTRL && !(modifiers & SHIFT) && code >= 0x41 &&
    code <= 0x5a;
  return printableKey([isLocked ? code + 0x20 : code], modifiers, false);
}

/** With modifyOtherKeys on, tmux 3.5 sends a paste's controls as Ctrl keys. */
export function decodePastedKeys(text: string): string {
  return text.replace(
    // deno-lint-ignore no-control-regex -- the two forms of a key with Ctrl
    /\x1b\[(?:(\d+);5u|27;5;(\d+)~)/g,
    (key, csiU, xterm) => {
      const code = Number(csiU ?? xterm);
      return code >= 0x40 && code < 0x7f
        ? String.fromCharCode(code & 0x1f)
        : key;
    },
  );
}

/**
 * A Mac's Option key makes characters, such as "#" from 3, and kitty reports it as Alt all the same.
 * Without the protocol the terminal sends only the character.
 */
function isMadeByOption(
  [code, shifted]: number[],
  modifiers: number,
  typed: string | undefined,
): boolean {
  if (!typed || (modifiers & (ALT | CTRL | META | HYPER)) !== ALT) return false;
  const isOwnText = (one: number): boolean =>
    String.fromCodePoint(one).toLowerCase() === typed.toLowerCase();
  return !kittyKey(code) && ![code, shifted || code].some(isOwnText);
}

/** `code:shifted:base ; modifiers:action ; text`. */
export function codeKey(
  [codes, [parameter, action = 0] = [0], text]: Parameter[],
  protocol: "kitty" | "xterm",
  { detail, hasExtendedKeys }: Dialect,
): DetailedKeyEvent | undefined {
  if (!codes || !codes.every(isScalar) || text?.every(isScalar) === false) {
    return undefined;
  }
  const [code, , base] = codes;
  const typed = text?.filter(Boolean).map((code) => String.fromCodePoint(code))
    .join("");
  let modifiers = modifiersIn(parameter);
  if (isMadeByOption(codes, modifiers, typed)) modifiers &= ~ALT;
  // Code 0 carries text that no single key made, as from an input method.
  if (code === 0 ? !typed : !isKey(code)) return undefined;
  const name = code === 0 ? typed : kittyKey(code);
  // kitty sends a printable key's other codes or its text too, once Shift changes it.
  const isModified = hasExtendedKeys && codes.length === 1 && !text &&
    action === 0 && code >= 0x20 && code !== 0x7f;
  const event: DetailedKeyEvent = name === undefined
    ? isModified
      ? modifiedKey(code, modifiers)
      : printableKey(codes, modifiers, protocol === "kitty")
    : code !== 0 && name.length === 1
    ? characterKey(name.charCodeAt(0), modifiers)
    : keyEvent(name, modifiers);
  if (typed && !(modifiers & HYPER)) {
    const isPrintable = [...event.key].length === 1;
    if (isPrintable && !(modifiers & (CTRL | ALT | META))) event.key = typed;
    event.text = typed;
    // A dead key or an input method can make a capital after Shift has been released.
    const isComposedCapital = event.key > "\x7f" && isCapital(event.key);
    if (isComposedCapital && !(modifiers & CAPS_LOCK)) event.shiftKey = true;
  }
  if (detail && protocol === "kitty") {
    addLocks(event, modifiers);
    if (base) event.baseKey = kittyKey(base) ?? characterKey(base, 0).key;
    const location = locationOf(code);
    if (location) event.location = location;
  }
  return finish(event, parameter, action, detail);
}
