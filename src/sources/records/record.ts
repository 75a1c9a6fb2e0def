// One record for each terminal: what has been read from it early, and what is known of the input
// that it still holds. Modes, `./posix` and ptys use this without loading any reader.

import {
  CONTROLLING_TERMINAL,
  identify,
  isMaster,
} from "../../../ffi/libc/tty.ts";
import type { Inbox } from "../../reader/inbox.ts";
import { type Anchor, anchorFor } from "./anchor.ts";

/** See queued_eof.ts. */
export interface Queue {
  /** Tells this terminal from an earlier one that had the same path. */
  readonly changeTime: string;
  /** For each byte in the kernel's queue, oldest first: what it stands for if it is a NUL. */
  readonly meanings: number[];
}

/** Something that has a record open. */
export interface RecordUser {
  /** Moves the keys that the native guard has read to the inbox. */
  catchUp?(): void;
}

/** By the terminal's key. A terminal has a record only while that is in use or holds something. */
const records = new Map<string, InputRecord>();

/** The two sides of a pty have the same key, and each has a record. */
export function recordKey(terminalKey: string, isOnMaster: boolean): string {
  return isOnMaster ? `master of ${terminalKey}` : terminalKey;
}

export class InputRecord {
  readonly key: string;
  inbox: Inbox | undefined;
  #queue: Queue | undefined;
  readonly #users = new Set<RecordUser>();
  /** Between readers: tells whether the terminal is still the one that the input came from. */
  #anchor: Anchor | undefined;
  /** The open descriptors that readers were given. */
  readonly #givenFds = new Set<number>();
  /** Whether all of those have been closed, so that no reader can follow. */
  #isAbandoned = false;

  static get isAnyKept(): boolean {
    return records.size > 0;
  }

  static find(key: string): InputRecord | undefined {
    return records.get(key);
  }

  static of(key: string): InputRecord {
    const record = records.get(key) ?? new InputRecord(key);
    records.set(key, record);
    return record;
  }

  /** Returns the records whose readers were given `fd`. */
  static given(fd: number): InputRecord[] {
    return [...records.values()].filter((one) => one.#givenFds.has(fd));
  }

  /** Opens the record `key` for `user`, who was given `givenFd`. Call {@linkcode leave} later. */
  static open(key: string, user: RecordUser, givenFd?: number): InputRecord {
    for (const other of records.values()) {
      if (other.#anchor?.isStillThere() === false) other.#dropInbox();
    }
    const record = InputRecord.of(key);
    record.#users.add(user);
    record.#dropAnchor();
    if (givenFd !== undefined) {
      record.#givenFds.add(givenFd);
      record.#isAbandoned = false;
    }
    return record;
  }

  private constructor(key: string) {
    this.key = key;
  }

  get queue(): Queue | undefined {
    return this.#queue;
  }

  set queue(queue: Queue | undefined) {
    this.#queue = queue;
    this.#removeIfEmpty();
  }

  #removeIfEmpty(): void {
    const isEmpty = this.#users.size === 0 && !this.inbox && !this.#queue;
    if (isEmpty) records.delete(this.key);
  }

  #dropAnchor(): void {
    this.#anchor?.close();
    this.#anchor = undefined;
  }

  #dropInbox(): void {
    this.#dropAnchor();
    this.inbox = undefined;
    this.#givenFds.clear();
    this.#isAbandoned = false;
    this.#removeIfEmpty();
  }

  /** Undelivered input is kept for the next reader, unless `fd` is `undefined`. */
  leave(user: RecordUser, fd: number | undefined): void {
    this.#users.delete(user);
    if (this.#users.size > 0) return;
    const isWorthKeeping = this.inbox?.isEmpty === false && !this.#isAbandoned;
    if (fd === undefined || !isWorthKeeping) return this.#dropInbox();
    this.#anchor = anchorFor(this.key, fd);
  }

  noteClosed(fd: number): void {
    this.#givenFds.delete(fd);
    // The controlling terminal can be read again with no descriptor given.
    this.#isAbandoned = this.#givenFds.size === 0 &&
      this.key !== CONTROLLING_TERMINAL;
    if (this.#isAbandoned && this.#users.size === 0) this.#dropInbox();
  }

  /** Call it when the terminal's unread input has been discarded. */
  noteFlushed(): void {
    for (const user of this.#users) user.catchUp?.();
    this.inbox?.discard();
    this.queue = undefined;
  }
}

/** Call it when a descriptor is closed that a reader may have been given. */
export function noteClosed(fd: number): void {
  for (const record of InputRecord.given(fd)) record.noteClosed(fd);
}

/** Call it after `tcflush` has discarded what a read of `fd` would have returned. */
export function noteFlushed(fd: number): void {
  if (!InputRecord.isAnyKept) return;
  InputRecord.find(recordKey(identify(fd), isMaster(fd)))?.noteFlushed();
}

/** Call it after TCSAFLUSH. That discards the slave's input, even if `fd` is a master. */
export function noteFlushedBySettings(fd: number): void {
  if (InputRecord.isAnyKept) InputRecord.find(identify(fd))?.noteFlushed();
}
