import { DCS, isString, OSC, Scanner } from "../ansi/scanner.ts";

const ESC = 0x1b;
const EMPTY = new Uint8Array(0);
const SMALLEST = 256;
const LARGEST_KEPT = 256 * 1024;
/** No key and few replies are longer. */
export const LONG_SEQUENCE = 256;

/** What unfinished input is waiting for. An `"escape"` may be whole keys as it is. */
export type Pending = "nothing" | "escape" | "sequence" | "paste";

/** Whether the bytes from `at` have the introducer of a control string, and at least one more. */
function startsAsString(bytes: Uint8Array, at: number, end: number): boolean {
  return at + 2 < end && bytes[at] === ESC && isString(bytes[at + 1]);
}

/** Whether the bytes from `at` start as a terminal's usual replies in a control string do. */
export function startsAsStringReply(
  bytes: Uint8Array,
  at: number,
  end: number,
): boolean {
  if (!startsAsString(bytes, at, end)) return false;
  const [kind, first] = [bytes[at + 1], bytes[at + 2]];
  if (kind === OSC) return first >= 0x30 && first <= 0x39;
  if (kind === DCS) return first > 0x20 && first <= 0x3f;
  // The G of kitty's graphics.
  return first === 0x47;
}

/**
 * A terminal's input, added at `end` and cut into sequences from `start`, in linear
 * time. To *seal* the waiting bytes is to declare that they get no continuation.
 */
export class InputQueue {
  readonly scanner: Scanner = new Scanner("input");
  protected bytes: Uint8Array = EMPTY;
  protected start = 0;
  protected end = 0;
  /** How many waiting bytes are sealed. */
  protected sealed = 0;
  /** The same for each later seal, in order. Keys pile up like that while only queries read. */
  #laterSeals: number[] = [];
  /** How many waiting bytes an unfinished search has already been through. */
  protected searched = 0;
  /** Whether the rest of a sequence that was too long is being dropped. */
  protected isDropping = false;
  readonly #longest: number;

  /** Of a sequence with more than `longest` bytes, only so many are kept. */
  constructor(longest: number) {
    this.#longest = longest;
  }

  /** How many bytes are waiting. */
  get size(): number {
    return this.end - this.start;
  }

  /** Meaningful once nothing more can be taken. */
  get pending(): Pending {
    if (this.isDropping) return "sequence";
    const { bytes, start, size } = this;
    if (size === 0) return "nothing";
    // ESC and one more byte may be a whole Alt key; so may that after an ESC.
    const escapes = bytes[start] !== ESC
      ? 0
      : size > 1 && bytes[start + 1] === ESC
      ? 2
      : 1;
    const couldBeWhole = escapes > 0 && size <= escapes + 1 &&
      bytes[this.end - 1] < 0x80;
    return couldBeWhole || this.looksTyped(start) ? "escape" : "sequence";
  }

  /** Whether a long sequence is arriving, which is not worth reading byte by byte. */
  get isInLongSequence(): boolean {
    return this.isDropping ||
      this.searched > LONG_SEQUENCE && !this.looksTyped(this.start);
  }

  /** Whether the waiting bytes begin as a reply in the form of a control string does. */
  get isInString(): boolean {
    return this.isDropping ||
      startsAsStringReply(this.bytes, this.start, this.end);
  }

  /**
   * Whether this is a control string that starts as replies seldom do. It is likely
   * to be Alt+], Alt+Shift+P or Alt+_ and the keys typed after, so its end is not long waited for.
   */
  protected looksTyped(at: number): boolean {
    const { bytes, end } = this;
    return startsAsString(bytes, at, end) &&
      !startsAsStringReply(bytes, at, end);
  }

