// Waiting for a child's output to match a pattern.

import {
  checkMilliseconds,
  checkObject,
  checkSignal,
  INT_MAX,
  invalid,
  show,
} from "../check.ts";
import type { Incoming } from "../io/incoming.ts";

/** What {@linkcode PtyProcess.expect} takes. */
export interface ExpectOptions {
  /** Milliseconds to wait. Defaults to 10,000. */
  timeout?: number;
  /** Ends the wait by throwing the signal's reason. */
  signal?: AbortSignal;
}

/** While it waits, output older than this is dropped. */
const MOST_KEPT = 1024 * 1024;
const SHOWN_IN_ERRORS = 1000;

function decode(bytes: Uint8Array, stream = false): string {
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes, {
    stream,
  });
}

/** The output that has been searched so far, up to the cap. */
class Kept {
  #buffer: Uint8Array = new Uint8Array(0);
  #start = 0;
  #end = 0;

  get bytes(): Uint8Array {
    return this.#buffer.subarray(this.#start, this.#end);
  }

  add(chunk: Uint8Array): void {
    this.#start = Math.max(this.#start, this.#end - MOST_KEPT);
    // One chunk is searched where it is, so that many short matches copy nothing.
    if (this.#end === 0) {
      [this.#buffer, this.#end] = [chunk, chunk.length];
      return;
    }
    if (this.#end + chunk.length > this.#buffer.length) {
      const { bytes } = this;
      this.#buffer = new Uint8Array(2 * bytes.length + chunk.length);
      this.#buffer.set(bytes);
      [this.#start, this.#end] = [0, bytes.length];
    }
    this.#buffer.set(chunk, this.#end);
    this.#end += chunk.length;
  }
}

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

function patternSearch({ source, flags }: RegExp): Search {
  const pattern = new RegExp(source, flags.replace("g", ""));
  return (bytes) => {
    const text = decode(bytes, true);
    const match = pattern.exec(text);
    if (!match) return -1;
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

function searchFor(pattern: string | RegExp): Search {
  if (typeof pattern === "string") return textSearch(pattern);
  if (Object.prototype.toString.call(pattern) === "[object RegExp]") {
    return patternSearch(pattern);
  }
  throw invalid(TypeError, "pattern", pattern, "a string or a RegExp");
}

/** `hasExited` turns true when the child has, and `output` is then woken. */
export async function expect(
  output: Incoming,
  hasExited: () => boolean,
  pattern: string | RegExp,
  options: ExpectOptions,
): Promise<string> {
  checkObject("options", options, ["timeout", "signal"]);
  const { timeout = 10_000 } = options;
  checkMilliseconds("timeout", timeout);
  const signal = checkSignal(options.signal);
  const search = searchFor(pattern);
  const name = typeof pattern === "string" ? show(pattern) : String(pattern);
  if (output.isLent || output.readable.locked) {
    const rival = output.isLent ? "another expect" : "a reader of readable";
    throw new TypeError(`Cannot expect ${name}: ${rival} has the output`);
  }

  let isLate = false;
  const wake = (): void => output.wake();
  const timer = timeout > INT_MAX ? undefined : setTimeout(() => {
    isLate = true;
    wake();
  }, timeout);
  signal?.addEventListener("abort", wake);
  output.isLent = true;
  const kept = new Kept();
  let end = search(kept.bytes, 0);
  try {
    for (let hasReadLast = false; end < 0;) {
      signal?.throwIfAborted();
      const chunk = output.take();
      if (chunk) {
        kept.add(chunk);
        end = search(kept.bytes, chunk.length);
      } else if (hasExited() && !hasReadLast) {
        // Another process may still have the terminal, so no end need come.
        hasReadLast = true;
        output.readNow();
      } else if (isLate || hasReadLast || output.hasEnded) {
        const reason = isLate ? `${timeout} ms passed` : "the output ended";
        const last = decode(kept.bytes.subarray(-SHOWN_IN_ERRORS));
        throw new Error(
          `Cannot find ${name}: ${reason}. The last output was ${show(last)}`,
        );
      } else await output.arrival();
    }
    return decode(kept.bytes.subarray(0, end));
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", wake);
    output.putBack(kept.bytes.subarray(Math.max(end, 0)));
    output.isLent = false;
  }
}
