// The queries that wait on one terminal at one time share one reader. With a reader each, every
// byte and every change of mode would cost as much as there are queries.

import { toArray } from "../util/list.ts";
import { MOST_QUEUED } from "./inbox.ts";
import { checkReadOptions } from "./options.ts";
import { Reader, ROOM_CHECK_MILLISECONDS, type Schedule } from "./reader.ts";
import type { Expected } from "./replies.ts";
import type { Route } from "./routes.ts";
import type { Source } from "./source.ts";

const ACTION = "query the terminal";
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

function repliesTo({ exchange }: Expected, now: number): Replies {
  const { stage, replies, spare } = exchange;
  if (stage.name !== "awaiting attributes" || replies) return toArray(replies);
  const isSpareValid = spare && now >= spare.validFrom;
  return isSpareValid ? toArray(spare.replies) : null;
}

export class Conversation {
  readonly #reader: Reader;
  readonly #questions = new Set<Question>();
  readonly #unsent = new Set<Question>();
  /** No question times out before its end. */
  readonly #schedule: Schedule = { endsAt: Infinity, looksAt: Infinity };
  #memberCount = 0;
  #isListening = false;

  /** Returns `null` if the terminal has hung up. Otherwise call {@linkcode leave} when done. */
  static join(source: Source): Conversation | null {
    let conversation = source.findInbox(ACTION)?.conversation as
      | Conversation
      | undefined;
    // A later mode may have undone the reader's settings.
    if (!conversation || !conversation.#reader.connection.isNewest) {
      const setup = { action: ACTION, purpose: "replies" } as const;
      const reader = Reader.open(source, checkReadOptions(source, {}), setup);
      if (!reader) return null;
      conversation = reader.inbox.conversation = new Conversation(reader);
    }
    conversation.#memberCount++;
    return conversation;
  }

  private constructor(reader: Reader) {
    this.#reader = reader;
  }

  get isWithUsersTerminal(): boolean {
    return this.#reader.connection.isUsersTerminal;
  }

  /** The last to leave restores the terminal. */
  leave(): void {
    if (--this.#memberCount > 0) return;
    const { inbox } = this.#reader;
    if (inbox.conversation === this) inbox.conversation = undefined;
    this.#reader.close();
  }

  #now(): number {
    return this.#reader.source.now();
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
        askedAt: this.#now(),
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
      else if (this.#reader.connection.access() === "ours") this.#sendUnsent();
      if (this.#unsent.size > 0) this.#reader.wake();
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
    if (end >= this.#schedule.endsAt) return;
    this.#schedule.endsAt = end;
    this.#reader.wake();
  }

  #send(question: Question): void {
    const { inbox, inbox: { replies }, connection } = this.#reader;
    // Late replies that have arrived by now belong to the earlier requests.
    for (let fills = 0; fills < MOST_QUEUED && !replies.isIdle; fills++) {
      if (inbox.fill(connection) !== "some") break;
    }
    replies.forgetOverdue(true);
    connection.write(question.route.text);
    question.expected = replies.expect(question.route, (isDone) => {
      if (!this.#questions.has(question)) return;
      if (isDone) this.#answer(question);
      else this.#noteEndOf(question);
    });
  }

  #sendUnsent(): void {
    this.#schedule.looksAt = Infinity;
    for (const question of this.#unsent) {
      if (!this.#reader.connection.hasRoom()) {
        this.#schedule.looksAt = this.#now() + ROOM_CHECK_MILLISECONDS;
        return;
      }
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
    const { expected } = question;
    question.resolve(expected ? repliesTo(expected, this.#now()) : null);
  }

  #fail(question: Question, error: unknown): void {
    this.#remove(question);
    question.reject(error);
  }

  /** Answers with what has come for each question whose time is up, or all if the input `hasEnded`. */
  #answerOverdue(hasEnded: boolean): void {
    const now = this.#now();
    const schedule = this.#schedule;
    schedule.endsAt = Infinity;
    for (const question of this.#questions) {
      const end = this.#endOf(question);
      if (end <= now || hasEnded) {
        this.#answer(question);
      } else {
        const lookAt = this.#lookAgainAt(question, end);
        schedule.endsAt = Math.min(schedule.endsAt, lookAt);
      }
    }
  }

  /** A lingering question waits on while a string arrives, and ends as soon as that has. */
  #lookAgainAt({ expected }: Question, end: number): number {
    return expected?.lingering
      ? Math.min(end, this.#now() + LINGER_CHECK_MILLISECONDS)
      : end;
  }

  async #listen(): Promise<void> {
    this.#isListening = true;
    // A request is sent only when the terminal is ours, not from the background.
    const check = (): true | undefined => {
      this.#sendUnsent();
      return this.#questions.size === 0 || undefined;
    };
    try {
      while (this.#questions.size > 0) {
        const hasEnded = await this.#reader.fillUntil(check, this.#schedule);
        this.#answerOverdue(hasEnded);
      }
    } catch (error) {
      for (const question of this.#questions) this.#fail(question, error);
    }
    this.#isListening = false;
  }
}
