// The terminal's side of a running child: its keyboard, its answers and its end.

import { ignoreHangup } from "../../ffi/libc/errors.ts";
import { sleep } from "../../ffi/libc/poll.ts";
import { getAttributes } from "../../ffi/libc/termios_calls.ts";
import { C } from "../../ffi/os/platform.ts";
import { Duplex } from "../channel/duplex.ts";
import { ExclusiveRead } from "../channel/exclusive_read.ts";
import { lastOutputOf } from "../channel/find.ts";
import { decode, SearchBuffer } from "../channel/search_buffer.ts";
import {
  checkLimit,
  endedEarly,
  REPLY_MILLISECONDS,
  timedOut,
  type WaitOptions,
  withinLimit,
} from "../channel/time_limit.ts";
import { encodeKeyIn } from "../keys/encoder.ts";
import type { SpawnPtyOptions } from "./command.ts";
import { OutputListener, withoutQuestions } from "./listener.ts";

const MOST_OUTPUT = 16 * 1024 * 1024;
/** The kernel gives no notice of a change of settings. */
const ECHO_CHECK_MILLISECONDS = 5;
/** A child that asks and never reads gets no more answers once these many are stuck. */
const MOST_UNSENT_ANSWERS = 64 * 1024;

/** After a key that could begin a sequence, a reader needs a gap to see that it does not. */
const GAP_MILLISECONDS = 100;
// deno-lint-ignore no-control-regex -- Escape, and the Alt keys that are introducers
const NEEDS_GAP = /^\x1b[\x1b[O\]P_]?$/;

export class ChildTerminal {
  readonly duplex: Duplex;
  readonly #master: number;
  readonly #hasOutputListener: boolean;
  #answersQueries: boolean;
  readonly #listener = new OutputListener();
  #unsent = 0;

  /** `checkExit` reaps the child if it has ended. */
  constructor(
    master: number,
    name: string,
    { answerQueries = false, onOutput }: SpawnPtyOptions,
    checkExit: () => void,
  ) {
    this.#master = master;
    this.#answersQueries = answerQueries;
    this.#hasOutputListener = onOutput !== undefined;
    const observe = (chunk: Uint8Array): void => {
      const answers = this.#listener.hear(chunk);
      if (answers && this.#answersQueries) this.#answer(answers);
      // It gets a copy, since the chunk also waits for whoever reads it.
      onOutput?.(chunk.slice());
    };
    this.duplex = new Duplex(master, "child", name, {
      observe,
      isObservedToEnd: this.#hasOutputListener,
      checkExit,
    });
  }

  /** Call it when the child has been reaped, before its status is told. */
  noteExit(): void {
    const { incoming } = this.duplex;
    incoming.hasWriterExited = true;
    if (this.#hasOutputListener) incoming.catchUp();
    incoming.wake();
  }

  async waitNoEcho(action: string, options: WaitOptions): Promise<void> {
    const { duplex } = this;
    const untilNoEcho = async (signal?: AbortSignal): Promise<void> => {
      while (!duplex.isClosed && !duplex.incoming.hasWriterExited) {
        if (!(getAttributes(this.#master, action).lflag & C.ECHO)) return;
        signal?.throwIfAborted();
        await sleep(ECHO_CHECK_MILLISECONDS);
      }
      throw endedEarly(`Cannot ${action}: it has ended`);
    };
    const limit = checkLimit(options, REPLY_MILLISECONDS);
    // The child may have much to print before it asks.
    const stopReadingOn = duplex.incoming.readOn();
    try {
      await withinLimit(limit, action, () => "echo is still on", untilNoEcho);
    } finally {
      stopReadingOn();
    }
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
    const keys = shortcuts.map((one) => encodeKeyIn(one, this.#listener));
    await Promise.all(keys.flatMap((key) => [
      duplex.write(new TextEncoder().encode(key)),
      NEEDS_GAP.test(key) && duplex.inTurn(gap),
    ]));
  }

  /** The output up to the child's exit. If that is not reached, it stays unread. */
  async readToExit(action: string, options: WaitOptions): Promise<string> {
    const limit = checkLimit(options, Infinity);
    const { incoming } = this.duplex;
    const reading = new ExclusiveRead(incoming, action, limit);
    const kept = new SearchBuffer(MOST_OUTPUT);
    let isDone = false;
    try {
      for (let chunk; (chunk = await reading.next(true));) kept.add(chunk);
      if (!incoming.hasWriterExited) {
        const reason = `it still runs after ${limit.timeout} ms`;
        throw timedOut(
          `Cannot ${action}: ${reason}. ${lastOutputOf(kept.bytes)}`,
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
