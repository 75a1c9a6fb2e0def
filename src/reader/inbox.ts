// What has been read from a terminal and not delivered. It is kept between readers.

import { CSI, isString, SS3 } from "../ansi/scanner.ts";
import type { Pending } from "../keys/input_queue.ts";
import { Parser } from "../keys/parser.ts";
import { Replies } from "./replies.ts";

/** Where an inbox gets its bytes. */
export interface Input {
  /** Whether its bytes have reached this process already, so that no other program can have them. */
  readonly isInProcess?: boolean;
  /** Returns how many bytes it has read. It never blocks. */
  read(into: Uint8Array): number | "none" | "ended";
  /** Returns how many bytes are waiting to be read. */
  queued(): number;
  /** Returns a number that changes when another program may have read the terminal. */
  sharingMark(): number;
}

/**
 * When to read all that is there. Otherwise bytes are read one by one, so that the next key stays
 * with the terminal for whoever reads next. A long control sequence is always read in bulk.
 */
export type ReadAhead = "always" | "in pastes" | "never";

export type Filled = "some" | "none" | "ended";

/** A reader that is open on an inbox. */
export interface InboxUser {
  /** Whether it is in the middle of a read that takes keys. */
  readonly isWaiting: boolean;
  wake(): void;
}

/** A terminal queues at most this many bytes. So this many fills take all that has arrived. */
export const MOST_QUEUED = 4096;

export const ESCAPE_MILLISECONDS = 50;

/** How long a sequence or a paste that has begun may stall, as it can over ssh. */
const STALL_LIMITS = { sequence: 2000, paste: 10_000 };

const LF = 0x0a;

let buffers: { chunk: Uint8Array; oneByte: Uint8Array } | undefined;

function bufferFor(isBulk: boolean): Uint8Array {
  buffers ??= {
    chunk: new Uint8Array(MOST_QUEUED),
    oneByte: new Uint8Array(1),
  };
  return isBulk ? buffers.chunk : buffers.oneByte;
}

export class Inbox {
  readonly parser: Parser = new Parser();
  readonly replies: Replies;
  readonly users: Set<InboxUser> = new Set();
  /** The option of the reader that has read last. */
  escapeTimeout: number = ESCAPE_MILLISECONDS;
  lastByteAt = 0;
  /** The queries that wait now. conversation.ts owns this. */
  conversation: object | undefined;
  readonly #now: () => number;
  /**
   * What was queued behind the last byte that has been read. Only time that passes with nothing
   * queued is silence of the terminal. Any other time was spent by the program.
   */
  #behind: "unknown" | "nothing" | "more" = "unknown";
  /** Set if the next byte may be the second half of a CRLF. It describes the queue at that time. */
  #lineFeedToSkip: { queued: number; sharingMark: number } | undefined;

  constructor(now: () => number) {
    this.#now = now;
    this.replies = new Replies(this.parser, now);
  }

  /** Whether the next reader could do without it. */
  get isEmpty(): boolean {
    return this.parser.isEmpty && this.replies.isIdle && !this.skipsLineFeed;
  }

  get isBusy(): boolean {
    for (const user of this.users) if (user.isWaiting) return true;
    return false;
  }

  get skipsLineFeed(): boolean {
    return this.#lineFeedToSkip !== undefined;
  }

  /** What an unfinished event is waiting for. */
  get pending(): Pending {
    const [{ pending }, held] = [this.parser, this.replies.pending];
    return pending === "paste" || held === "nothing" ? pending : held;
  }

  /** When the unfinished event must be taken as it is, if nothing more has come. */
  get givesUpAt(): number {
    const { pending, escapeTimeout, lastByteAt } = this;
    if (pending === "nothing") return Infinity;
    if (pending === "escape") return lastByteAt + escapeTimeout;
    return lastByteAt + Math.max(escapeTimeout, STALL_LIMITS[pending]);
  }

