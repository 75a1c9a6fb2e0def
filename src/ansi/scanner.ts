// Cuts a stream of bytes into characters and control sequences, however the stream
// arrives. It serves both directions: *input* is what a terminal sends, and *output*
// is what a program writes to one.

const [BEL, BS, CR, CAN, SUB, ESC, DEL] = [7, 8, 13, 0x18, 0x1a, 0x1b, 0x7f];
const [DOLLAR, COLON, SEMICOLON] = [0x24, 0x3a, 0x3b];
const [BACKSLASH, TILDE] = [0x5c, 0x7e];
const LARGEST_NUMBER = 0xffffff;
/** Terminals ignore the parameters beyond this many. A key may carry far more. */
const MOST_NUMBERS = { output: 32, input: 32_768 };
const KEPT_OF_OSC = 16;
const TMUX_START = "tmux;";
const REPLACEMENT = 0xfffd;

// The kinds of sequence. Most are named by the byte after their ESC.
/** ESC, perhaps intermediate bytes, and a final byte. */
export const ESCAPE = 0;
export const CSI = 0x5b;
export const SS3 = 0x4f;
export const OSC = 0x5d;
export const DCS = 0x50;
export const APC = 0x5f;
const [SOS, PM] = [0x58, 0x5e];
/** `CSI M` and three bytes, which become its numbers. */
export const OLD_MOUSE = 0x4d;
/** `CSI [`: the Linux console's F1 to F5, and PuTTY's page keys. */
export const DOUBLE_BRACKET = 1;

// The states.
const IDLE = 0;
const AFTER_ESC = 1;
const PARAMETERS = 2;
const SHORT_TAIL = 3;
const STRING = 4;
const DCS_START = 5;
/** tmux's passthrough is the one string that may hold ESC, by doubling it. */
const TMUX = 6;
const TMUX_ESC = 7;

/** The sequence that has just ended. It is valid only until the next begins. */
export interface Sequence {
  readonly kind: number;
  /**
   * The private marker, such as `?`, plus the intermediate bytes; or "". For an OSC in
   * output, the start of its text.
   */
  readonly marks: string;
  readonly final: number;
  /** The first `count` of these are its parameters. One left out is 0. */
  readonly numbers: readonly number[];
  readonly count: number;
  /** For each number, whether it follows a colon, as a sub-parameter. */
  readonly isJoined: readonly boolean[];
}

export interface ScanListener {
  /** Takes each whole sequence. */
  on?(sequence: Sequence): void;
  /** Takes the bytes between sequences. */
  onText?(from: number, to: number): void;
}

export function isString(kind: number): boolean {
  return kind === OSC || kind === DCS || kind === APC;
}

export class Scanner implements Sequence {
  kind = ESCAPE;
  marks = "";
  final = 0;
  numbers: number[] = [0];
  isJoined: boolean[] = [false];
  count = 1;
  /** Whether the last sequence reached its proper end, and did not break off. */
  isWhole = false;
  /** The last character's code point. */
  codePoint = 0;
  /** Whether the last character was valid UTF-8. If not, its code point is U+FFFD. */
  isValidCharacter = true;
  #state = IDLE;
  readonly #isInput: boolean;
  readonly #mostNumbers: number;

  constructor(direction: "input" | "output") {
    this.#isInput = direction === "input";
    this.#mostNumbers = MOST_NUMBERS[direction];
  }

  /** Whether it is between sequences. */
  get isIdle(): boolean {
    return this.#state === IDLE;
  }

  /** Whether no sequence but a string can end before the next ESC. */
  get awaitsEscape(): boolean {
    return this.#state === IDLE || this.#state === STRING;
  }

  /** Ends the current sequence, as broken off. */
  abandon(): void {
    this.#state = IDLE;
    this.isWhole = false;
  }

  copy(): Scanner {
    const direction = this.#isInput ? "input" : "output";
    const copy = Object.assign(new Scanner(direction), this);
    copy.numbers = this.numbers.slice();
    copy.isJoined = this.isJoined.slice();
    copy.#state = this.#state;
    return copy;
  }

