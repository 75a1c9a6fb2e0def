// What has been read from a terminal and not delivered, kept between readers.

import {
  close,
  duplicate,
  read,
  WOULD_BLOCK,
} from "../../ffi/libc/descriptors.ts";
import { isHangup } from "../../ffi/libc/errors.ts";
import { hasHungUp, isReady } from "../../ffi/libc/poll.ts";
import { tryGetAttributes } from "../../ffi/libc/termios_calls.ts";
import {
  CONTROLLING_TERMINAL,
  isGone,
  type Reopened,
  whileSending,
} from "../../ffi/libc/tty.ts";
import { writeText } from "../io/write.ts";
import type { Pending } from "../keys/input_queue.ts";
import { Parser } from "../keys/parser.ts";
import { forgetQueue, restoreEofs } from "../terminal/queued_eof.ts";
import { ATTRIBUTES_REQUEST, Replies } from "./replies.ts";

const inboxes = new Map<string, Inbox>();

const chunk = new Uint8Array(4096);
const oneByte = chunk.subarray(0, 1);

/**
 * When to read all that is there. Otherwise bytes are read one by one, so that the next key stays
 * with the kernel for whoever reads next. A long control sequence is always read in bulk.
 */
export type ReadAhead = "always" | "in pastes" | "never";

export class Inbox {
  readonly parser: Parser = new Parser();
  readonly replies: Replies = new Replies(this.parser);
  /** Called when bytes arrive, since a reader or a query may read them for another that waits. */
  readonly listeners: Set<() => void> = new Set();
  lastByteAt = 0;
  /** Whether some reader is in the middle of a read. */
  busy = false;
  /** The second half of a CRLF, to drop if it is the byte that is waiting. */
  unwanted: number | undefined;
  readonly #key: string;
  #users = 0;
  /**
   * Keeps the terminal open between readers. Otherwise a new terminal could get the
   * same path, and its readers would be given keys that were typed on the old one.
   */
  #keptOpenFd: number | undefined;

  /** The inbox of the terminal `key`. Close it when done. */
  static open(key: string): Inbox {
    for (const other of inboxes.values()) {
      const kept = other.#keptOpenFd;
      if (kept === undefined || !hasHungUp(kept) && tryGetAttributes(kept)) {
        continue;
      }
      other.#closeKeptFd();
      inboxes.delete(other.#key);
    }
    const inbox = inboxes.get(key) ?? new Inbox(key);
    inboxes.set(key, inbox);
    inbox.#users++;
    inbox.#closeKeptFd();
    return inbox;
  }

  /** The keys of the terminals on which some reader is in the middle of a read. */
  static busyKeys(): string[] {
    return [...inboxes.values()].filter(({ busy }) => busy)
      .map((inbox) => inbox.#key);
  }

  private constructor(key: string) {
    this.#key = key;
  }

  #closeKeptFd(): void {
    if (this.#keptOpenFd !== undefined) close(this.#keptOpenFd);
    this.#keptOpenFd = undefined;
  }

  /** Ends one use. Undelivered input is kept for the next reader, unless `fd` is `undefined`. */
  close(fd: number | undefined): void {
    if (--this.#users > 0) return;
    const isEmpty = this.parser.pending === "nothing" && this.replies.isIdle &&
      this.unwanted === undefined;
    if (fd === undefined || isEmpty) {
      inboxes.delete(this.#key);
    } else if (this.#key !== CONTROLLING_TERMINAL) {
      this.#keptOpenFd = duplicate(fd, "keep unread input");
    }
  }

  /** What an unfinished event is waiting for. */
  get pending(): Pending {
    const [{ pending }, held] = [this.parser, this.replies.pending];
    return pending === "paste" || held === "nothing" ? pending : held;
  }

  /** Declares that the bytes so far get no continuation. */
  seal(): void {
    this.replies.flush();
    this.parser.seal();
  }

  add(bytes: Uint8Array, count: number = bytes.length): void {
    this.lastByteAt = performance.now();
    const { unwanted } = this;
    this.unwanted = undefined;
    if (bytes[0] === unwanted) {
      [bytes, count] = [bytes.subarray(1), count - 1];
    }
    if (this.replies.isIdle) this.parser.add(bytes, count);
    else this.replies.add(bytes, count);
  }

  /** Reads without blocking. */
  fill(
    { fd, blocking }: Reopened,
    readAhead: ReadAhead = "in pastes",
  ): "some" | "none" | "ended" {
    const { parser, replies } = this;
    const inBulk = readAhead === "always" || replies.isInLongSequence ||
      (parser.pending === "paste"
        ? readAhead === "in pastes"
        : parser.isInLongSequence);
    let count = WOULD_BLOCK;
    try {
      if (!blocking || isReady(fd, false, 0)) {
        count = read(fd, inBulk ? chunk : oneByte);
      }
    } catch (error) {
      if (isHangup(error)) return "ended";
      throw error;
    }
    if (count === 0 && isGone(fd)) return "ended";
    if (count <= 0) {
      this.unwanted = undefined;
      this.replies.forgetOverdue();
      forgetQueue(this.#key);
      return "none";
    }
    restoreEofs(this.#key, chunk, count);
    this.add(chunk, count);
    if (this.#users > 1) this.wakeUsers();
    return "some";
  }

  wakeUsers(): void {
    for (const wake of this.listeners) wake();
  }
}

/** How long a terminal that does not answer can hold up the end of its reports. */
const REPORTS_MILLISECONDS = 1000;

/**
 * Reports that were just turned off may still be on their way. This reads up to
 * the reply to a request sent after them, drops them, and keeps any keys.
 */
export function readLastReports(
  key: string,
  io: Reopened,
  alreadyRead?: Uint8Array,
): void {
  const inbox = Inbox.open(key);
  try {
    // The native guard may have released several times since JavaScript last ran, and each time it
    // has read one reply.
    const answers = alreadyRead &&
      new TextDecoder().decode(alreadyRead).match(/\[\?[\d;]*c/g);
    const expected = Array.from(
      { length: answers?.length ?? 1 },
      () => inbox.replies.expect({ dropsReports: true }),
    ).at(-1)!;
    const isDone = (): boolean => expected.exchange.stage.name === "done";
    if (alreadyRead) inbox.add(alreadyRead);
    else {
      writeText(io, ATTRIBUTES_REQUEST);
      whileSending(io.fd, () => {
        const deadline = performance.now() + REPORTS_MILLISECONDS;
        while (
          !isDone() && performance.now() < deadline &&
          isReady(io.fd, false, deadline - performance.now())
        ) if (inbox.fill(io) === "ended") return true;
        return isDone();
      });
    }
    inbox.replies.giveUp(expected);
    inbox.wakeUsers();
  } finally {
    inbox.close(io.fd);
  }
}
