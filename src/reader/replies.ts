// Takes a terminal's replies out of its input, before any of it is read as keys. This file cuts
// the input into sequences and keeps the state. routing.ts decides where each one goes.

import { CSI, isString } from "../ansi/scanner.ts";
import {
  LONG_SEQUENCE,
  type Pending,
  startsAsStringReply,
} from "../keys/input_queue.ts";
import type { Parser } from "../keys/parser.ts";
import { eventOf, keyOfTerminal, themeOf } from "../keys/sequences.ts";
import { type Repair, ReplyQueue } from "./reply_queue.ts";
import {
  type Arrival,
  type Exchange,
  findExchange,
  forgetOverdue,
  giveUp,
  IDLE,
  mayBeAnswer,
  type Outcome,
  pass,
  receive,
  type Request,
  type Routing,
  send,
  type Stage,
  withoutKeys,
} from "./routing.ts";
import { NOTICES, topicOf } from "./topics.ts";

export const ATTRIBUTES_REQUEST = "\x1b[c";

/** 16 MiB, and room for what introduces and ends a string. */
const LONGEST_REPLY = 16 * 1024 * 1024 + 64;
/** A sequence's topic is known from this many of its bytes. */
const BODY_SIZE = 256;
const ESC = 0x1b;

function bodyOf(sequence: Uint8Array): string {
  return String.fromCharCode(...sequence.subarray(1, BODY_SIZE));
}

export interface OutgoingRequest extends Request {
  /** All input goes through this while the request's replies may come. */
  readonly repair?: Repair;
}

/** What the sender of a request holds. */
export interface Expected {
  /** The exchange as it stands now. */
  readonly exchange: Exchange;
  /** Its stage, while it lingers after its attributes. */
  readonly lingering: Extract<Stage, { name: "lingering" }> | undefined;
}

/** Called when an exchange has had its attributes, and when it is done. */
type Listener = (isDone: boolean) => void;

interface Entry {
  /** The exchange as it was sent, or as it left the routing. */
  exchange: Exchange;
  lingering: Expected["lingering"];
  readonly listener: Listener | undefined;
}

export class Replies {
  /** When a control string had last grown by more than anyone would type. */
  heardAt = 0;
  /** By how many bytes the string in progress has grown since then. */
  #growth = 0;
  readonly #parser: Parser;
  readonly #now: () => number;
  readonly #queue = new ReplyQueue(LONGEST_REPLY);
  #routing: Routing = IDLE;
  readonly #entries = new WeakMap<Request, Entry>();
  /** Whether any request since the routing was last idle has had a repair. */
  #mayNeedRepair = false;
  /** Whether the last thing passed on was a sequence that broke off, such as a lone ESC. */
  #followsBreak = false;

  /** Everything else goes on to `parser`. */
  constructor(parser: Parser, now: () => number) {
    this.#parser = parser;
    this.#now = now;
  }

  /** Whether input can go straight to the parser. */
  get isIdle(): boolean {
    const { ordered, lingering } = this.#routing;
    return ordered.length + lingering.length === 0 &&
      this.#queue.pending === "nothing";
  }

