// Finds the control sequences in a stream of bytes, however the stream is cut.

const [CAN, SUB, ESC, DEL] = [0x18, 0x1a, 0x1b, 0x7f];
const [COLON, SEMICOLON, DCS, CSI] = [0x3a, 0x3b, 0x50, 0x5b];
const MOST_NUMBERS = 32;
const LARGEST_NUMBER = 0xffffff;

/**
 * Where the scanner is. A control string needs no state of its own, since it holds no
 * ESC: a terminal takes one for its end. tmux's passthrough alone doubles them instead.
 */
const [TEXT, ESCAPE, PARAMETERS, DCS_START, TMUX, TMUX_ESCAPE] = [
  0,
  1,
  2,
  3,
  4,
  5,
];
const TMUX_START = "tmux;";

/** The sequence that has just ended. It is valid only until the next. */
export interface Sequence {
  /** Whether it began `ESC [`. Otherwise it is ESC and its final byte. */
  readonly isCsi: boolean;
  /** The private marker, such as `?`, plus the intermediate bytes; or "". */
  readonly marks: string;
  readonly final: number;
  /** The first `count` of these are its parameters. One left out is 0. */
  readonly numbers: readonly number[];
  readonly count: number;
  /** Bit `i` is set if number `i` follows a colon, as a sub-parameter. */
  readonly joined: number;
}

export class Scanner implements Sequence {
  isCsi = false;
  marks = "";
  final = 0;
  numbers: number[] = [0];
  count = 1;
  joined = 0;
  #state = TEXT;

  /** Whether it is between sequences. */
  get isIdle(): boolean {
    return this.#state === TEXT;
  }

  copy(): Scanner {
    const copy = Object.assign(new Scanner(), this);
    copy.numbers = this.numbers.slice();
    copy.#state = this.#state;
    return copy;
  }

  /** Tells `listener` of each sequence that ends in `bytes`. */
  scan(bytes: Uint8Array, listener: { on(sequence: Sequence): void }): void {
    for (let i = 0; i < bytes.length;) {
      if (this.#state === TEXT) {
        while (i < bytes.length && bytes[i] !== ESC) i++;
        if (i++ < bytes.length) this.#begin();
      } else if (this.#state === PARAMETERS) {
        i = this.#parameters(bytes, i);
        if (i < bytes.length && this.#ends(bytes[i++])) listener.on(this);
      } else if (this.#state >= DCS_START) {
        if (this.#staysInString(bytes[i])) i++;
      } else if (this.#ends(bytes[i++])) listener.on(this);
    }
  }

  #begin(): void {
    this.#state = ESCAPE;
    this.isCsi = false;
    this.marks = "";
    this.numbers[0] = this.joined = 0;
    this.count = 1;
  }

  /** Reads digits and separators, and gives the index of the first other byte. */
  #parameters(bytes: Uint8Array, i: number): number {
    const { numbers } = this;
    let last = this.count - 1;
    let number = numbers[last];
    for (; i < bytes.length; i++) {
      const byte = bytes[i];
      if (byte < 0x30 || byte > SEMICOLON) break;
      if (byte < COLON) {
        if (number < LARGEST_NUMBER) number = number * 10 + byte - 0x30;
      } else if (last < MOST_NUMBERS - 1) {
        numbers[last++] = number;
        number = 0;
        if (byte === COLON) this.joined |= 1 << last;
      }
    }
    numbers[last] = number;
    this.count = last + 1;
    return i;
  }

  /** Takes any other byte of a sequence, and says whether it is the final one. */
  #ends(byte: number): boolean {
    if (byte === ESC) this.#begin();
    else if (byte === CAN || byte === SUB || byte > DEL) this.#state = TEXT;
    // A terminal acts on other controls in mid-sequence, and goes on with it.
    else if (byte < 0x20 || byte === DEL) return false;
    else if (byte < (this.isCsi ? 0x40 : 0x30)) {
      this.marks = this.marks.slice(0, 3) + String.fromCharCode(byte);
    } else if (!this.isCsi && !this.marks && (byte === CSI || byte === DCS)) {
      this.isCsi = byte === CSI;
      this.#state = this.isCsi ? PARAMETERS : DCS_START;
    } else {
      this.#state = TEXT;
      this.final = byte;
      return true;
    }
    return false;
  }

  /** Takes a byte of a DCS string, unless the string turns out to have ended before it. */
  #staysInString(byte: number): boolean {
    if (this.#state === TMUX) {
      if (byte === ESC) this.#state = TMUX_ESCAPE;
    } else if (this.#state === TMUX_ESCAPE) {
      if (byte !== ESC) return this.#begin(), false;
      this.#state = TMUX;
    } else if (byte !== TMUX_START.charCodeAt(this.count - 1)) {
      return this.#state = TEXT, false;
    } else if (this.count++ === TMUX_START.length) this.#state = TMUX;
    return true;
  }
}
