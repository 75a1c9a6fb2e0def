// The input of a terminal whose bytes are pushed to us, chunk by chunk.

import { now } from "../../../ffi/runtime/mod.ts";
import { Inbox, type Input } from "../../reader/inbox.ts";
import type { Memory } from "../../reader/source.ts";

/** It outlasts the readers, and keeps what they have left. */
export class Intake implements Input {
  readonly isInProcess = true;
  readonly inbox: Inbox = new Inbox(now);
  readonly memory: Memory = {};
  /** What has been received and is not in the inbox yet, oldest first. */
  readonly #chunks: Uint8Array[] = [];
  #ending: "open" | "ended" | { error: unknown } = "open";

  receive(bytes: Uint8Array): void {
    if (bytes.length > 0) this.#chunks.push(bytes);
    this.inbox.wakeUsers();
  }

  end(): void {
    if (this.#ending === "open") this.#ending = "ended";
    this.inbox.wakeUsers();
  }

  /** Reads throw `error` once they have taken what came before it. */
  fail(error: unknown): void {
    if (this.#ending === "open") this.#ending = { error };
    this.inbox.wakeUsers();
  }

  read(into: Uint8Array): number | "none" | "ended" {
    const [chunk] = this.#chunks;
    if (!chunk) {
      const ending = this.#ending;
      if (typeof ending === "object") throw ending.error;
      return ending === "open" ? "none" : ending;
    }
    const part = chunk.subarray(0, into.length);
    into.set(part);
    if (part.length === chunk.length) this.#chunks.shift();
    else this.#chunks[0] = chunk.subarray(part.length);
    return part.length;
  }

  queued(): number {
    return this.#chunks.reduce((sum, { length }) => sum + length, 0);
  }

  sharingMark(): number {
    return 0;
  }

  /** Gives up the keys that no reader has taken. */
  takeUnread(): Uint8Array {
    for (const chunk of this.#chunks.splice(0)) this.inbox.add(chunk);
    return this.inbox.takeUnread();
  }
}
