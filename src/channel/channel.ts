import { checkData } from "../util/check.ts";
import type { Duplex } from "./duplex.ts";
import { expect, type ExpectOptions, match } from "./expect.ts";
import { read, readUntil } from "./read_bytes.ts";
import { checkOptionalLimit, type WaitOptions } from "./time_limit.ts";

/** How to talk to the other end of a child's terminal, a bare pty or a serial line. */
export interface Channel {
  /** What arrives. */
  readonly readable: ReadableStream<Uint8Array>;
  /** What to send, as bytes or text. */
  readonly writable: WritableStream<Uint8Array | string>;
  /**
   * Sends `data`, text as UTF-8. Resolves once the kernel has taken it all, with no time limit by
   * default. After a timeout or an abort, the rest of `data` is not sent.
   */
  write(data: string | Uint8Array, options?: WaitOptions): Promise<void>;
  /**
   * Waits for exactly `count` bytes, for 10 seconds by default. It rejects if the time is up or
   * nothing more can come, and then consumes nothing.
   */
  read(count: number, options?: WaitOptions): Promise<Uint8Array>;
  /** Like `read`, but returns the bytes up to and including `delimiter`. */
  readUntil(
    delimiter: string | Uint8Array,
    options?: WaitOptions,
  ): Promise<Uint8Array>;
  /**
   * Waits for `pattern` to arrive, and gives the text up to the match's end. The rest
   * stays for the next call or for `readable`. It rejects if the time is up or nothing
   * more can come, and then consumes nothing. Only the last mebibyte before the newest
   * chunk is kept.
   */
  expect(pattern: string | RegExp, options?: ExpectOptions): Promise<string>;
  /** Like `expect`, but gives the match with its groups. */
  match(pattern: RegExp, options?: ExpectOptions): Promise<RegExpExecArray>;
}

/** Adds `own` to a channel over `duplex`. */
export function channelWith<T extends object>(
  duplex: Duplex,
  own: T,
): Channel & T {
  const { incoming } = duplex;
  const channel: Channel = {
    get readable() {
      return incoming.readable;
    },
    writable: duplex.writable,
    async write(data, options = {}) {
      await duplex.write(checkData("data", data), checkOptionalLimit(options));
    },
    read: (count, options = {}) => read(incoming, count, options),
    readUntil: (delimiter, options = {}) =>
      readUntil(incoming, delimiter, options),
    expect: (pattern, options = {}) => expect(incoming, pattern, options),
    match: (pattern, options = {}) => match(incoming, pattern, options),
  };
  return Object.assign(channel, own);
}
