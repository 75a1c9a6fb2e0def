import {
  type Attributes,
  getChar,
  readSingleBytes,
} from "../../ffi/termios_struct.ts";
import { close, duplicate, read, WOULD_BLOCK } from "../../ffi/descriptors.ts";
import { failure, isHangup, TermiosError } from "../../ffi/errors.ts";
import { C } from "../../ffi/platform.ts";
import { isReady, pollSync } from "../../ffi/poll.ts";
import {
  awaitForeground,
  isBackground,
  isGone,
  isMaster,
  type Reopened,
} from "../../ffi/tty.ts";
import { shouldYield, Waits } from "../io/waiting.ts";
import { type Claim, claim, withdraw } from "../modes/claims.ts";
import { catchUp, everyTerminal } from "../guard/guard.ts";
import type { Switch } from "../modes/switches.ts";
import { makeCbreak } from "../modes/enter.ts";
import type { Edit } from "../posix/fields.ts";
import { closeInbox, type Inbox, openInbox } from "./inbox.ts";
import type { Checked } from "./options.ts";
import type { Parser } from "./parser.ts";

/** How long a begun sequence or paste may stall, as it can over ssh. */
const PATIENCE = { sequence: 2000, paste: 10_000 };

const chunk = new Uint8Array(4096);
const oneByte = chunk.subarray(0, 1);

/** Takes one result from what has been read, if it is all there. */
export type Take<T> = (parser: Parser) => T | undefined;

export interface ReaderSetup {
  action: string;
  /**
   * Read all that is there. Otherwise, outside a paste, bytes are read one by
   * one, so that the next key stays with the kernel for whoever reads next.
   */
  greedy?: boolean;
  /** Changes on top of {@linkcode keysAtOnce}. */
  edit?: Edit;
  reports?: Switch[];
  /** The last chance to write to the terminal. */
  beforeClose?: (reader: Reader) => void;
}

function keysAtOnce(attributes: Attributes): void {
  if (attributes.lflag & C.ICANON) makeCbreak(attributes);
  else if (getChar(attributes, C.VMIN) !== 1) readSingleBytes(attributes);
}

/** Reads a terminal, from construction until {@linkcode close}. */
export class Reader {
  readonly claim: Claim;
  readonly io: Reopened;
  readonly #options: Checked;
  readonly #setup: ReaderSetup;
  readonly #inbox: Inbox;
  readonly #onMaster: boolean;
  readonly #waits = new Waits();
  #reading = false;
  #ended = false;
  #closed = false;
  /** When to look again if no byte arrives. */
  #wakeAt = Infinity;

  /** A reader, or `null` if the terminal has hung up already. */
  static open(options: Checked, setup: ReaderSetup): Reader | null {
    try {
      return new Reader(options, setup);
    } catch (error) {
      // Narrower than isHangup: here ENOTTY and EBADF mean a wrong descriptor.
      if (
        error instanceof TermiosError && ["EIO", "ENXIO"].includes(error.code)
      ) return null;
      throw error;
    }
  }