  /** What the bytes held back here are waiting for, unless a query's own timeout decides. */
  get pending(): Pending {
    const { pending } = this.#queue;
    if (pending === "nothing") return pending;
    if (!findExchange(this.#routing, (one) => one.isAwaited)) return pending;
    return this.isInString ? "nothing" : "sequence";
  }

  get holdsLoneEscape(): boolean {
    return this.#queue.isLoneEscape;
  }

  get isInLongSequence(): boolean {
    return this.#queue.isInLongSequence;
  }

  get isInString(): boolean {
    return this.#queue.isInString;
  }

  /** Notes that a request, and then {@linkcode ATTRIBUTES_REQUEST}, is being sent. */
  expect(outgoing: OutgoingRequest, listener?: Listener): Expected {
    const request = { ...outgoing };
    this.#mayNeedRepair = request.repair !== undefined ||
      this.#mayNeedRepair && !this.isIdle;
    this.#routing = send(this.#routing, request, this.#now());
    const exchange = this.#routing.ordered.at(-1)!;
    const entry: Entry = { exchange, lingering: undefined, listener };
    this.#entries.set(request, entry);
    const find = (): Exchange | undefined =>
      findExchange(this.#routing, (one) => one.request === request);
    return {
      get exchange() {
        const isDone = entry.exchange.stage.name === "done";
        return isDone ? entry.exchange : find() ?? entry.exchange;
      },
      get lingering() {
        return entry.lingering;
      },
    };
  }

  /** Stops waiting for `expected`. Its replies are still taken out if they come. */
  giveUp({ exchange }: Expected): void {
    if (exchange.stage.name === "done") return;
    this.#take(giveUp(this.#routing, exchange.request));
  }

  /** Call it when no input is waiting, since another program may have read a reply. */
  forgetOverdue(isAboutToSend = false): void {
    if (this.isIdle) return;
    const now = this.#now();
    this.#routing = forgetOverdue(this.#routing, now, isAboutToSend);
  }

  /** Passes on the bytes held back, as no reply after all. */
  flush(): void {
    if (this.pending === "nothing") return;
    this.#passUnlessBrokenReply(this.#queue.takeBytes());
  }

  /** Call it with the first byte that is found after the held bytes' time was up. */
  flushUnlessContinuedBy(byte: number): void {
    const mayBeKeys = this.pending === "escape" || this.isInString ||
      this.holdsLoneEscape;
    if (mayBeKeys && !this.#queue.isContinuedBy(byte)) this.flush();
  }

  /** Drops the keys that wait behind a sequence which may be a reply, and passes on the rest. */
  discardKeys(): void {
    this.flush();
    this.#routing = withoutKeys(this.#routing);
  }

  /** Readers take a control string that has no end for typing, so a reply must not reach them. */
  #passUnlessBrokenReply(bytes: Uint8Array): void {
    const isReply = startsAsStringReply(bytes, 0, bytes.length) &&
      mayBeAnswer(this.#routing, topicOf(bodyOf(bytes), "answer"));
    if (!isReply) this.#take(pass(this.#routing, bytes));
  }

  add(bytes: Uint8Array, count: number): void {
    const queue = this.#queue;
    this.#growth = queue.isInString ? this.#growth + count : 0;
    if (this.#growth > LONG_SEQUENCE) {
      this.heardAt = this.#now();
      this.#growth = 0;
    }
    queue.addRepaired(bytes, count, this.#repair);
    for (let piece = queue.takePiece(); piece; piece = queue.takePiece()) {
      const isSequence = piece[0] === ESC;
      const isWhole = isSequence && queue.scanner.isWhole;
      if (isWhole) this.#receive(piece);
      else this.#passUnlessBrokenReply(piece);
      this.#followsBreak = isSequence && !isWhole;
    }
  }

  #receive(sequence: Uint8Array): void {
    const arrival = this.#describe(sequence);
    const outcome = receive(this.#routing, arrival, this.#now());
    this.#take(outcome);
    // An Escape before a reply must not join the key after it.
    const followsBreak = this.#followsBreak || this.#parser.endsWithEscape;
    if (outcome.wasTaken && followsBreak) this.#parser.seal();
  }

  get #repair(): Repair | undefined {
    if (!this.#mayNeedRepair) return undefined;
    const repairOf = (one?: Exchange): Repair | undefined =>
      (one?.request as OutgoingRequest | undefined)?.repair;
    return repairOf(findExchange(this.#routing, repairOf));
  }

  /** Makes a step's outcome the present state. */
  #take({ routing, forReaders = [], advanced }: Outcome): void {
    for (const bytes of forReaders) this.#parser.add(bytes);
    this.#routing = routing;
    if (!advanced) return;
    const { request, stage } = advanced;
    const entry = this.#entries.get(request)!;
    entry.exchange = advanced;
    entry.lingering = stage.name === "lingering" ? stage : undefined;
    entry.listener?.(stage.name === "done");
  }

  /** Describes the sequence that has just been scanned. */
  #describe(bytes: Uint8Array): Arrival {
    const { scanner, scanner: { kind } } = this.#queue;
    const { terminalName } = this.#parser;
    const event = eventOf(scanner, bytes.length, this.#parser) ??
      (terminalName && keyOfTerminal(bytes, terminalName)?.event);
    const body = bodyOf(bytes);
    const topic = topicOf(body, "answer");
    const isPasteMark = /^\[20[01]~/.test(body);
    const canBeReply = isString(kind) || kind === CSI && !event && !isPasteMark;
    const replyForm = NOTICES.includes(topic) ? "notice" : "reply";
    const isReport = event?.type === "mouse" || event?.type === "focus" ||
      event?.type === "key" && event.action === "release" ||
      kind === CSI && themeOf(bytes) !== undefined;
    const form = canBeReply ? replyForm : "input";
    return { bytes, body, topic, form, isReport };
  }
}
