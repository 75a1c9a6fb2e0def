// Reading bytes by their count or up to a delimiter, for binary protocols.

import {
  checkData,
  checkInteger,
  INT_MAX,
  invalid,
  show,
} from "../util/check.ts";
import { bytesSearch, find, type Search } from "./find.ts";
import type { Incoming } from "./incoming.ts";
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
  const wanted = { action, newSearch, mostKept: Infinity };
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
    : `the bytes [${bytes.join(", ")}]`;
  const newSearch = (): Search => bytesSearch(bytes);
  return await readUpTo(incoming, `read up to ${name}`, newSearch, options);
}
