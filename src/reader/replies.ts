// Takes a terminal's replies out of its input, before any of it is read as keys.
//
// Every request is followed by the one for the primary device attributes, which all
// terminals answer. Most answer in order, so the attributes end a request's replies.
// Where they can come first, the request *lingers* after them, and its replies are
// known by their topic.

import { LONG_SEQUENCE, type Pending } from "../keys/input_queue.ts";
import type { Parser } from "../keys/parser.ts";
import { CSI, isString } from "../ansi/scanner.ts";
import { eventOf, keyOfTerminal, themeOf } from "../keys/sequences.ts";
import { type Mend, ReplyQueue } from "./reply_queue.ts";
import { NOTICES, topicOf } from "./topics.ts";

export const ATTRIBUTES_REQUEST = "\x1b[c";

/** How long a reply may still come after the wait for it has ended. */
const LATEST_REPLY_MILLISECONDS = 10_000;
/** A new request takes replies that are this late for lost. */
const LOST_MILLISECONDS = 3000;
/** 16 MiB, and room for what introduces and ends a string. */
const LONGEST_REPLY = 16 * 1024 * 1024 + 64;
const ESC = 0x1b;

/** What is known of a request when it is sent. */
export interface Request {
  /** The topics of its questions, one for each reply that it may get. */
  readonly topics?: readonly string[];
  /**
   * The topics of the questions that a multiplexer passes on to its own terminal. They
   * are followed by a second request for the attributes, which is passed on too.
   */
  readonly relayed?: readonly string[];
  /** All input goes through this while the request's replies may come. */
  readonly mend?: Mend;
  /** For how many milliseconds replies may follow these attributes, if they can. */
  readonly lingerFor?: (attributes: string) => number | undefined;
  /** The one topic whose replies can come late, if not all can. */
  readonly lateTopic?: string;
  /** Reports were turned off just before it, and those that precede its reply are dropped. */
  readonly dropsReports?: boolean;
}

/** A request that has been sent and not yet answered in full. */
export interface Expected extends Request {
  readonly sentAt: number;
  /** The topics that have had no reply yet. */
  unanswered: string[];
  /** How many of its replies are positions. */
  positions: number;
  readonly replies: Uint8Array[];
  /** Set once it lingers: the attributes that came, and when to stop waiting. */
  lingering?: { attributes: string; until: number };
  /** Whether anyone still waits for it. */
  isLive: boolean;
  isDone: boolean;
  /**
   * Replies that were credited to an earlier request that had timed out. If nothing else
   * has come by `validFrom`, that request was never answered, and they belong to this one.
   */
  spare?: { replies: Uint8Array[]; validFrom: number };
}

/** `CSI 1;2R` is a position on row 1, or Shift+F3. Input waits behind it until that is clear. */
interface Undecided {
  bytes: Uint8Array;
  /** For such a sequence, where it would belong among the replies. */
  index?: number;
}

/** Takes `item` out of `list`, and says whether it was there. */
function remove<T>(list: T[], item: T): boolean {
  const index = list.indexOf(item);
  if (index >= 0) list.splice(index, 1);
  return index >= 0;
}

function countOf(topic: string, topics: readonly string[] = []): number {
  return topics.filter((one) => one === topic).length;
}

export class Replies {
  /** When a control string had last grown by more than anyone would type. */
  heardAt = 0;
  #growth = 0;
  readonly #parser: Parser;
  readonly #queue = new ReplyQueue(LONGEST_REPLY);
  /** The requests that wait for their attributes, oldest first. */
  readonly #expected: Expected[] = [];
  #lingering: Expected[] = [];
  readonly #undecided: Undecided[] = [];
  /** Whether the last thing passed on was a sequence that broke off, such as a lone ESC. */
  #followsBreak = false;

  /** Everything else goes on to `parser`. */
  constructor(parser: Parser) {
    this.#parser = parser;
  }

  /** Whether input can go straight to the parser. */
  get isIdle(): boolean {
    return this.#expected.length + this.#lingering.length === 0 &&
      this.#queue.pending === "nothing";
  }

  /** What the bytes held back here are waiting for, unless a query's own timeout decides. */
  get pending(): Pending {
    const { pending } = this.#queue;
    const isAwaited = pending !== "nothing" &&
      this.#find(({ isLive }) => isLive);
    return !isAwaited ? pending : this.isInString ? "nothing" : "sequence";
  }

