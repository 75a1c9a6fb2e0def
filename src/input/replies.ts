// Takes a terminal's replies out of its input, before any of it is read as keys.
//
// Every request is followed by the one for the primary device attributes, which all
// terminals answer. Most answer in order, so that reply ends the replies before it.
// A host that answers it by itself, and passes the rest on, needs a wait after it.

import { Parser } from "./parser.ts";

export const ATTRIBUTES_REQUEST = "\x1b[c";

/** How long a reply may still come after the wait for it has ended. */
const LATEST_REPLY_MILLISECONDS = 10_000;
/** A new request takes replies that are this late for lost. */
const LOST_MILLISECONDS = 3000;
/** How long replies may follow the device attributes, where those can come first. */
const LINGER_MILLISECONDS = 250;
const LONGEST_REPLY = 1024 * 1024;

const [BEL, ESC, CSI, ST] = [0x07, 0x1b, 0x5b, 0x5c];
/** What follows ESC in an OSC, DCS or APC string. */
const STRINGS = [0x5d, 0x50, 0x5f];

/** A request that has been sent and not yet answered in full. */
export interface Expected {
  readonly sentAt: number;
  /** How many of its own replies are positions, and how many device attributes. */
  readonly positions: number;
  attributes: number;
  /** It follows the turning off of reports, and any that come first are dropped. */
  readonly dropsReports: boolean;
  readonly replies: Uint8Array[];
  /** With fewer replies than this, the device attributes do not end the wait. */
  readonly wanted: number;
  /** Set once they have come too early: when to stop waiting for the rest. */
  lingersUntil?: number;
  /** Whether anyone still waits for it. */
  isLive: boolean;
  isDone: boolean;
  /** Replies that are its own if those to the request before it were lost. */
  spare?: { replies: Uint8Array[]; validFrom: number };
}

/** Bytes that wait behind what is either a position on row 1 or F3 with modifiers. */
interface Undecided {
  bytes: Uint8Array;
  /** For such a position, where it belongs among the replies. */
  index?: number;
}

/** What follows the ESC of a control sequence, as text. */
function bodyOf(sequence: Uint8Array): string {
  return String.fromCharCode(...sequence.subarray(1, 64));
}

