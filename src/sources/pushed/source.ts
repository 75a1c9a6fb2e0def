// The Source of a terminal whose input is pushed to us.

import { afterDelay, now } from "../../../ffi/runtime/mod.ts";
import { shouldYield, yieldTurn } from "../../io/turns.ts";
import type { Inbox } from "../../reader/inbox.ts";
import type {
  Connection,
  FailureCode,
  Memory,
  Needs,
  ReaderScope,
  Source,
} from "../../reader/source.ts";
import { codedError } from "../../util/coded_error.ts";
import { PushedConnection } from "./connection.ts";
import type { PushedTerminal } from "./terminal.ts";

/** What the two kinds of such a terminal differ in. */
export type Traits = Partial<
  Pick<
    Source,
    | "hasOrderedReplies"
    | "leavesLastReports"
    | "longestPassword"
  >
>;

export class PushedSource implements Source {
  readonly optionNames: readonly string[] = [];
  readonly isNamed = false;
  readonly hasOrderedReplies: boolean = true;
  readonly scope: ReaderScope;
  readonly memory: Memory;
  readonly #terminal: PushedTerminal;

  constructor(terminal: PushedTerminal, scope: ReaderScope, traits: Traits) {
    this.#terminal = terminal;
    this.scope = scope;
    this.memory = terminal.intake.memory;
    Object.assign(this, traits);
  }

  get hidesVariables(): boolean {
    return this.#terminal.variable("TERM") === null;
  }

  variable(name: string): string | undefined {
    return this.#terminal.variable(name) ?? undefined;
  }

  findInbox(): Inbox {
    return this.#terminal.intake.inbox;
  }

  connect(needs: Needs): Connection {
    return new PushedConnection(this.#terminal, needs);
  }

  failure(action: string, code: FailureCode, reason: string): Error {
    return codedError(action, code, reason);
  }

  now(): number {
    return now();
  }

  sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => afterDelay(milliseconds, resolve));
  }

  shouldYield(): boolean {
    return shouldYield();
  }

  yieldTurn(): Promise<void> {
    return yieldTurn();
  }
}
