// Waiting for what arrives to match a pattern.

import { checkBoolean, invalid, isRegExp, show } from "../util/check.ts";
import { bytesSearch, find, type Search } from "./find.ts";
import type { Incoming } from "./incoming.ts";
import { decode } from "./search_buffer.ts";
import { checkLimit, REPLY_MILLISECONDS } from "./time_limit.ts";

/** Options for {@linkcode Channel.expect} and {@linkcode Channel.match}. */
export interface ExpectOptions {
  /**
   * The time limit in milliseconds, or `Infinity` for none. When it passes, the call rejects with
   * an `Error` whose `code` is `"ETIMEDOUT"`.
   *
   * @default {10000}
   */
  timeout?: number;
  /** Cancels the wait. When the signal aborts, the call rejects with the signal's reason. */
  signal?: AbortSignal;
  /**
   * Whether to remove control sequences, such as colours, from the text. They are then ignored in
   * the search and are absent from the result.
   *
   * @default {false}
   */
  plain?: boolean;
}

/** While it waits, output older than this is dropped. */
const MOST_KEPT = 1024 * 1024;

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

/** Consumes `incoming` up to the end of a match, and gives that text. */
async function findText(
  incoming: Incoming,
  name: string,
  newSearch: () => Search,
  options: ExpectOptions,
): Promise<string> {
  const limit = checkLimit(options, REPLY_MILLISECONDS, "plain");
  const { plain = false } = options;
  const wanted = {
    action: `find ${name}`,
    newSearch,
    mostKept: MOST_KEPT,
    isPlain: checkBoolean("plain", plain),
  };
  return decode(await find(incoming, wanted, limit));
}

export async function expect(
  incoming: Incoming,
  pattern: string | RegExp,
  options: ExpectOptions,
): Promise<string> {
  if (typeof pattern === "string") {
    const bytes = new TextEncoder().encode(pattern);
    return await findText(
      incoming,
      show(pattern),
      () => bytesSearch(bytes),
      options,
    );
  }
  if (!isRegExp(pattern)) {
    throw invalid(TypeError, "pattern", pattern, "a string or a RegExp");
  }
  const search = patternSearch(pattern);
  return await findText(incoming, String(pattern), () => search, options);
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
  await findText(incoming, String(pattern), () => search, options);
  return found;
}
