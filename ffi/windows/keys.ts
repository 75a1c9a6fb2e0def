// Turns the console's key records into the text that xterm sends for the same keys.
//
// The console translates keys as they are queued, so its queue can hold both real
// records and VT text, as key-downs with no virtual key, whatever its mode is now.

/** The fields of a `KEY_EVENT_RECORD`. */
export interface KeyRecord {
  isDown: boolean;
  repeat: number;
  virtualKey: number;
  scanCode: number;
  /** One UTF-16 code unit, or 0. */
  unit: number;
  state: number;
}

const [RIGHT_ALT, LEFT_ALT, RIGHT_CTRL, LEFT_CTRL] = [1, 2, 4, 8];
const [SHIFT, ENHANCED] = [0x10, 0x100];
const [BACK, TAB, CLEAR, ALT_KEY] = [0x08, 0x09, 0x0c, 0x12];
/** The virtual key of Enter. */
export const RETURN = 0x0d;
const [ESCAPE, SPACE, PAGE_UP, DOWN, INSERT] = [0x1b, 0x20, 0x21, 0x28, 0x2d];
const [DELETE, NUMPAD_0, F1, SLASH, PACKET] = [0x2e, 0x60, 0x70, 0xbf, 0xe7];
const ESC = "\x1b";
const NEVER_IN_UTF8 = 0xff;

/** The number and the final byte of a named key's control sequence. */
function sequenceOf(virtualKey: number): string | undefined {
  if (virtualKey === CLEAR) return "1E";
  if (virtualKey === INSERT) return "2~";
  if (virtualKey === DELETE) return "3~";
  if (virtualKey >= PAGE_UP && virtualKey <= DOWN) {
    return "5~ 6~ 1F 1H 1D 1A 1C 1B".split(" ")[virtualKey - PAGE_UP];
  }
  if (virtualKey < F1 || virtualKey >= F1 + 24) return undefined;
  // F3's usual form looks like a cursor position. Only kitty has F21 to F24.
  return ("1P 1Q 13~ 1S 15~ 17~ 18~ 19~ 20~ 21~ 23~ 24~ 25~ 26~ 28~ 29~ " +
    "31~ 32~ 33~ 34~ 57384u 57385u 57386u 57387u").split(" ")[virtualKey - F1];
}

/** With Alt held these spell a character's number, and it comes with Alt's release. */
function isNumberPad({ virtualKey: key, state }: KeyRecord): boolean {
  if (key >= NUMPAD_0 && key <= NUMPAD_0 + 9) return true;
  return !(state & ENHANCED) &&
    (key === INSERT || key === CLEAR || key >= PAGE_UP && key <= DOWN);
}

/** What Ctrl makes of a key to which the layout gives no character. */
function withCtrl(virtualKey: number): string {
  if (virtualKey >= 0x41 && virtualKey <= 0x5a) {
    return String.fromCharCode(virtualKey & 0x1f);
  }
  if (virtualKey === SLASH) return "\x1f";
  return "01\0\x1b\x1c\x1d\x1e\x1f\x7f9"[virtualKey - 0x30] ?? "";
}

function characterOf({ virtualKey, unit, state }: KeyRecord): string {
  const ctrl = state & (LEFT_CTRL | RIGHT_CTRL);
  if (virtualKey === BACK) return ctrl ? "\b" : "\x7f";
  if (virtualKey === TAB) return "\t";
  if (virtualKey === ESCAPE) return ESC;
  // AltGr shows as these two.
  const isAltGr = state & RIGHT_ALT && state & LEFT_CTRL;
  if (virtualKey === SPACE && ctrl && unit <= SPACE) {
    return isAltGr ? " " : "\0";
  }
  if (unit) return String.fromCharCode(unit);
  if (virtualKey === RETURN) return "\r";
  // A dead key has no character either.
  return ctrl && !isAltGr ? withCtrl(virtualKey) : "";
}

/** The modifiers as a parameter of a control sequence. */
function modifiersOf({ state }: KeyRecord): number {
  const shift = state & SHIFT ? 1 : 0;
  const alt = state & (LEFT_ALT | RIGHT_ALT) ? 2 : 0;
  const ctrl = state & (LEFT_CTRL | RIGHT_CTRL) ? 4 : 0;
  return 1 + shift + alt + ctrl;
}

