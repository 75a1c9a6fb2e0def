// What has been read from a terminal and not delivered, kept between readers.

import { close, duplicate } from "../../ffi/descriptors.ts";
import { tryGetAttributes } from "../../ffi/termios_calls.ts";
import { CONTROLLING_TERMINAL } from "../../ffi/tty.ts";
import { Parser } from "./parser.ts";

export interface Inbox {
  readonly key: string;
  readonly parser: Parser;
  lastByteAt: number;
  readers: number;
  /** Whether some reader is in the middle of a read. */
  busy: boolean;
  /**
   * Keeps the terminal open between readers. Otherwise a new one could take its
   * path, and be given keys that were typed on the old.
   */
  pin?: number;
}

const inboxes = new Map<string, Inbox>();

function unpin(inbox: Inbox): void {
  if (inbox.pin !== undefined) close(inbox.pin);
  inbox.pin = undefined;
}

export function openInbox(key: string): Inbox {
  for (const other of inboxes.values()) {
    if (other.pin === undefined || tryGetAttributes(other.pin)) continue;
    unpin(other);
    inboxes.delete(other.key);
  }
  const inbox = inboxes.get(key) ??
    { key, parser: new Parser(), lastByteAt: 0, readers: 0, busy: false };
  inboxes.set(key, inbox);
  inbox.readers++;
  unpin(inbox);
  return inbox;
}

/** Without the terminal's `fd`, what is left over is dropped. */
export function closeInbox(inbox: Inbox, fd: number | undefined): void {
  if (--inbox.readers > 0) return;
  if (fd === undefined || inbox.parser.pending === "nothing") {
    inboxes.delete(inbox.key);
  } else if (inbox.key !== CONTROLLING_TERMINAL) {
    inbox.pin = duplicate(fd, "keep unread input");
  }
}