  /** Goes through all of `bytes`, which are output. */
  scan(bytes: Uint8Array, listener: ScanListener): void {
    for (let i = 0, end = bytes.length; i < end;) {
      if (this.#state === IDLE && bytes[i] !== ESC) {
        const from = i;
        while (++i < end && bytes[i] !== ESC);
        listener.onText?.(from, i);
      } else {
        i = this.sequence(bytes, i, end);
        if (this.isWhole) listener.on?.(this);
      }
    }
  }

  /**
   * Reads the UTF-8 character at `at` into {@linkcode codePoint}, and gives the index
   * after it, or -1 if more bytes are needed. An invalid run is one U+FFFD, just as
   * TextDecoder has it.
   */
  character(
    bytes: Uint8Array,
    at: number,
    end: number,
    isLast: boolean,
  ): number {
    const lead = this.codePoint = bytes[at];
    this.isValidCharacter = lead < 0x80;
    if (lead < 0x80) return at + 1;
    const length = lead < 0xc2 || lead > 0xf4
      ? 1
      : lead < 0xe0
      ? 2
      : lead < 0xf0
      ? 3
      : 4;
    let code = lead & 0x7f >> length;
    let lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    let highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    let i = at + 1;
    for (; i < at + length; i++, lowest = 0x80, highest = 0xbf) {
      if (i === end && !isLast) return -1;
      if (i === end || bytes[i] < lowest || bytes[i] > highest) break;
      code = code << 6 | bytes[i] & 0x3f;
    }
    this.isValidCharacter = length > 1 && i === at + length;
    this.codePoint = this.isValidCharacter ? code : REPLACEMENT;
    return i;
  }

  /**
   * Reads on in the current sequence, or begins one with the ESC at `i`. It stops when
   * the sequence or the bytes end, and gives the index of the first byte not taken. In a
   * string of input, an ESC is taken only together with the byte after it.
   */
  sequence(bytes: Uint8Array, i: number, end: number): number {
    if (this.#state === IDLE) i++, this.#begin();
    while (i < end && this.#state !== IDLE) {
      const state = this.#state;
      if (state === PARAMETERS) {
        i = this.#parameters(bytes, i, end);
        if (i < end && this.#takesMark(bytes[i])) i++;
      } else if (state === STRING) return this.#string(bytes, i, end);
      else if (
        state === AFTER_ESC
          ? this.#takesIntroducer(bytes[i])
          : state === SHORT_TAIL
          ? this.#takesTail(bytes[i])
          : this.#takesPassthrough(bytes[i])
      ) i++;
    }
    return i;
  }

  #begin(): void {
    this.#state = AFTER_ESC;
    this.kind = ESCAPE;
    this.isWhole = false;
    this.marks = "";
    this.numbers[0] = 0;
    this.count = 1;
  }

  #endWith(final: number): true {
    this.#state = IDLE;
    this.final = final;
    return this.isWhole = true;
  }

