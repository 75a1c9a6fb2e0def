// Waiting until what has arrived satisfies a search.

import { show } from "../util/check.ts";
import { ExclusiveRead } from "./exclusive_read.ts";
import type { Incoming } from "./incoming.ts";
import { decode, PlainText, SearchBuffer } from "./search_buffer.ts";
import { endedEarly, type Limit, timedOut } from "./time_limit.ts";

const SHOWN_IN_ERRORS = 1000;
const BYTES_IN_ERRORS = 256;

/** Returns where in `bytes` a match ends, or -1. The last `added` bytes are new. */
export type Search = (bytes: Uint8Array, added: number) => number;

/** Knuth, Morris and Pratt's search, which looks at each byte once. */
export function bytesSearch(wanted: Uint8Array): Search {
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

/** The sentence that shows the end of `output` in an error. */
export function lastOutputOf(output: Uint8Array): string {
  return `The last output was ${
    show(decode(output.subarray(-SHOWN_IN_ERRORS)))
  }`;
}

/** The same for a binary protocol, whose bytes would make broken text. */
export function lastBytesOf(bytes: Uint8Array): string {
  const { length } = bytes;
  if (length === 0) return "0 bytes arrived";
  const count = length === 1 ? "1 byte" : `${length} bytes`;
  const which = length > BYTES_IN_ERRORS
    ? `, the last ${BYTES_IN_ERRORS} of them`
    : "";
  return `${count} arrived${which}: ${hexOf(bytes.subarray(-BYTES_IN_ERRORS))}`;
}

export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(
    " ",
  );
}

/** The error for a read that has run out of time or of data. `detail` shows what it had. */
export function unfinished(
  incoming: Incoming,
  action: string,
  { timeout }: Limit,
  detail: string,
): Error {
  return incoming.hasEnded || incoming.hasWriterExited
    ? endedEarly(`Cannot ${action}: the output ended. ${detail}`)
    : timedOut(`Cannot ${action}: ${timeout} ms passed. ${detail}`);
}

export interface Wanted {
  /** What the caller is doing, for an error message, such as `find "ok"`. */
  readonly action: string;
  newSearch(): Search;
  /** While it waits, output that is older than this many bytes is dropped. */
  readonly mostKept: number;
  /** Whether to leave control sequences out of the search and the result. */
  readonly isPlain?: boolean;
  readonly isBinary?: boolean;
}

/** One search, and the bytes that it has been given. */
class Attempt {
  readonly kept: SearchBuffer;
  readonly searched: SearchBuffer;
  /** Where in the searched bytes the match ends, or -1. */
  end: number;
  readonly #search: Search;
  readonly #text: PlainText | undefined;

  constructor({ newSearch, mostKept, isPlain }: Wanted) {
    this.kept = new SearchBuffer(mostKept);
    this.searched = isPlain ? new SearchBuffer(mostKept) : this.kept;
    this.#text = isPlain ? new PlainText(mostKept) : undefined;
    this.#search = newSearch();
    this.end = this.#search(this.searched.bytes, 0);
  }

  add(chunk: Uint8Array): void {
    this.kept.add(chunk);
    const added = this.#text?.of(chunk) ?? chunk;
    if (this.#text) this.searched.add(added);
    this.end = this.#search(this.searched.bytes, added.length);
  }

  /** What follows the match, or everything if there is none. */
  get unused(): Uint8Array {
    const { bytes } = this.kept;
    if (this.end < 0) return bytes;
    const after = this.searched.bytes.length - this.end;
    const count = this.#text?.lengthAfter(after) ?? after;
    return bytes.subarray(Math.max(bytes.length - count, 0));
  }
}

/** Consumes `incoming` up to the end of a match, and returns a view of those bytes. */
export async function find(
  incoming: Incoming,
  wanted: Wanted,
  limit: Limit,
): Promise<Uint8Array> {
  let attempt = new Attempt(wanted);
  const reading = new ExclusiveRead(incoming, wanted.action, limit);
  try {
    while (attempt.end < 0) {
      const chunk = await reading.next();
      if (reading.wasFlushed()) attempt = new Attempt(wanted);
      if (!chunk) break;
      attempt.add(chunk);
    }
    const { bytes } = attempt.searched;
    if (attempt.end >= 0) return bytes.subarray(0, attempt.end);
    const detail = wanted.isBinary ? lastBytesOf(bytes) : lastOutputOf(bytes);
    throw unfinished(incoming, wanted.action, limit, detail);
  } finally {
    reading.close(attempt.unused);
  }
}
