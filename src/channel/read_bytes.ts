// Reading bytes by their count, or up to a delimiter or a silence, for binary protocols.

import {
  checkData,
  checkInteger,
  checkMilliseconds,
  INT_MAX,
  invalid,
  show,
} from "../util/check.ts";
import { ExclusiveRead } from "./exclusive_read.ts";
import {
  bytesSearch,
  find,
  hexOf,
  lastBytesOf,
  type Search,
  unfinished,
} from "./find.ts";
import type { Incoming } from "./incoming.ts";
import { SearchBuffer } from "./search_buffer.ts";
import {
  checkLimit,
  REPLY_MILLISECONDS,
  type WaitOptions,
} from "./time_limit.ts";

async function readUpTo(
  incoming: Incoming,
  action: string,
  newSearch: () => Search,
  options: WaitOptions,
): Promise<Uint8Array> {
  const limit = checkLimit(options, REPLY_MILLISECONDS);
  const wanted = { action, newSearch, mostKept: Infinity, isBinary: true };
  // It is a copy, so that its `buffer` holds nothing else.
  return (await find(incoming, wanted, limit)).slice();
}

export async function read(
  incoming: Incoming,
  count: number,
  options: WaitOptions,
): Promise<Uint8Array> {
  checkInteger("count", count, 0, INT_MAX);
  const search: Search = (bytes) => bytes.length >= count ? count : -1;
  const action = count === 1 ? "read 1 byte" : `read ${count} bytes`;
  return await readUpTo(incoming, action, () => search, options);
}

export async function readUntil(
  incoming: Incoming,
  delimiter: string | Uint8Array,
  options: WaitOptions,
): Promise<Uint8Array> {
  const bytes = Uint8Array.from(checkData("delimiter", delimiter));
  if (bytes.length === 0) {
    throw invalid(RangeError, "delimiter", delimiter, "at least one byte");
  }
  const name = typeof delimiter === "string"
    ? show(delimiter)
    : `the bytes ${hexOf(bytes)}`;
  const newSearch = (): Search => bytesSearch(bytes);
  return await readUpTo(incoming, `read up to ${name}`, newSearch, options);
}

export async function readUntilIdle(
  incoming: Incoming,
  milliseconds: number,
  options: WaitOptions,
): Promise<Uint8Array> {
  checkMilliseconds("milliseconds", milliseconds);
  const limit = checkLimit(options, REPLY_MILLISECONDS);
  const action = `read up to a silence of ${milliseconds} ms`;
  const reading = new ExclusiveRead(incoming, action, limit);
  let kept = new SearchBuffer(Infinity);
  let unused: Uint8Array | undefined;
  try {
    for (;;) {
      const chunk = unused
        ? await reading.nextWithin(milliseconds)
        : await reading.next();
      const wasFlushed = reading.wasFlushed();
      if (wasFlushed) [kept, unused] = [new SearchBuffer(Infinity), undefined];
      if (chunk === "silence" && wasFlushed) continue;
      if (chunk instanceof Uint8Array) {
        kept.add(chunk);
        unused = kept.bytes;
        continue;
      }
      const hasEnded = incoming.hasEnded || incoming.hasWriterExited;
      if (!unused || !chunk && !hasEnded) {
        throw unfinished(incoming, action, limit, lastBytesOf(kept.bytes));
      }
      unused = undefined;
      return kept.bytes.slice();
    }
  } finally {
    reading.close(unused);
  }
}
