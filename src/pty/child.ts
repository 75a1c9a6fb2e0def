// The terminal's side of a running child: its keyboard, its answers and its end.

import { ignoreHangup } from "../../ffi/libc/errors.ts";
import { sleep } from "../../ffi/libc/poll.ts";
import { checkObject } from "../util/check.ts";
import { Duplex } from "../channel/duplex.ts";
import { decode, SearchBuffer } from "../channel/search_buffer.ts";
import {
  ExclusiveRead,
  timedOut,
  type WaitOptions,
} from "../channel/exclusive_read.ts";
import { encodeKey } from "../keys/encoder.ts";
import { OutputListener, withoutQuestions } from "./listener.ts";

const MOST_OUTPUT = 16 * 1024 * 1024;
/** A child that asks and never reads gets no more answers once these many are stuck. */
const MOST_UNSENT_ANSWERS = 64 * 1024;

/** After a key that could begin a sequence, a reader needs a gap to see that it does not. */
const GAP_MILLISECONDS = 100;
// deno-lint-ignore no-control-regex -- Escape, and the Alt keys that are introducers
const NEEDS_GAP = /^\x1b[\x1b[O\]P_]?$/;

export class ChildTerminal {
  readonly duplex: Duplex;
  #answersQueries: boolean;
  readonly #listener = new OutputListener();
  #unsent = 0;

  constructor(master: number, name: string, answersQueries: boolean) {
    this.#answersQueries = answersQueries;
    this.duplex = new Duplex(master, "child", name, (chunk) => {
      const answers = this.#listener.hear(chunk);
      if (answers && this.#answersQueries) this.#answer(answers);
    });
  }

  async #answer(text: string): Promise<void> {
    if (this.#unsent > MOST_UNSENT_ANSWERS) return;
    this.#unsent += text.length;
    try {
      await this.duplex.write(new TextEncoder().encode(text));
    } catch (error) {
      ignoreHangup(error);
    } finally {
      this.#unsent -= text.length;
    }
  }

  /** Leaves the answering to a real terminal, until the result is called. */
  stopAnswering(): () => void {
    if (!this.#answersQueries) return () => {};
    this.#answersQueries = false;
    const { incoming } = this.duplex;
    const unread = new SearchBuffer(Infinity);
    for (let chunk; (chunk = incoming.take());) unread.add(chunk);
    incoming.putBack(withoutQuestions(unread.bytes));
    return () => void (this.#answersQueries = true);
  }

  async press(shortcuts: string[]): Promise<void> {
    const { duplex } = this;
    const gap = async (): Promise<void> => {
      if (!duplex.isClosed) await sleep(GAP_MILLISECONDS);
    };
    const keys = shortcuts.map((one) => encodeKey(one, this.#listener));
    await Promise.all(keys.flatMap((key) => [
      duplex.write(new TextEncoder().encode(key)),
      NEEDS_GAP.test(key) && duplex.inTurn(gap),
    ]));
  }

  /** The output up to the child's exit. If that is not reached, it stays unread. */
  async readToExit(action: string, options: WaitOptions): Promise<string> {
    checkObject("options", options, ["timeout", "signal"]);
    const { incoming } = this.duplex;
    const reading = new ExclusiveRead(incoming, action, options);
    const kept = new SearchBuffer(MOST_OUTPUT);
    let isDone = false;
    try {
      for (let chunk; (chunk = await reading.next(true));) kept.add(chunk);
      if (!incoming.hasWriterExited) {
        throw timedOut(
          `Cannot ${action}: it still runs after ${options.timeout} ms`,
        );
      }
      isDone = true;
    } finally {
      reading.close(isDone ? undefined : kept.bytes);
    }
    const { bytes } = kept;
    let start = Math.max(bytes.length - MOST_OUTPUT, 0);
    while (start > 0 && (bytes[start] & 0xc0) === 0x80) start++;
    return decode(bytes.subarray(start));
  }
}
