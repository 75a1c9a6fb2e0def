// The colours and attributes that SGR sequences have set.

import type { Sequence } from "./scanner.ts";

const [INDEXED, DIRECT] = [1 << 24, 2 << 24];
const [BOLD, WHITE] = [1, 37];
const [UNDERLINE, CONCEALED, DOUBLE_UNDERLINE, OVERLINE] = [4, 8, 21, 53];
/** The code of a bright colour is this much above that of the normal one. */
const BRIGHT = 60;

/** For the codes 22 to 29, the bits of the attributes that each turns off. */
const TURNS_OFF = [
  1 << 1 | 1 << 2,
  1 << 3,
  0,
  1 << 5 | 1 << 6,
  0,
  1 << 7,
  1 << 8,
  1 << 9,
];

function colourText(colour: number, code: number): string {
  if (colour < INDEXED) return colour ? String(colour) : "";
  const [red, green, blue] = [16, 8, 0].map((shift) => colour >> shift & 0xff);
  return colour < DIRECT
    ? `${code};5;${blue}`
    : `${code};2;${red};${green};${blue}`;
}

/** Turns an SGR code into the indexed colour that it names. `black` is the lowest such code. */
function paletteColour(colour: number, black: number): number {
  if (colour >= INDEXED) return colour;
  const index = colour - black;
  return INDEXED | (index < BRIGHT ? index : index - BRIGHT + 8);
}

export class Pen {
  /** Each is 0 for the default, an SGR code, or one of the two kinds plus its value. */
  foreground = 0;
  background = 0;
  underlineColour = 0;
  /** The underline's style, from 1. */
  underline = 0;
  /** Bit `n` for each of the codes 1 to 9, and bit 0 for the overline. */
  attributes = 0;

  get isPlain(): boolean {
    return (this.foreground | this.background | this.underlineColour |
      this.underline | this.attributes) === 0;
  }

  /** Whether its text is concealed, or has the colour of its background. */
  get hidesText(): boolean {
    const { foreground, background, attributes } = this;
    if (attributes & 1 << CONCEALED) return true;
    // Many terminals draw bold text in the bright form of a basic colour.
    const mayBeBrighter = attributes & 1 << BOLD && foreground <= WHITE;
    return foreground !== 0 && background !== 0 && !mayBeBrighter &&
      paletteColour(foreground, 30) === paletteColour(background, 40);
  }

  equals(other: Pen): boolean {
    return this.foreground === other.foreground &&
      this.background === other.background &&
      this.underlineColour === other.underlineColour &&
      this.underline === other.underline &&
      this.attributes === other.attributes;
  }

  copy(): Pen {
    const copy = new Pen();
    copy.foreground = this.foreground;
    copy.background = this.background;
    copy.underlineColour = this.underlineColour;
    copy.underline = this.underline;
    copy.attributes = this.attributes;
    return copy;
  }

  apply({ numbers, count, isJoined }: Sequence): void {
    for (let i = 0; i < count; i++) {
      const code = numbers[i];
      let last = i;
      while (last + 1 < count && isJoined[last + 1]) last++;
      if (code === 38 || code === 48 || code === 58) {
        const isDirect = numbers[i + 1] === 2;
        if (last === i) last += isDirect ? 4 : 2;
        if (last >= count) return;
        const colour = numbers[last] & 0xff |
          (isDirect
            ? DIRECT | (numbers[last - 2] & 0xff) << 16 |
              (numbers[last - 1] & 0xff) << 8
            : INDEXED);
        if (code === 38) this.foreground = colour;
        else if (code === 48) this.background = colour;
        else this.underlineColour = colour;
      } else if (code === UNDERLINE) {
        this.underline = last > i ? numbers[last] : 1;
      } else this.#applyCode(code);
      i = last;
    }
  }

  #applyCode(code: number): void {
    if (code === 0) {
      this.foreground = this.background = this.underlineColour = 0;
      this.underline = this.attributes = 0;
    } else if (code <= 9) this.attributes |= 1 << code;
    else if (code === DOUBLE_UNDERLINE) this.underline = 2;
    else if (code === 24) this.underline = 0;
    else if (code >= 22 && code <= 29) this.attributes &= ~TURNS_OFF[code - 22];
    else if (code >= 30 && code <= 39 || code >= 90 && code <= 97) {
      this.foreground = code === 39 ? 0 : code;
    } else if (code >= 40 && code <= 49 || code >= 100 && code <= 107) {
      this.background = code === 49 ? 0 : code;
    } else if (code === OVERLINE) this.attributes |= 1;
    else if (code === 55) this.attributes &= ~1;
    else if (code === 59) this.underlineColour = 0;
  }

  /** The sequence that makes a plain pen into this one. */
  toString(): string {
    const codes = [OVERLINE, 1, 2, 3, 4, 5, 6, 7, 8, 9]
      .filter((_, bit) => this.attributes >> bit & 1);
    const parts = [
      ...codes,
      this.underline > 1 ? `4:${this.underline}` : this.underline && UNDERLINE,
      colourText(this.foreground, 38),
      colourText(this.background, 48),
      colourText(this.underlineColour, 58),
    ].filter(Boolean);
    return parts.length > 0 ? `\x1b[${parts.join(";")}m` : "";
  }
}