function isPosition(sequence: Uint8Array): boolean {
  return /^\[\d+;\d+R$/.test(bodyOf(sequence));
}

export class Replies {
  readonly #parser: Parser;
  readonly #expected: Expected[] = [];
  /** The start of what may be a reply. */
  #partial: number[] = [];
  #undecided: Undecided[] = [];
  /** Whether the last thing passed on was cut short by the sequence in hand. */
  #followsCut = false;

  /** Everything else goes on to `parser`. */
  constructor(parser: Parser) {
    this.#parser = parser;
  }

  /** Whether input can go straight to the parser. */
  get isIdle(): boolean {
    return this.#expected.length === 0 && this.#partial.length === 0;
  }

  /** What the bytes held back here are waiting for. */
  get pending(): "nothing" | "escape" | "sequence" {
    if (this.#partial.length === 0) return "nothing";
    return this.#partial.length > 2 || this.isAwaited ? "sequence" : "escape";
  }

  /** Notes that `request`, and then {@linkcode ATTRIBUTES_REQUEST}, is being sent. */
  expect(
    request: string,
    { dropsReports = false, isOrdered = true } = {},
  ): Expected {
    const count = (...texts: string[]): number =>
      texts.reduce((sum, text) => sum + request.split(text).length - 1, 0);
    const expected = {
      sentAt: performance.now(),
      positions: count("\x1b[6n"),
      attributes: count(ATTRIBUTES_REQUEST, "\x1b[0c", "\x1bZ"),
      // One string may ask for several colours.
      wanted: isOrdered
        ? 0
        : Math.max(count("\x1b") - count("\x1b\\"), count(";?")),
      dropsReports,
      replies: [],
      isLive: true,
      isDone: false,
    };
    this.#expected.push(expected);
    return expected;
  }

  /** Stops waiting for `expected`. Its replies are still taken out if they come. */
  giveUp(expected: Expected): void {
    if (expected === this.#expected[0]) {
      if (expected.lingersUntil) this.#complete(expected);
      else this.#decide();
    }
    expected.isLive = false;
  }

  /** Whether anyone waits for a reply. */
  get isAwaited(): boolean {
    return this.#expected.some(({ isLive }) => isLive);
  }

  /** Call it when no input is waiting. Another program may have read a reply. */
  forgetOverdue(isAsking = false): void {
    const limit = isAsking ? LOST_MILLISECONDS : LATEST_REPLY_MILLISECONDS;
    for (let oldest; (oldest = this.#expected[0]); this.#expected.shift()) {
      if (oldest.isLive || performance.now() - oldest.sentAt < limit) return;
    }
  }

  /** Passes on the bytes held back, as no reply after all. */
  flush(): void {
    this.#pass(Uint8Array.from(this.#partial));
    this.#partial = [];
  }

  #pass(bytes: Uint8Array): void {
    if (this.#undecided.length > 0) this.#undecided.push({ bytes });
    else this.#parser.add(bytes);
  }

  add(byte: number): void {
    const partial = this.#partial;
    const isString = STRINGS.includes(partial[1]);
    if (isString && partial.at(-1) === ESC && byte !== ST) {
      partial.pop();
      this.#begin();
      return this.add(byte);
    }
    if (byte === ESC && !isString) return this.#begin();
    partial.push(byte);
    const { length } = partial;
    const isBroken = length === 1 || length > LONGEST_REPLY ||
      length === 2 && byte !== CSI && !STRINGS.includes(byte);
    if (isBroken) return this.flush();
    if (length === 2) return;
    const isWhole = isString
      ? byte === BEL || byte === ST && partial[length - 2] === ESC
      // An old-style mouse report has three bytes after its final one.
      : partial[2] === 0x4d
      ? length === 6
      : byte < 0x20 || byte > 0x3f;
    if (!isWhole) return;
    this.#partial = [];
    this.#sort(Uint8Array.from(partial));
  }

  #begin(): void {
    this.#followsCut = this.#partial.length > 0;
    this.flush();
    this.#partial = [ESC];
  }

  /** How many positions may be among the replies that are arriving. */
  #positionsDue(): number {
    const live = this.#expected.findIndex(({ isLive }) => isLive);
    const candidates = this.#expected.slice(0, live < 0 ? undefined : live + 1);
    return Math.max(...candidates.map(({ positions }) => positions)) -
      this.#expected[0].replies.filter(isPosition).length;
  }

  #sort(sequence: Uint8Array): void {
    const [first] = this.#expected;
    if (!first) return this.#pass(sequence);
    const scratch = new Parser();
    scratch.add(sequence);
    const event = scratch.next(false);
    const body = bodyOf(sequence);
    if (/^\[\?[\d;]*c?$/.test(body) && sequence.at(-1) === 0x63) {
      if (first.lingersUntil) {
        this.#complete(first);
        return this.#sort(sequence);
      }
      if (first.attributes-- > 0) first.replies.push(sequence);
      else first.lingersUntil = performance.now() + LINGER_MILLISECONDS;
    } else if (isPosition(sequence) && this.#positionsDue() > 0) {
      if (event?.type !== "key" || !first.isLive) first.replies.push(sequence);
      else {this.#undecided.push({
          bytes: sequence,
          index: first.replies.length,
        });}
    } else if (first.dropsReports) {
      const isReport = event?.type === "mouse" || event?.type === "focus" ||
        event?.type === "key" && event.action === "release";
      // After the wait, reports may have been turned on again.
      if (!isReport || !first.isLive) return this.#pass(sequence);
    } else {
      // A string too long for the parser is a reply all the same.
      const isReply = sequence[1] !== CSI ||
        event?.type === "unknown" && scratch.size === 0 &&
          !/^\[(20[01]~|\[)/.test(body);
      if (!isReply) return this.#pass(sequence);
      first.replies.push(sequence);
    }
    const doubtful = this.#undecided.filter(({ index }) => index !== undefined);
    const hasAll = first.replies.length + doubtful.length >= first.wanted;
    if (first.lingersUntil && (hasAll || !first.isLive)) this.#complete(first);
    // An Escape before a reply must not join the key after it.
    if (this.#followsCut) this.#parser.seal();
  }

  /** The last of the doubtful sequences are the positions, and the others keys. */
  #decide(): void {
    const undecided = this.#undecided.splice(0);
    const doubtful = undecided.filter(({ index }) => index !== undefined);
    const due = this.#positionsDue();
    const positions = doubtful.slice(Math.max(doubtful.length - due, 0))
      .reverse();
    for (const { index, bytes } of positions) {
      this.#expected[0].replies.splice(index!, 0, bytes);
    }
    for (const item of undecided) {
      if (!positions.includes(item)) this.#pass(item.bytes);
    }
  }

  #complete(first: Expected): void {
    this.#decide();
    this.#expected.shift();
    first.isDone = true;
    const next = this.#expected.find(({ isLive }) => isLive);
    if (first.isLive || !next) return;
    // If these were only late, the next follow after the gap between the requests.
    const validFrom = performance.now() + 1.5 * (next.sentAt - first.sentAt);
    next.spare = { replies: first.replies, validFrom };
  }
}