/** The text for one stroke of `record`, which may be none or half a surrogate pair. */
export function textOf(record: KeyRecord): string {
  const { virtualKey, unit, state } = record;
  if (!record.isDown) {
    return virtualKey === ALT_KEY && unit ? String.fromCharCode(unit) : "";
  }
  if (virtualKey === 0 || virtualKey === PACKET) {
    return unit || !record.scanCode ? String.fromCharCode(unit) : "";
  }
  const shift = state & SHIFT;
  const alt = state & (LEFT_ALT | RIGHT_ALT);
  const ctrl = state & (LEFT_CTRL | RIGHT_CTRL);
  if (alt && !ctrl && !shift && isNumberPad(record)) return "";
  const modifiers = modifiersOf(record);
  if (virtualKey === TAB && shift) return `${alt ? ESC : ""}${ESC}[Z`;
  const sequence = sequenceOf(virtualKey);
  if (sequence) {
    const [number, final] = [sequence.slice(0, -1), sequence.at(-1)];
    if (modifiers > 1) return `${ESC}[${number};${modifiers}${final}`;
    if (number !== "1") return `${ESC}[${sequence}`;
    return `${ESC}${virtualKey >= F1 ? "O" : "["}${final}`;
  }
  const character = characterOf(record);
  const isAltGrText = ctrl && character >= " " && character !== "\x7f" &&
    (unit > 0 || virtualKey === SPACE);
  const isSecondHalf = unit >> 10 === 0x37;
  return character && alt && !isAltGrText && !isSecondHalf
    ? ESC + character
    : character;
}

/** The code that modifyOtherKeys has for a key whose modifiers its plain text would lose. */
function extendedCodeOf(
  { virtualKey, unit, state }: KeyRecord,
): number | undefined {
  const hasShift = (state & SHIFT) !== 0;
  const hasCtrl = (state & (LEFT_CTRL | RIGHT_CTRL)) !== 0;
  // AltGr shows as Ctrl and Alt, and makes text or starts a dead key.
  const isAltGr = hasCtrl &&
    (state & RIGHT_ALT || state & LEFT_ALT && unit >= SPACE);
  if (isAltGr || !hasShift && !hasCtrl) return undefined;
  if (virtualKey === RETURN || virtualKey === ESCAPE) return virtualKey;
  if (virtualKey === BACK) return 0x7f;
  if (!hasCtrl) return undefined;
  const isLetter = virtualKey >= 0x41 && virtualKey <= 0x5a;
  if (isLetter) return hasShift ? virtualKey : virtualKey + 0x20;
  const isDigit = virtualKey >= 0x30 && virtualKey <= 0x39;
  const isOther = virtualKey === TAB || virtualKey === SPACE ||
    isDigit && !hasShift;
  return isOther ? virtualKey : undefined;
}

/** {@linkcode textOf}, as xterm sends it with modifyOtherKeys on. */
function extendedTextOf(record: KeyRecord): string {
  const code = record.isDown ? extendedCodeOf(record) : undefined;
  if (code === undefined) return textOf(record);
  return `${ESC}[27;${modifiersOf(record)};${code}~`;
}

/** Half a surrogate pair becomes a byte that UTF-8 never has, so that a password can refuse it. */
function encode(text: string): Uint8Array {
  const encoder = new TextEncoder();
  const parts = text.split(/[\ud800-\udfff]/u);
  if (parts.length === 1) return encoder.encode(text);
  const bytes = parts.flatMap((
    part,
  ) => [NEVER_IN_UTF8, ...encoder.encode(part)]);
  return Uint8Array.from(bytes.slice(1));
}

/** Makes UTF-8 of a run of records, in which a character may take two. */
export class KeyTranslator {
  #firstHalf = "";

  translate(records: KeyRecord[], hasExtendedKeys = false): Uint8Array {
    let text = "";
    for (const record of records) {
      const stroke = hasExtendedKeys ? extendedTextOf(record) : textOf(record);
      if (stroke === "") continue;
      const isFirstHalf = record.unit >> 10 === 0x36;
      const completes = record.unit >> 10 === 0x37;
      if (!completes) text += this.#firstHalf;
      if (!isFirstHalf) {
        const whole = completes ? this.#firstHalf + stroke : stroke;
        text += whole.repeat(Math.max(record.repeat, 1));
      }
      this.#firstHalf = isFirstHalf ? stroke : "";
    }
    return encode(text);
  }
}