  /** Adds the first `count` bytes of `chunk`. */
  add(chunk: Uint8Array, count: number = chunk.length): void {
    if (this.end + count > this.bytes.length) this.#makeRoom(count);
    if (count === 1) this.bytes[this.end] = chunk[0];
    else {
      const added = count === chunk.length ? chunk : chunk.subarray(0, count);
      this.bytes.set(added, this.end);
    }
    this.end += count;
  }

  #makeRoom(count: number): void {
    const { size, start, end, bytes } = this;
    const needed = Math.max(2 * size + count, SMALLEST);
    if (needed <= bytes.length) bytes.copyWithin(0, start, end);
    else (this.bytes = new Uint8Array(needed)).set(bytes.subarray(start, end));
    this.start = 0;
    this.end = size;
  }

  /** Seals the waiting bytes, bar the last few. */
  seal(except = 0): void {
    const count = this.size - except;
    if (this.sealed > 0 && count > 0) {
      const seals = new Set([this.sealed, count, ...this.#laterSeals]);
      [this.sealed, ...this.#laterSeals] = [...seals].sort((a, b) => a - b);
    } else {
      this.sealed = count;
    }
    if (!this.isDropping || this.sealed === 0) this.consume(0);
  }

  /** Where the bytes end that can belong together. */
  protected get limit(): number {
    return this.sealed > 0 ? this.start + this.sealed : this.end;
  }

  #moveSeals(count: number): void {
    this.sealed = Math.max(this.sealed - count, 0);
    if (this.#laterSeals.length === 0) return;
    this.#laterSeals = this.#laterSeals.map((seal) => seal - count)
      .filter((seal) => seal > this.sealed);
    this.sealed ||= this.#laterSeals.shift() ?? 0;
  }

  /** With `dropsRest`, the bytes were the start of a sequence that is too long. */
  protected consume(count: number, dropsRest = false): void {
    this.isDropping = dropsRest;
    if (!dropsRest && !this.scanner.isIdle) this.scanner.abandon();
    this.searched = 0;
    if (this.sealed > 0) this.#moveSeals(count);
    this.start += count;
    if (this.start < this.end) return;
    this.start = this.end = 0;
    if (this.bytes.length > LARGEST_KEPT) this.bytes = EMPTY;
  }

  /**
   * Scans the sequence whose ESC is at `at`, and gives its end, or -1 if more bytes are
   * needed. A scanner that is then not idle is in a sequence that is too long.
   */
  protected cut(at: number): number {
    const { scanner, limit, searched } = this;
    const end = Math.min(limit, at + this.#longest);
    const from = searched > 0 ? this.start + searched : at;
    const next = scanner.sequence(this.bytes, from, end);
    if (scanner.isIdle) return next;
    if (this.sealed > 0 && end === limit) scanner.abandon();
    else if (end - at < this.#longest) {
      this.searched = next - this.start;
      return -1;
    }
    return next;
  }

  /** Drops what has come of a sequence that is too long, and says whether that was all. */
  protected dropRest(): boolean {
    const { scanner, start } = this;
    const next = scanner.sequence(this.bytes, start, this.limit);
    this.consume(next - start, !scanner.isIdle && this.sealed === 0);
    return !this.isDropping;
  }

  /** Hands over the waiting bytes as they are. */
  takeBytes(): Uint8Array {
    const bytes = this.bytes.slice(this.start, this.end);
    this.consume(bytes.length);
    return bytes;
  }

  /**
   * The next run of text, or the next sequence, which {@linkcode scanner} then describes.
   * One that is too long is left out.
   */
  takePiece(): Uint8Array | undefined {
    while (this.size > 0 && (!this.isDropping || this.dropRest())) {
      const { bytes, start, limit } = this;
      if (start === limit) break;
      let next = start;
      while (next < limit && bytes[next] !== ESC) next++;
      if (next === start && (next = this.cut(start)) < 0) break;
      const piece = this.scanner.isIdle && bytes.slice(start, next);
      this.consume(next - start, !piece);
      if (piece) return piece;
    }
    return undefined;
  }
}
