// Decides which request each of a terminal's replies belongs to. `Routing` is a value, and each
// step here returns a new one. Nothing here reads a terminal or a clock.
//
// Every request is followed by the one for the primary device attributes, which all terminals
// answer. Most answer in order, so the attributes end a request's replies. Where they can come
// first, the request *lingers* after them, and its replies are known by their topic.

import { append, type List, toArray, toList } from "../util/list.ts";

/** How long a reply may still come after the wait for it has ended. */
const LATEST_REPLY_MILLISECONDS = 10_000;
/** A new request takes replies that are this late for lost. */
const LOST_MILLISECONDS = 3000;

/** What is known of a request when it is sent. */
export interface Request {
  /** The topics of its questions, one for each reply that it may get. */
  readonly topics?: readonly string[];
  /**
   * The topics of the questions that a multiplexer passes on to its own terminal. They
   * are followed by a second request for the attributes, which is passed on too.
   */
  readonly relayed?: readonly string[];
  /** For how many milliseconds replies may follow these attributes, if they can. */
  readonly lingerFor?: (attributes: string) => number | undefined;
  /** The one topic whose replies can come late, if not all can. */
  readonly lateTopic?: string;
  /** Reports were turned off just before it, and those that precede its reply are dropped. */
  readonly dropsReports?: boolean;
}

/** How far a request has been answered. */
export type Stage =
  | { readonly name: "awaiting attributes" }
  | {
    readonly name: "lingering";
    /** The attributes that came. */
    readonly attributes: string;
    /** When its caller may stop waiting. */
    readonly until: number;
  }
  | { readonly name: "done" };

/** A request that has been sent, and what has come of it. */
export interface Exchange {
  /** This object tells the exchange from the others, so each must have its own. */
  readonly request: Request;
  readonly sentAt: number;
  readonly stage: Stage;
  /** Whether its caller still waits. If not, its replies are still taken out of the input. */
  readonly isAwaited: boolean;
  /** The topics that have had no reply yet. */
  readonly unanswered: readonly string[];
  /** How many of its replies are cursor positions. */
  readonly positionCount: number;
  readonly replies: List<Uint8Array>;
  /**
   * Replies that went to an earlier request which had timed out. If nothing else has come by
   * `validFrom`, that request was never answered, and they belong to this one.
   */
  readonly spare?: {
    readonly replies: List<Uint8Array>;
    readonly validFrom: number;
  };
}

/** `CSI 1;2R` is a position on row 1, or Shift+F3. Input waits behind it until that is clear. */
interface Undecided {
  readonly bytes: Uint8Array;
  /** For such a sequence, where it would belong among the replies. */
  readonly replyIndex?: number;
}

export interface Routing {
  /** The exchanges that await their attributes, oldest first. */
  readonly ordered: readonly Exchange[];
  readonly lingering: readonly Exchange[];
  readonly undecided: List<Undecided>;
}

export const IDLE: Routing = {
  ordered: [],
  lingering: [],
  undecided: undefined,
};

/** A whole control sequence from the terminal. */
export interface Arrival {
  readonly bytes: Uint8Array;
  /** Its start as text, without the ESC. */
  readonly body: string;
  readonly topic: string;
  /**
   * - `"reply"`: only a request can have caused it.
   * - `"notice"`: it is a reply if it was asked for, but it also comes unasked.
   * - `"input"`: it reads as a key, a paste or a report. A position may look like that.
   */
  readonly form: "reply" | "notice" | "input";
  /** Whether it is a report that a shell must not get, such as one of the mouse. */
  readonly isReport: boolean;
}

export interface Outcome {
  readonly routing: Routing;
  /** The bytes that the readers get now, in order. */
  readonly forReaders?: readonly Uint8Array[];
  /** An exchange that has reached a new stage. If that is "done", it is no longer in `routing`. */
  readonly advanced?: Exchange;
  /** Whether the arrival was taken out of the input, at least for now. */
  readonly wasTaken?: boolean;
}

function isAwaited(exchange: Exchange): boolean {
  return exchange.isAwaited;
}

/** Returns `topics` without the first `topic` in them. */
function without(topics: readonly string[], topic: string): readonly string[] {
  const index = topics.indexOf(topic);
  return topics.filter((_, i) => i !== index);
}

/** Puts `changed` in the place of the exchange with the same request. */
function withChanged(routing: Routing, changed: Exchange): Routing {
  // It is nearly always the oldest, so this costs no more than a copy of the list.
  const replaceIn = (list: readonly Exchange[]): Exchange[] | undefined => {
    const index = list.findIndex((one) => one.request === changed.request);
    if (index < 0) return undefined;
    const copy = list.slice();
    copy[index] = changed;
    return copy;
  };
  const ordered = replaceIn(routing.ordered);
  if (ordered) return { ...routing, ordered };
  const lingering = replaceIn(routing.lingering) ?? routing.lingering;
  return { ...routing, lingering };
}

/** Returns the first exchange that passes `test`. */
export function findExchange(
  { ordered, lingering }: Routing,
  test: (exchange: Exchange) => unknown,
): Exchange | undefined {
  return ordered.find(test) ?? lingering.find(test);
}