  private constructor(options: Checked, setup: ReaderSetup) {
    const { action, edit, reports } = setup;
    options.signal?.throwIfAborted();
    this.#options = options;
    this.#setup = setup;
    // A master reads what the program on the slave writes, whatever its settings.
    const onMaster = this.#onMaster = options.fd !== undefined &&
      isMaster(options.fd);
    this.claim = claim(
      options.fd,
      {
        kind: "reader",
        guard: onMaster ? "none" : options.guard,
        switches: onMaster ? undefined : reports,
        onChange: () => this.#waits.interrupt(),
        edit(attributes): void {
          if (onMaster) return;
          keysAtOnce(attributes);
          edit?.(attributes);
        },
      },
      C.TCSANOW,
      action,
    );
    const { terminal } = this.claim.stack;
    try {
      this.io = onMaster
        ? { fd: duplicate(this.claim.fd, action), blocking: true }
        : terminal.io;
    } catch (error) {
      withdraw(this.claim);
      throw error;
    }
    this.#inbox = openInbox(
      onMaster ? `master of ${terminal.key}` : terminal.key,
    );
    options.signal?.addEventListener("abort", this.close);
  }

  /** Restores the terminal at once. A pending read then ends too. */
  readonly close = (): void => {
    if (this.#closed) return;
    this.#closed = true;
    this.#options.signal?.removeEventListener("abort", this.close);
    this.#waits.close();
    if (this.#reading) this.#inbox.busy = false;
    const { isOpen } = this.claim.stack;
    try {
      // Keeping a master open would keep its program from ever being hung up.
      closeInbox(
        this.#inbox,
        isOpen && !this.#onMaster ? this.io.fd : undefined,
      );
      if (isOpen) this.#setup.beforeClose?.(this);
    } finally {
      if (this.#onMaster) close(this.io.fd);
      withdraw(this.claim);
    }
  };

  /** Starts a read, and gives its deadline. */
  #begin(): number {
    if (this.#inbox.busy) {
      throw failure(this.#setup.action, {
        syscall: "read",
        fd: this.claim.fd,
        code: "EBUSY",
        reason: "another read is waiting on this terminal",
      });
    }
    this.#inbox.busy = this.#reading = true;
    const { timeout } = this.#options;
    return timeout === Infinity ? timeout : performance.now() + timeout;
  }

  #finish(): void {
    if (!this.#closed) this.#inbox.busy = false;
    this.#reading = false;
  }

  get #isShutOut(): boolean {
    return this.claim.stack.isClosedTo(this.claim.placed);
  }

  /** Reads what is there without blocking, and says whether anything was. */
  #fill(): boolean {
    const { fd, blocking } = this.io;
    if (this.#ended || blocking && !isReady(fd, false, 0)) return false;
    let count: number;
    try {
      const inBulk = this.#setup.greedy ||
        this.#inbox.parser.pending === "paste";
      count = read(fd, inBulk ? chunk : oneByte);
    } catch (error) {
      if (!isHangup(error)) throw error;
      this.#ended = true;
      return false;
    }
    if (count === 0) this.#ended = isGone(fd);
    if (count === 0 || count === WOULD_BLOCK) return false;
    this.#inbox.parser.add(chunk, count);
    this.#inbox.lastByteAt = performance.now();
    return true;
  }

  /** When the unfinished event must be taken as it is. */
  #givesUpAt(): number {
    const { parser: { pending }, lastByteAt } = this.#inbox;
    if (pending === "nothing") return Infinity;
    if (this.#ended) return 0;
    const { escapeTimeout } = this.#options;
    return lastByteAt +
      (pending === "escape"
        ? escapeTimeout
        : Math.max(escapeTimeout, PATIENCE[pending]));
  }

  /** A result, `null` if none will come in time, or `undefined` to wait. */
  #attempt<T>(take: Take<T>, deadline: number): T | null | undefined {
    if (this.#closed) this.#options.signal?.throwIfAborted();
    if (this.#closed || !this.claim.stack.isOpen) return null;
    catchUp(this.claim.stack);
    const { parser } = this.#inbox;
    let givesUpAt = Infinity;
    for (let first = true; !this.#isShutOut; first = false) {
      const result = take(parser);
      if (result !== undefined) return result;
      const staleBytes = first && parser.pending === "escape" &&
          performance.now() >= this.#givesUpAt()
        ? parser.size
        : 0;
      if (this.#fill()) {
        // Nobody was looking when this timed out, so the next byte may have come
        // at once or long after. Only a sequence after an ESC suggests the former.
        const opensSequence = staleBytes === 1 &&
          "[O".includes(String.fromCharCode(chunk[0]));
        if (staleBytes > 0 && !opensSequence) {
          parser.seal(parser.size - staleBytes);
        }
        continue;
      }
      givesUpAt = this.#givesUpAt();
      if (givesUpAt === Infinity || performance.now() < givesUpAt) break;
      parser.seal();
    }
    if (this.#ended || deadline !== Infinity && performance.now() >= deadline) {
      return null;
    }
    this.#wakeAt = Math.min(deadline, givesUpAt);
    return undefined;
  }

  /** The next result, or `null` on timeout or at the end of input. */
  async read<T>(take: Take<T>): Promise<T | null> {
    const deadline = this.#begin();
    try {
      if (this.#inbox.parser.size === 0 && !this.#closed && shouldYield()) {
        await this.#waits.for(-1, "read", 0);
      }
      for (;;) {
        const result = this.#attempt(take, deadline);
        if (result !== undefined) return result;
        await this.#waits.for(
          this.#isShutOut ? -1 : this.io.fd,
          "read",
          this.#wakeAt,
        );
      }
    } finally {
      this.#finish();
    }
  }

  /** {@linkcode read}, blocking the thread. */
  readSync<T>(take: Take<T>): T | null {
    const deadline = this.#begin();
    try {
      for (;;) {
        catchUp(this.claim.stack);
        if (this.claim.stack.released) {
          awaitForeground(this.io.fd);
          if (isBackground(this.io.fd)) return null;
          everyTerminal.retake();
        }
        const result = this.#attempt(take, deadline);
        if (result !== undefined) return result;
        pollSync(
          [{ fd: this.io.fd, write: false, ready: false }],
          this.#wakeAt - performance.now(),
        );
      }
    } finally {
      this.#finish();
    }
  }
}
