// Waiting for what arrives to match a pattern.

import { checkBoolean, checkObject, invalid, show } from "../util/check.ts";
import type { Incoming } from "./incoming.ts";
import { decode, PlainText, SearchBuffer } from "./search_buffer.ts";
import { ExclusiveRead, timedOut } from "./exclusive_read.ts";

/** What `expect` and `match` take. */
export interface ExpectOptions {
  /** Milliseconds to wait. Defaults to 10,000. */
  timeout?: number;
  /** Ends the wait by throwing the signal's reason. */
  signal?: AbortSignal;
  /** Leave out control sequences, such as colours, both in the search and in the result. */
  plain?: boolean;
}

/** While it waits, output older than this is dropped. */
const MOST_KEPT = 1024 * 1024;
const SHOWN_IN_ERRORS = 1000;

/** Gives where in `bytes` a match ends, or -1. The last `added` bytes are new. */
type Search = (bytes: Uint8Array, added: number) => number;

/** Knuth, Morris and Pratt's search, which looks at each byte once. */
function textSearch(text: string): Search {
  const wanted = new TextEncoder().encode(text);
  const fallback = new Int32Array(wanted.length + 1);
  const advance = (matched: number, byte: number): number => {
    while (matched > 0 && wanted[matched] !== byte) matched = fallback[matched];
    return wanted[matched] === byte ? matched + 1 : 0;
  };
  for (let i = 1; i < wanted.length; i++) {
    fallback[i + 1] = advance(fallback[i], wanted[i]);
  }
  let matched = 0;
  return (bytes, added) => {
    let i = bytes.length - added;
    while (matched < wanted.length && i < bytes.length) {
      matched = advance(matched, bytes[i++]);
    }
    return matched === wanted.length ? i : -1;
  };
}

function patternSearch(
  { source, flags }: RegExp,
  onMatch?: (match: RegExpExecArray) => void,
): Search {
  const pattern = new RegExp(source, flags.replace("g", ""));
  return (bytes) => {
    const text = decode(bytes, true);
    const match = pattern.exec(text);
    if (!match) return -1;
    onMatch?.(match);
    let end = match.index + match[0].length;
    if (text.codePointAt(end - 1)! > 0xffff) end++;
    // Invalid bytes have no way back from the text, so find the longest prefix
    // that decodes to no more than the match.
    let [low, high] = [0, Math.min(bytes.length, 4 * end)];
    while (low < high) {
      const middle = low + high + 1 >> 1;
      if (decode(bytes.subarray(0, middle)).length <= end) low = middle;
      else high = middle - 1;
    }
    return low;
  };
}

function isRegExp(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === "[object RegExp]";
}

/** Consumes `incoming` up to the end of a match, and gives that text. */
async function find(
  incoming: Incoming,
  name: string,
  search: Search,
  options: ExpectOptions,
): Promise<string> {
  checkObject("options", options, ["timeout", "signal", "plain"]);
  const { timeout = 10_000, signal, plain = false } = options;
  const text = checkBoolean("plain", plain) && new PlainText(MOST_KEPT);
  const reading = new ExclusiveRead(incoming, `expect ${name}`, {
    timeout,
    signal,
  });
  const kept = new SearchBuffer(MOST_KEPT);
  const searched = text ? new SearchBuffer(MOST_KEPT) : kept;
  let unused = Infinity;
  try {
    let end = search(searched.bytes, 0);
    for (let chunk; end < 0 && (chunk = await reading.next());) {
      kept.add(chunk);
      if (text) searched.add(chunk = text.of(chunk));
      end = search(searched.bytes, chunk.length);
    }
    const { bytes } = searched;
    if (end >= 0) {
      unused = text ? text.lengthAfter(bytes.length - end) : bytes.length - end;
      return decode(bytes.subarray(0, end));
    }
    if (incoming.error) throw incoming.error;
    const reason = reading.isLate ? `${timeout} ms passed` : "the output ended";
    const last = show(decode(bytes.subarray(-SHOWN_IN_ERRORS)));
    const message =
      `Cannot find ${name}: ${reason}. The last output was ${last}`;
    throw reading.isLate ? timedOut(message) : new Error(message);
  } finally {
    const { bytes } = kept;
    reading.close(bytes.subarray(Math.max(bytes.length - unused, 0)));
  }
}

export async function expect(
  incoming: Incoming,
  pattern: string | RegExp,
  options: ExpectOptions,
): Promise<string> {
  if (typeof pattern === "string") {
    return await find(incoming, show(pattern), textSearch(pattern), options);
  }
  if (!isRegExp(pattern)) {
    throw invalid(TypeError, "pattern", pattern, "a string or a RegExp");
  }
  return await find(incoming, String(pattern), patternSearch(pattern), options);
}

export async function match(
  incoming: Incoming,
  pattern: RegExp,
  options: ExpectOptions,
): Promise<RegExpExecArray> {
  if (!isRegExp(pattern)) {
    throw invalid(TypeError, "pattern", pattern, "a RegExp");
  }
  let found!: RegExpExecArray;
  const search = patternSearch(pattern, (match) => found = match);
  await find(incoming, String(pattern), search, options);
  return found;
}