  get isInLongSequence(): boolean {
    return this.#queue.isInLongSequence;
  }

  get isInString(): boolean {
    return this.#queue.isInString;
  }

  /** Notes that a request, and then {@linkcode ATTRIBUTES_REQUEST}, is being sent. */
  expect(request: Request): Expected {
    const expected = {
      ...request,
      sentAt: performance.now(),
      unanswered: [...request.topics ?? []],
      positions: 0,
      replies: [],
      isLive: true,
      isDone: false,
    };
    this.#expected.push(expected);
    return expected;
  }

  /** Stops waiting for `expected`. Its replies are still taken out if they come. */
  giveUp(expected: Expected): void {
    if (expected === this.#expected[0]) this.#decide();
    expected.isLive = false;
  }

  /** Call it when no input is waiting. Another program may have read a reply. */
  forgetOverdue(isAsking = false): void {
    const isOverdue = ({ isLive, sentAt }: Expected, limit: number): boolean =>
      !isLive && performance.now() - sentAt >= limit;
    const limit = isAsking ? LOST_MILLISECONDS : LATEST_REPLY_MILLISECONDS;
    while (this.#expected[0] && isOverdue(this.#expected[0], limit)) {
      this.#expected.shift();
    }
    if (this.#lingering.length === 0) return;
    this.#lingering = this.#lingering
      .filter((one) => !isOverdue(one, LATEST_REPLY_MILLISECONDS));
  }

  /** Passes on the bytes held back, as no reply after all. */
  flush(): void {
    if (this.pending !== "nothing") this.#pass(this.#queue.takeBytes());
  }

  add(bytes: Uint8Array, count: number): void {
    const queue = this.#queue;
    this.#growth = queue.isInString ? this.#growth + count : 0;
    if (this.#growth > LONG_SEQUENCE) {
      [this.heardAt, this.#growth] = [performance.now(), 0];
    }
    const mend = this.#find(({ mend }) => mend)?.mend;
    queue.addMended(bytes, count, mend);
    for (let piece; (piece = queue.takePiece());) {
      const isSequence = piece[0] === ESC;
      const isWhole = isSequence && queue.scanner.isWhole;
      if (!isWhole || !this.#takeOut(piece)) this.#pass(piece);
      // An Escape before a reply must not join the key after it.
      else if (this.#followsBreak) this.#parser.seal();
      this.#followsBreak = isSequence && !isWhole;
    }
  }

  /** The first request that passes `test`, of those whose replies may still come. */
  #find(test: (request: Expected) => unknown): Expected | undefined {
    return this.#expected.find(test) ?? this.#lingering.find(test);
  }

  #pass(bytes: Uint8Array): void {
    if (this.#undecided.length > 0) this.#undecided.push({ bytes });
    else this.#parser.add(bytes);
  }

  /** Deals with the sequence just scanned, unless it is for the readers. */
  #takeOut(sequence: Uint8Array): boolean {
    const { scanner, scanner: { kind } } = this.#queue;
    const { terminalName } = this.#parser;
    const event = eventOf(scanner, sequence.length, this.#parser) ??
      (terminalName && keyOfTerminal(sequence, terminalName)?.event);
    const body = String.fromCharCode(...sequence.subarray(1, 256));
    const topic = topicOf(body, "answer");
    const isReply = isString(kind) ||
      kind === CSI && !event && !/^\[20[01]~/.test(body);
    // A position that looks like a key, or a notice, is a reply only if it was asked for.
    const isAlwaysReply = isReply && !NOTICES.includes(topic);
    const [first] = this.#expected;
    const late = topic === "attributes"
      ? this.#endedBy(body)
      : (isReply || topic === "position") &&
        this.#lingererFor(topic, isAlwaysReply);
    if (late) this.#credit(late, sequence, topic);
    else if (!first) return false;
    else if (topic === "attributes" && !first.unanswered.includes(topic)) {
      this.#endOrdered(body);
    } else if (topic === "position" && this.#positionsDue() > 0) {
      const index = first.replies.length;
      if (!event || !first.isLive) this.#credit(first, sequence, topic);
      else this.#undecided.push({ bytes: sequence, index });
    } else if (first.dropsReports) {
      const isReport = event?.type === "mouse" || event?.type === "focus" ||
        event?.type === "key" && event.action === "release" ||
        themeOf(sequence) !== undefined;
      // After the wait, reports may have been turned on again.
      return isReport && first.isLive;
    } else if (isAlwaysReply || isReply && first.unanswered.includes(topic)) {
      this.#credit(first, sequence, topic);
    } else return false;
    return true;
  }

  /** The relayed request that these attributes end, unless they are the multiplexer's own. */
  #endedBy(attributes: string): Expected | undefined {
    const [first] = this.#expected;
    const ended = this.#lingering.filter(({ relayed, lingering, unanswered }) =>
      relayed && (!first || attributes !== lingering!.attributes ||
        // Both terminals give the same attributes, so go by who has had its replies.
        unanswered.length === 0 && first.unanswered.length > 0)
    );
    // One that has timed out with no reply may never have been passed on.
    return ended.find(({ isLive, replies }) => isLive || replies.length > 0) ??
      ended[0];
  }

  /** The lingering request that any other reply belongs to, if it does to one. */
  #lingererFor(topic: string, isAlwaysReply: boolean): Expected | undefined {
    const [first] = this.#expected;
    const owners = this.#lingering.filter(({ unanswered }) =>
      unanswered.includes(topic)
    );
    const live = owners.find(({ isLive }) => isLive);
    if (live || first?.isLive && first.unanswered.includes(topic)) return live;
    if (owners[0] || first || !isAlwaysReply) return owners[0];
    return this.#lingering.find(({ isLive }) => isLive);
  }

  #credit(expected: Expected, reply: Uint8Array, topic: string): void {
    const wasAsked = remove(expected.unanswered, topic);
    const isLast = expected.relayed
      ? topic === "attributes" && !wasAsked
      : expected.unanswered.length === 0;
    if (topic === "position") expected.positions++;
    if (wasAsked || topic !== "attributes") expected.replies.push(reply);
    if (expected.lingering && isLast) {
      expected.isDone = remove(this.#lingering, expected);
    }
  }

  /**
   * How many more positions may come before the next attributes. Those may end any request
   * up to the first live one, since one that has timed out may never be answered.
   */
  #positionsDue(): number {
    const [first] = this.#expected;
    const live = this.#expected.findIndex(({ isLive }) => isLive);
    const asked = this.#expected.slice(0, live < 0 ? undefined : live + 1)
      .map(({ topics }) => countOf("position", topics));
    return Math.max(...asked) - first.positions;
  }

