// The Source of the main entry point: a terminal that is reached by a descriptor, through libc.

import { close } from "../../ffi/libc/descriptors.ts";
import { failure, TermiosError } from "../../ffi/libc/errors.ts";
import { getVariable } from "../../ffi/libc/libc.ts";
import { sleepSync } from "../../ffi/libc/poll.ts";
import { identify, isMaster } from "../../ffi/libc/tty.ts";
import { has } from "../../ffi/os/platform.ts";
import { now } from "../../ffi/runtime/mod.ts";
import { assertMainThread } from "../guard/job_control.ts";
import { shouldYield, yieldTurn } from "../io/turns.ts";
import { Waits } from "../io/waiting.ts";
import type { Inbox } from "../reader/inbox.ts";
import type {
  Connection,
  FailureCode,
  Memory,
  Needs,
  Source,
} from "../reader/source.ts";
import { findTerminal } from "../terminal/find_terminal.ts";
import { checkFd, checkObject } from "../util/check.ts";
import { DescriptorConnection } from "./descriptor_connection.ts";
import { InputRecord, recordKey } from "./records/record.ts";

const OPTION_NAMES = ["fd"];
const memory: Memory = {};

/** Returns `undefined` if the terminal has hung up. Here ENOTTY and EBADF mean a wrong descriptor. */
function unlessGone<T>(open: () => T): T | undefined {
  try {
    return open();
  } catch (error) {
    const isGone = error instanceof TermiosError &&
      ["EIO", "ENXIO"].includes(error.code);
    if (isGone) return undefined;
    throw error;
  }
}

/** It serves one call. It changes nothing, and needs no closing. */
export class DescriptorSource implements Source {
  readonly optionNames: readonly string[] = OPTION_NAMES;
  readonly memory: Memory = memory;
  readonly #givenFd: number | undefined;
  /** The descriptor to name in an error. */
  #foundFd: number | undefined;

  constructor(options: { fd?: number } = {}) {
    checkObject("options", options);
    const { fd } = options;
    this.#givenFd = fd === undefined ? fd : checkFd(fd);
  }

  get isNamed(): boolean {
    return this.#givenFd !== undefined;
  }

  get hasOrderedReplies(): boolean {
    return has("ordered replies");
  }

  variable(name: string): string | undefined {
    return getVariable(name);
  }

  findInbox(action: string): Inbox | undefined {
    if (!InputRecord.isAnyKept) return undefined;
    const found = unlessGone(() => findTerminal(this.#givenFd, action));
    if (!found) return undefined;
    const { fd, ownsFd } = found;
    const key = recordKey(identify(fd), this.isNamed && isMaster(fd));
    if (ownsFd) close(fd);
    this.#foundFd = fd;
    return InputRecord.find(key)?.inbox;
  }

  connect(needs: Needs): Connection | null {
    const connection = unlessGone(() =>
      new DescriptorConnection(this.#givenFd, needs)
    );
    this.#foundFd = connection?.fd;
    return connection ?? null;
  }

  assertCanListen(action: string): void {
    assertMainThread(action);
  }

  failure(
    action: string,
    code: FailureCode,
    reason: string,
  ): Error {
    const syscall = code === "EINVAL" ? "tcsetattr" : "read";
    return failure(action, { syscall, fd: this.#foundFd, code, reason });
  }

  now(): number {
    return now();
  }

  async sleep(milliseconds: number): Promise<void> {
    const waits = new Waits();
    try {
      await waits.for(-1, "read", now() + milliseconds);
    } finally {
      waits.close();
    }
  }

  sleepSync(milliseconds: number): void {
    sleepSync(milliseconds);
  }

  shouldYield(): boolean {
    return shouldYield();
  }

  yieldTurn(): Promise<void> {
    return yieldTurn();
  }
}