  #breakOff(): false {
    this.#state = IDLE;
    return false;
  }

  // Each of the #takes methods says whether the byte belongs to the sequence.

  #takesIntroducer(byte: number): boolean {
    if (this.marks) return this.#takesMark(byte);
    const isInput = this.#isInput;
    if (byte === CSI || byte === SS3 && isInput) {
      this.kind = byte;
      this.#state = PARAMETERS;
    } else if (isString(byte) || !isInput && (byte === SOS || byte === PM)) {
      this.kind = isString(byte) ? byte : APC;
      this.#state = byte === DCS && !isInput ? DCS_START : STRING;
    } else return isInput ? this.#breakOff() : this.#takesMark(byte);
    return true;
  }

  /** Reads digits and separators, and gives the index of the first other byte. */
  #parameters(bytes: Uint8Array, i: number, end: number): number {
    const { numbers } = this;
    let last = this.count - 1;
    let number = numbers[last];
    const start = i;
    for (; i < end; i++) {
      const byte = bytes[i];
      if (byte < 0x30 || byte > SEMICOLON) break;
      if (byte < COLON) {
        if (number < LARGEST_NUMBER) number = number * 10 + byte - 0x30;
      } else if (last < this.#mostNumbers - 1) {
        numbers[last++] = number;
        number = 0;
        this.isJoined[last] = byte === COLON;
      }
    }
    if (i > start) numbers[last] = number, this.count = last + 1;
    return i;
  }

  /** Takes a private marker, an intermediate byte or the final one. */
  #takesMark(byte: number): boolean {
    const { kind } = this;
    if (byte < 0x20 || byte >= DEL) {
      // A terminal acts on most controls in mid-sequence, and goes on with the sequence.
      const isPassedOver = !this.#isInput && byte <= DEL && byte !== ESC &&
        byte !== CAN && byte !== SUB;
      return isPassedOver || this.#breakOff();
    }
    if (this.#isInput && !this.marks && this.count === 1) {
      const [number] = this.numbers;
      if (
        kind === CSI && number === 0 && (byte === CSI || byte === OLD_MOUSE)
      ) {
        this.kind = byte === CSI ? DOUBLE_BRACKET : OLD_MOUSE;
        this.#state = SHORT_TAIL;
        this.count = 0;
        return true;
      }
      // rxvt ends a shifted key with $, which elsewhere precedes the final byte.
      if (byte === DOLLAR && number > 0 && number <= 34) {
        return this.#endWith(byte);
      }
    }
    if (kind === SS3 || byte >= (kind === CSI ? 0x40 : 0x30)) {
      return this.#endWith(byte);
    }
    this.marks = this.marks.slice(0, 3) + String.fromCharCode(byte);
    return true;
  }

  #takesTail(byte: number): boolean {
    const { count } = this;
    if (this.kind === OLD_MOUSE) {
      // Each is 32 above its value. 224 overflows to NUL, and xterm sends that for any more.
      const value = (count > 0 && byte === 0 ? 256 : byte) - 0x20;
      if (value < 0) return this.#breakOff();
      this.numbers[this.count++] = value;
      return count < 2 || this.#endWith(byte);
    }
    if (count === 0 && byte >= 0x30 && byte < COLON) {
      this.numbers[this.count++] = byte - 0x30;
      return true;
    }
    const isFinal = count === 0 ? byte >= 0x41 && byte <= 0x45 : byte === TILDE;
    return isFinal ? this.#endWith(byte) : this.#breakOff();
  }

  /** Reads the text of a control string, and its end if that is there. */
  #string(bytes: Uint8Array, i: number, end: number): number {
    const isInput = this.#isInput;
    const isKept = !isInput && this.kind === OSC;
    while (
      isKept && i < end && bytes[i] >= 0x20 && this.marks.length < KEPT_OF_OSC
    ) {
      this.marks += String.fromCharCode(bytes[i++]);
    }
    for (; i < end; i++) {
      const byte = bytes[i];
      if (byte >= 0x20 || byte >= BS && byte <= CR) continue;
      if (byte === BEL && (isInput || this.kind === OSC)) {
        return this.#endWith(byte), i + 1;
      }
      if (byte === ESC && isInput) {
        if (i + 1 === end) return i;
        if (bytes[i + 1] === BACKSLASH) return this.#endWith(BACKSLASH), i + 2;
      }
      // In output any ESC ends it, and a terminator is then a sequence of its own.
      if (byte === ESC && !isInput) return this.#endWith(byte), i;
      // In input, a control key such as Ctrl-C must get through a string that lost its end.
      if (isInput || byte === CAN || byte === SUB) {
        return this.#breakOff(), i;
      }
    }
    return i;
  }

  #takesPassthrough(byte: number): boolean {
    if (this.#state === TMUX) {
      if (byte === ESC) this.#state = TMUX_ESC;
    } else if (this.#state === TMUX_ESC) {
      if (byte !== ESC) return this.#begin(), false;
      this.#state = TMUX;
    } else if (byte !== TMUX_START.charCodeAt(this.count - 1)) {
      return this.#state = STRING, false;
    } else if (this.count++ === TMUX_START.length) this.#state = TMUX;
    return true;
  }
}

/** Cuts `output` into runs of text and sequences. A whole sequence comes with its parts. */
export function* piecesOf(
  output: Uint8Array,
): Generator<[bytes: Uint8Array, whole?: Sequence]> {
  const scanner = new Scanner("output");
  for (let from = 0, to = 0; from < output.length; from = to) {
    const isText = output[from] !== ESC;
    if (isText) { while (++to < output.length && output[to] !== ESC); }
    else to = scanner.sequence(output, from, output.length);
    const bytes = output.subarray(from, to);
    yield isText || !scanner.isWhole ? [bytes] : [bytes, scanner];
  }
}