/** Whether a string that broke off, and whose topic starts with `topic`, may be a reply. */
export function mayBeAnswer(routing: Routing, topic: string): boolean {
  // A question may have an answer of another topic. That is allowed for while its caller waits.
  const asker = findExchange(
    routing,
    ({ isAwaited, unanswered }) =>
      unanswered.some((asked) => isAwaited || asked.startsWith(topic)),
  );
  return asker !== undefined;
}

/** Notes that `request` has been sent, followed by the request for the attributes. */
export function send(routing: Routing, request: Request, now: number): Routing {
  const exchange: Exchange = {
    request,
    sentAt: now,
    stage: { name: "awaiting attributes" },
    isAwaited: true,
    unanswered: request.topics ?? [],
    positionCount: 0,
    replies: undefined,
  };
  return { ...routing, ordered: routing.ordered.concat(exchange) };
}

/** Takes input that is surely for the readers. It must not overtake what is undecided. */
export function pass(routing: Routing, bytes: Uint8Array): Outcome {
  if (!routing.undecided) return { routing, forReaders: [bytes] };
  const undecided = append(routing.undecided, { bytes });
  return { routing: { ...routing, undecided } };
}

/** Drops the undecided input that is surely for the readers. */
export function withoutKeys(routing: Routing): Routing {
  const doubtful = toArray(routing.undecided)
    .filter((one) => one.replyIndex !== undefined);
  return { ...routing, undecided: toList(doubtful) };
}

/**
 * Returns how many more positions may come before the next attributes. Those may end any request
 * up to the first that is awaited, since one that has timed out may never be answered.
 */
function positionsDue({ ordered }: Routing): number {
  let mostAsked = 0;
  for (const { request: { topics = [] }, isAwaited } of ordered) {
    const asked = topics.filter((topic) => topic === "position").length;
    mostAsked = Math.max(mostAsked, asked);
    if (isAwaited) break;
  }
  return mostAsked - ordered[0].positionCount;
}

/** Of the undecided sequences, the last are the oldest request's positions, and the others keys. */
function decide(routing: Routing): Outcome {
  if (!routing.undecided) return { routing };
  const undecided = toArray(routing.undecided);
  const doubtful = undecided.filter((one) => one.replyIndex !== undefined);
  const keyCount = Math.max(doubtful.length - positionsDue(routing), 0);
  const positions = doubtful.slice(keyCount).reverse();

  const [oldest] = routing.ordered;
  const replies = toArray(oldest.replies);
  let { unanswered } = oldest;
  for (const { replyIndex, bytes } of positions) {
    replies.splice(replyIndex!, 0, bytes);
    unanswered = without(unanswered, "position");
  }
  const changed = { ...oldest, replies: toList(replies), unanswered };
  return {
    routing: { ...withChanged(routing, changed), undecided: undefined },
    forReaders: undecided.filter((one) => !positions.includes(one))
      .map(({ bytes }) => bytes),
  };
}

/** Notes that the caller of `request` waits no longer. */
export function giveUp(before: Routing, request: Request): Outcome {
  const isOldest = before.ordered[0]?.request === request;
  const { routing, forReaders }: Outcome = isOldest
    ? decide(before)
    : { routing: before };
  const exchange = findExchange(routing, (one) => one.request === request);
  if (!exchange) return { routing };
  const changed = { ...exchange, isAwaited: false };
  return { routing: withChanged(routing, changed), forReaders };
}

/**
 * Forgets the requests whose replies will not come, as when another program has read them. Call it
 * when no input is waiting. That is assumed sooner if a new request `isAboutToBeSent`.
 */
export function forgetOverdue(
  routing: Routing,
  now: number,
  isAboutToBeSent: boolean,
): Routing {
  const isDue = ({ isAwaited, sentAt }: Exchange, limit: number): boolean =>
    isAwaited || now - sentAt < limit;
  const limit = isAboutToBeSent ? LOST_MILLISECONDS : LATEST_REPLY_MILLISECONDS;
  const firstDue = routing.ordered.findIndex((one) => isDue(one, limit));
  const lingering = routing.lingering
    .filter((one) => isDue(one, LATEST_REPLY_MILLISECONDS));
  const overdueCount = firstDue < 0 ? routing.ordered.length : firstDue;
  if (overdueCount === 0 && lingering.length === routing.lingering.length) {
    return routing;
  }
  const ordered = routing.ordered.slice(overdueCount);
  return { ordered, lingering, undecided: routing.undecided };
}

/** Returns the relayed request that these attributes end, unless they are the multiplexer's own. */
function endedByRelayed(
  { ordered: [oldest], lingering }: Routing,
  attributes: string,
): Exchange | undefined {
  const candidates = lingering.filter(({ request, stage, unanswered }) => {
    if (!request.relayed || stage.name !== "lingering") return false;
    if (!oldest || attributes !== stage.attributes) return true;
    // Both terminals give the same attributes, so go by who has had its replies.
    return unanswered.length === 0 && oldest.unanswered.length > 0;
  });
  // One that has timed out with no reply may never have been passed on.
  return candidates.find((one) => one.isAwaited || one.replies) ??
    candidates[0];
}

