// The queries that wait on one terminal at one time share one reader. With a reader each, every
// byte and every change of mode would cost as much as there are queries.

import { identify, QUEUE_SIZE } from "../../ffi/libc/tty.ts";
import { C } from "../../ffi/os/platform.ts";
import { setBits } from "../../ffi/os/termios_struct.ts";
import { writeText } from "../io/write.ts";
import { checkReadOptions } from "../reader/options.ts";
import { Reader } from "../reader/reader.ts";
import type { Expected } from "../reader/replies.ts";
import { toArray } from "../util/list.ts";
import type { Route } from "./routes.ts";

const LINGER_CHECK_MILLISECONDS = 20;

type Replies = Uint8Array[] | null;

interface Question {
  readonly route: Route;
  readonly askedAt: number;
  /** For how many milliseconds the terminal may be silent. */
  readonly timeout: number;
  /** It is set once the request has been sent. */
  expected?: Expected;
  resolve(replies: Replies): void;
  reject(error: unknown): void;
}

function repliesTo({ exchange }: Expected): Replies {
  const { stage, replies, spare } = exchange;
  if (stage.name !== "awaiting attributes" || replies) return toArray(replies);
  const isSpareValid = spare && performance.now() >= spare.validFrom;
  return isSpareValid ? toArray(spare.replies) : null;
}

/** The newest conversation on each descriptor. The default terminal's is under `undefined`. */
const conversations = new Map<number | undefined, Conversation>();

export class Conversation {
  readonly #fd: number | undefined;
  readonly #reader: Reader;
  readonly #questions = new Set<Question>();
  readonly #unsent = new Set<Question>();
  #memberCount = 0;
  #isListening = false;
  /** No question times out before this. */
  #nextEnd = Infinity;

  /** Returns `null` if the terminal has hung up. Otherwise call {@linkcode leave} when done. */
  static join(fd: number | undefined): Conversation | null {
    let conversation = conversations.get(fd);
    if (!conversation || !conversation.#canBeJoined) {
      const reader = Reader.open(checkReadOptions({ fd }), {
        action: "query the terminal",
        isQuery: true,
        readsSequences: true,
        edit: (attributes) => setBits(attributes, "lflag", C.ECHO, 0),
      });
      if (!reader) return null;
      conversation = new Conversation(fd, reader);
      conversations.set(fd, conversation);
    }
    conversation.#memberCount++;
    return conversation;
  }

  private constructor(fd: number | undefined, reader: Reader) {
    this.#fd = fd;
    this.#reader = reader;
  }

  get terminalKey(): string {
    return this.#reader.lease.terminal.device.key;
  }

  /** A later mode may have undone the reader's settings, or the descriptor may be reused. */
  get #canBeJoined(): boolean {
    const { lease, isOver } = this.#reader;
    return !isOver && lease.isOnTop && identify(lease.fd) === this.terminalKey;
  }

  /** The last to leave restores the terminal. */
  leave(): void {
    if (--this.#memberCount > 0) return;
    if (conversations.get(this.#fd) === this) conversations.delete(this.#fd);
    this.#reader.close();
  }

  /** Sends a request, and waits until the terminal is done or has been silent for `timeout`. */
  async ask(
    route: Route,
    timeout: number,
    signal: AbortSignal | undefined,
  ): Promise<Replies> {
    signal?.throwIfAborted();
    let question!: Question;
    const answer = new Promise<Replies>((resolve, reject) => {
      question = {
        route,
        askedAt: performance.now(),
        timeout,
        resolve,
        reject,
      };
    });
    const onAbort = (): void => this.#fail(question, signal!.reason);
    signal?.addEventListener("abort", onAbort);
    this.#questions.add(question);
    this.#unsent.add(question);
    this.#noteEndOf(question);
    try {
      if (!this.#isListening) this.#listen();
      else if (!this.#reader.lease.mustWait) this.#sendUnsent();
      return await answer;
    } finally {
      signal?.removeEventListener("abort", onAbort);
    }
  }

  #endOf({ askedAt, timeout, expected }: Question): number {
    const { replies } = this.#reader.inbox;
    const silentUntil = Math.max(askedAt, replies.heardAt) + timeout;
    const stage = expected?.lingering;
    return stage && !replies.isInString
      ? Math.min(silentUntil, stage.until)
      : silentUntil;
  }

  #noteEndOf(question: Question): void {
    const end = this.#endOf(question);
    if (end >= this.#nextEnd) return;
    this.#nextEnd = end;
    this.#reader.wake();
  }

  #send(question: Question): void {
    const { inbox, inbox: { replies }, io } = this.#reader;
    // Late replies that have arrived by now belong to the earlier requests.
    for (let fills = 0; fills < QUEUE_SIZE && !replies.isIdle; fills++) {
      if (inbox.fill(io) !== "some") break;
    }
    replies.forgetOverdue(true);
    writeText(io, question.route.text);
    question.expected = replies.expect(question.route, (isDone) => {
      if (!this.#questions.has(question)) return;
      if (isDone) this.#answer(question);
      else this.#noteEndOf(question);
    });
  }

  #sendUnsent(): void {
    for (const question of this.#unsent) {
      this.#unsent.delete(question);
      try {
        this.#send(question);
      } catch (error) {
        this.#fail(question, error);
      }
    }
  }

  #remove(question: Question): void {
    this.#questions.delete(question);
    this.#unsent.delete(question);
    const { inbox } = this.#reader;
    if (question.expected) inbox.replies.giveUp(question.expected);
    // Giving up may have passed keys on to a reader that waits.
    inbox.wakeUsers();
  }

  #answer(question: Question): void {
    this.#remove(question);
    question.resolve(question.expected ? repliesTo(question.expected) : null);
  }

  #fail(question: Question, error: unknown): void {
    this.#remove(question);
    question.reject(error);
  }

  /** Answers with what has come for each question whose time is up, or that can get no more. */
  #answerOverdue(): void {
    const now = performance.now();
    this.#nextEnd = Infinity;
    for (const question of this.#questions) {
      const end = this.#endOf(question);
      if (end <= now || this.#reader.isOver) {
        this.#answer(question);
      } else {
        const lookAt = this.#lookAgainAt(question, end);
        this.#nextEnd = Math.min(this.#nextEnd, lookAt);
      }
    }
  }

  /** A lingering question waits on while a string arrives, and ends as soon as that has. */
  #lookAgainAt({ expected }: Question, end: number): number {
    return expected?.lingering
      ? Math.min(end, performance.now() + LINGER_CHECK_MILLISECONDS)
      : end;
  }

  async #listen(): Promise<void> {
    this.#isListening = true;
    // A request is sent only when the terminal is ours, not from the background.
    const isDone = (): boolean => {
      this.#sendUnsent();
      return this.#questions.size === 0;
    };
    try {
      while (this.#questions.size > 0) {
        await this.#reader.fillUntil(isDone, () => this.#nextEnd);
        this.#answerOverdue();
      }
    } catch (error) {
      for (const question of this.#questions) this.#fail(question, error);
    }
    this.#isListening = false;
  }
}