  /** From when the next byte may not belong to the unfinished event. */
  get #lateAt(): number {
    if (this.parser.isInPaste) return Infinity;
    // A query waits long for what follows an ESC, but only the start of a reply may join it then.
    return this.replies.holdsLoneEscape || this.parser.endsWithEscape
      ? this.lastByteAt + this.escapeTimeout
      : this.givesUpAt;
  }

  /** Declares that the bytes so far get no continuation. */
  seal(): void {
    this.replies.flush();
    this.parser.seal();
  }

  /** Discards every key, as a flush of the terminal does. Replies are still taken out. */
  discard(): void {
    this.replies.discardKeys();
    this.parser.discard();
    this.#lineFeedToSkip = undefined;
  }

  /** Gives up the keys that nobody has taken, unless they would mean something else as bytes. */
  takeUnread(): Uint8Array {
    const arePlainKeys = this.replies.isIdle && !this.parser.isInPaste;
    return arePlainKeys ? this.parser.takeBytes() : new Uint8Array(0);
  }

  /** Drops the next byte in `input` if it is an LF, and if no other program reads before us. */
  skipLineFeedIn(input: Input): void {
    const queued = input.queued();
    if (queued === 0) return;
    this.#lineFeedToSkip = { queued, sharingMark: input.sharingMark() };
  }

  /** Call it when a reader stops reading before it has found `input` empty. */
  noteStop(input: Input): void {
    if (this.#behind !== "unknown") return;
    if (this.parser.size === 0 && this.replies.isIdle) return;
    this.#behind = input.queued() > 0 ? "more" : "nothing";
  }

  #route(bytes: Uint8Array, count: number): void {
    if (this.replies.isIdle) this.parser.add(bytes, count);
    else this.replies.add(bytes, count);
  }

  /**
   * Takes bytes that were found only after the unfinished event's time was up. Nobody was looking,
   * so they may have come in time or long after.
   */
  #routeLate(bytes: Uint8Array, count: number): void {
    const { parser, replies } = this;
    replies.flushUnlessContinuedBy(bytes[0]);
    const startsKey = bytes[0] === CSI || bytes[0] === SS3;
    if (parser.endsWithEscape && !startsKey && !isString(bytes[0])) {
      parser.seal();
      return this.#route(bytes, count);
    }
    // Any other sequence that has begun is surely not keys, however late its end.
    const staleCount = parser.pending === "escape" || parser.isInString
      ? parser.size
      : 0;
    this.#route(bytes, count);
    if (staleCount > 0) parser.noteStale(staleCount);
  }

  add(bytes: Uint8Array, count: number = bytes.length): void {
    const now = this.#now();
    const isLate = this.#behind === "nothing" && now >= this.#lateAt;
    this.lastByteAt = now;
    this.#behind = "unknown";
    const isSkipped = this.skipsLineFeed && bytes[0] === LF;
    this.#lineFeedToSkip = undefined;
    if (isSkipped) this.#route(bytes.subarray(1), count - 1);
    else if (isLate) this.#routeLate(bytes, count);
    else this.#route(bytes, count);
  }

  #forgetLineFeedIfRead(input: Input): void {
    const noted = this.#lineFeedToSkip;
    if (!noted) return;
    const isStillQueued = input.queued() >= noted.queued &&
      input.sharingMark() === noted.sharingMark;
    if (!isStillQueued) this.#lineFeedToSkip = undefined;
  }

  /** Reads without blocking. */
  fill(input: Input, readAhead: ReadAhead = "in pastes"): Filled {
    const { parser, replies } = this;
    const buffer = bufferFor(
      input.isInProcess || readAhead === "always" || replies.isInLongSequence ||
        (parser.isInPaste
          ? readAhead === "in pastes"
          : parser.isInLongSequence),
    );
    this.#forgetLineFeedIfRead(input);
    const count = input.read(buffer);
    if (count === "ended") return count;
    if (count === "none") {
      this.#behind = "nothing";
      this.#lineFeedToSkip = undefined;
      replies.forgetOverdue();
      return count;
    }
    this.add(buffer, count);
    // A query may have read these bytes for a reader that waits.
    if (this.users.size > 1) this.wakeUsers();
    return "some";
  }

  wakeUsers(): void {
    for (const user of this.users) user.wake();
  }
}