  /** Of the undecided sequences, the last are the positions, and the others keys. */
  #decide(): void {
    const undecided = this.#undecided.splice(0);
    const doubtful = undecided.filter(({ index }) => index !== undefined);
    const [first] = this.#expected;
    const keys = Math.max(doubtful.length - this.#positionsDue(), 0);
    const positions = doubtful.slice(keys).reverse();
    for (const { index, bytes } of positions) {
      first.replies.splice(index!, 0, bytes);
      remove(first.unanswered, "position");
    }
    for (const item of undecided) {
      if (!positions.includes(item)) this.#pass(item.bytes);
    }
  }

  /** Takes the attributes that follow the oldest request. */
  #endOrdered(attributes: string): void {
    this.#decide();
    const first = this.#expected.shift()!;
    const now = performance.now();
    const { lateTopic } = first;
    if (lateTopic) {
      first.unanswered = first.unanswered.filter((one) => one === lateTopic);
    }
    const wait = first.relayed
      ? Infinity
      : first.unanswered.length > 0
      ? first.lingerFor?.(attributes)
      : undefined;
    if (wait === undefined) first.isDone = true;
    else {
      first.unanswered.push(...first.relayed ?? []);
      first.lingering = { attributes, until: now + wait };
      this.#lingering.push(first);
    }
    const next = this.#expected.find(({ isLive }) => isLive);
    if (first.isLive || !next) return;
    // If these replies were only late, the next request's will follow them by as long as
    // it followed this one. Half as much again allows for an uneven link.
    const validFrom = now + 1.5 * (next.sentAt - first.sentAt);
    next.spare = { replies: first.replies, validFrom };
  }
}
