// Reads a descriptor into its terminal's inbox.

import { childUsage } from "../../ffi/libc/children.ts";
import { read, WOULD_BLOCK } from "../../ffi/libc/descriptors.ts";
import { isHangup } from "../../ffi/libc/errors.ts";
import { isReady } from "../../ffi/libc/poll.ts";
import {
  isGone,
  queuedInput,
  type Reopened,
  whileSending,
} from "../../ffi/libc/tty.ts";
import { now } from "../../ffi/runtime/mod.ts";
import { localMasters } from "../io/local_masters.ts";
import { writeText } from "../io/write.ts";
import { Inbox, type Input } from "../reader/inbox.ts";
import { REPORTS_MILLISECONDS } from "../reader/last_reports.ts";
import { ATTRIBUTES_REQUEST } from "../reader/replies.ts";
import { restoreEofs } from "./records/queued_eof.ts";
import { InputRecord, type RecordUser } from "./records/record.ts";

/** It has the terminal's record open, from construction until {@linkcode leaveRecord}. */
export class DescriptorInput implements Input, RecordUser {
  readonly inbox: Inbox;
  readonly io: Reopened;
  readonly #record: InputRecord;

  /** `givenFd` is the descriptor that the caller has named, if any. */
  constructor(key: string, io: Reopened, givenFd?: number) {
    this.io = io;
    this.#record = InputRecord.open(key, this, givenFd);
    this.inbox = this.#record.inbox ??= new Inbox(now);
  }

  catchUp(): void {}

  read(into: Uint8Array): number | "none" | "ended" {
    const { fd, blocking } = this.io;
    let count = WOULD_BLOCK;
    try {
      if (!blocking || isReady(fd, false, 0)) count = read(fd, into);
    } catch (error) {
      if (isHangup(error)) return "ended";
      throw error;
    }
    if (count === 0 && isGone(fd)) return "ended";
    if (count <= 0) {
      this.#record.queue = undefined;
      return "none";
    }
    restoreEofs(this.#record, into, count);
    return count;
  }

  queued(): number {
    // On macOS a master reports the count of the other side.
    const { fd } = this.io;
    return isReady(fd, false, 0) ? Math.max(queuedInput(fd), 1) : 0;
  }

  sharingMark(): number {
    return childUsage();
  }

  /** Undelivered input is kept for the next reader, if the descriptor `isStillOpen`. */
  leaveRecord(isStillOpen = true): void {
    this.#record.leave(this, isStillOpen ? this.io.fd : undefined);
  }
}

/** Blocks while it reads, until `isDone` or until the terminal has had its time. */
function fillUntil(input: DescriptorInput, isDone: () => boolean): void {
  const { inbox, io: { fd } } = input;
  whileSending(fd, () => {
    const deadline = now() + REPORTS_MILLISECONDS;
    while (
      !isDone() && now() < deadline && isReady(fd, false, deadline - now())
    ) {
      if (inbox.fill(input) === "ended") return true;
    }
    return isDone();
  });
}

/**
 * Reports that were just turned off may still be on their way. This reads up to
 * the reply to a request sent after them, drops them, and keeps any keys.
 */
export function readLastReports(
  key: string,
  io: Reopened,
  alreadyRead?: Uint8Array,
): void {
  const input = new DescriptorInput(key, io);
  const { inbox } = input;
  try {
    // The native guard may have released several times since JavaScript last ran, and each time it
    // has read one reply.
    const answers = alreadyRead &&
      new TextDecoder().decode(alreadyRead).match(/\[\?[\d;]*c/g);
    const expected = Array.from(
      { length: answers?.length ?? 1 },
      () => inbox.replies.expect({ dropsReports: true }),
    ).at(-1)!;
    if (alreadyRead) {
      inbox.add(alreadyRead);
    } else if (writeText(io, ATTRIBUTES_REQUEST)) {
      localMasters.get(key)?.answerNow();
      fillUntil(input, () => expected.exchange.stage.name === "done");
    }
    inbox.replies.giveUp(expected);
    inbox.wakeUsers();
  } finally {
    input.leaveRecord();
  }
}