/** Returns the lingering exchange that `arrival` belongs to, if it belongs to one. */
function lingeringOwner(
  routing: Routing,
  { body, topic, form }: Arrival,
): Exchange | undefined {
  if (topic === "attributes") return endedByRelayed(routing, body);
  if (form === "input" && topic !== "position") return undefined;
  const { ordered: [oldest], lingering } = routing;
  const askers = lingering.filter((one) => one.unanswered.includes(topic));
  const awaitedAsker = askers.find(isAwaited);
  if (awaitedAsker) return awaitedAsker;
  if (oldest?.isAwaited && oldest.unanswered.includes(topic)) return undefined;
  if (askers.length > 0) return askers[0];
  // Nobody asked for this topic by name, but only a request can have caused it.
  return !oldest && form === "reply" ? lingering.find(isAwaited) : undefined;
}

/** Adds `arrival` to the replies of `exchange`. */
function credit(
  routing: Routing,
  exchange: Exchange,
  { bytes, topic }: Arrival,
): Outcome {
  const wasAsked = exchange.unanswered.includes(topic);
  // Attributes that were not asked for are only the library's mark of the end.
  const isEndMark = topic === "attributes" && !wasAsked;
  const changed: Exchange = {
    ...exchange,
    unanswered: without(exchange.unanswered, topic),
    positionCount: exchange.positionCount + Number(topic === "position"),
    replies: isEndMark ? exchange.replies : append(exchange.replies, bytes),
  };
  const isLast = exchange.request.relayed
    ? isEndMark
    : changed.unanswered.length === 0;
  if (exchange.stage.name !== "lingering" || !isLast) {
    return { routing: withChanged(routing, changed), wasTaken: true };
  }
  const lingering = routing.lingering.filter((one) => one !== exchange);
  return {
    routing: { ...routing, lingering },
    advanced: { ...changed, stage: { name: "done" } },
    wasTaken: true,
  };
}

/** Returns `exchange` as it is once its `attributes` have come: done, or lingering. */
function afterAttributes(
  exchange: Exchange,
  attributes: string,
  now: number,
): Exchange {
  const { relayed, lateTopic, lingerFor } = exchange.request;
  const unanswered = exchange.unanswered
    .filter((topic) => !lateTopic || topic === lateTopic);
  const wait = unanswered.length > 0 ? lingerFor?.(attributes) : undefined;
  if (!relayed && wait === undefined) {
    return { ...exchange, unanswered, stage: { name: "done" } };
  }
  const until = relayed ? Infinity : now + wait!;
  return {
    ...exchange,
    unanswered: [...unanswered, ...relayed ?? []],
    stage: { name: "lingering", attributes, until },
  };
}

/** Takes the attributes that follow the oldest request. */
function endOldest(before: Routing, attributes: string, now: number): Outcome {
  const { routing: decided, forReaders } = decide(before);
  const oldest = decided.ordered[0];
  const ordered = decided.ordered.slice(1);
  const ended = afterAttributes(oldest, attributes, now);
  const isDone = ended.stage.name === "done";
  const lingering = isDone ? decided.lingering : [...decided.lingering, ended];
  let routing: Routing = { ...decided, ordered, lingering };

  const next = ordered.find(isAwaited);
  if (!ended.isAwaited && next) {
    // If these replies were only late, the next request's will follow them by as long as
    // it followed this one. Half as much again allows for an uneven link.
    const validFrom = now + 1.5 * (next.sentAt - ended.sentAt);
    const spare = { replies: ended.replies, validFrom };
    routing = withChanged(routing, { ...next, spare });
  }
  return { routing, forReaders, advanced: ended, wasTaken: true };
}

/** Takes one whole control sequence. */
export function receive(
  routing: Routing,
  arrival: Arrival,
  now: number,
): Outcome {
  const { bytes, body, topic, form } = arrival;
  const lateOwner = lingeringOwner(routing, arrival);
  if (lateOwner) return credit(routing, lateOwner, arrival);

  const [oldest] = routing.ordered;
  if (!oldest) return pass(routing, bytes);
  const wasAsked = oldest.unanswered.includes(topic);
  if (topic === "attributes" && !wasAsked) return endOldest(routing, body, now);

  if (topic === "position" && positionsDue(routing) > 0) {
    const mayBeKey = form === "input" && oldest.isAwaited;
    if (!mayBeKey) return credit(routing, oldest, arrival);
    const replyIndex = oldest.replies?.length ?? 0;
    const undecided = append(routing.undecided, { bytes, replyIndex });
    return { routing: { ...routing, undecided }, wasTaken: true };
  }
  if (oldest.request.dropsReports) {
    // Once the wait has ended, reports may have been turned on again.
    const isDropped = arrival.isReport && oldest.isAwaited;
    return isDropped ? { routing, wasTaken: true } : pass(routing, bytes);
  }
  const isReply = form === "reply" || form === "notice" && wasAsked;
  return isReply ? credit(routing, oldest, arrival) : pass(routing, bytes);
}
