// What has been read from a terminal and not delivered, kept between readers.

import { read, WOULD_BLOCK } from "../../ffi/libc/descriptors.ts";
import { isHangup } from "../../ffi/libc/errors.ts";
import { isReady } from "../../ffi/libc/poll.ts";
import {
  CONTROLLING_TERMINAL,
  isGone,
  type Reopened,
  whileSending,
} from "../../ffi/libc/tty.ts";
import { keepInputOf } from "../io/kept_input.ts";
import { writeText } from "../io/write.ts";
import type { Pending } from "../keys/input_queue.ts";
import { Parser } from "../keys/parser.ts";
import { forgetQueue, restoreEofs } from "../terminal/queued_eof.ts";
import { type Anchor, anchorFor } from "./anchor.ts";
import { ATTRIBUTES_REQUEST, Replies } from "./replies.ts";

const inboxes = new Map<string, Inbox>();
const anchored = new Set<Inbox>();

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
  /** Between readers: tells whether the terminal is still the one that the input came from. */
  #anchor: Anchor | undefined;
  /** For each descriptor that a reader was given, how to stop hearing of it. */
  readonly #givenFds = new Map<number, () => void>();
  /** Whether all of those have been closed, so that no reader can follow. */
  #isAbandoned = false;

  /** The inbox `key`. `givenFd` is the descriptor that a reader was given. Close it when done. */
  static open(key: string, givenFd?: number): Inbox {
    for (const other of anchored) {
      if (!other.#anchor!.isStillThere()) other.#remove();
    }
    const inbox = inboxes.get(key) ?? new Inbox(key);
    inboxes.set(key, inbox);
    inbox.#users++;
    inbox.#dropAnchor();
    if (givenFd !== undefined) inbox.#follow(givenFd);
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

  #follow(fd: number): void {
    this.#isAbandoned = false;
    if (this.#givenFds.has(fd)) return;
    const stop = keepInputOf(fd, {
      onClosed: () => {
        stop();
        this.#givenFds.delete(fd);
        // The controlling terminal can be read again with no descriptor given.
        this.#isAbandoned = this.#givenFds.size === 0 &&
          this.#key !== CONTROLLING_TERMINAL;
        if (this.#isAbandoned && this.#users === 0) this.#remove();
      },
      onFlushed: () => {
        this.replies.flush();
        this.parser.takeBytes();
      },
    });
    this.#givenFds.set(fd, stop);
  }

  #dropAnchor(): void {
    this.#anchor?.close();
    this.#anchor = undefined;
    anchored.delete(this);
  }

  #remove(): void {
    this.#dropAnchor();
    for (const stop of this.#givenFds.values()) stop();
    inboxes.delete(this.#key);
  }

  /** Ends one use. Undelivered input is kept for the next reader, unless `fd` is `undefined`. */
  close(fd: number | undefined): void {
    if (--this.#users > 0) return;
    const isEmpty = this.parser.pending === "nothing" && this.replies.isIdle &&
      this.unwanted === undefined;
    if (fd === undefined || isEmpty || this.#isAbandoned) return this.#remove();
    this.#anchor = anchorFor(this.#key, fd);
    if (this.#anchor) anchored.add(this);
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
