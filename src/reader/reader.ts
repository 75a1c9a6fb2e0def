import { close, duplicate } from "../../ffi/libc/descriptors.ts";
import { failure, TermiosError } from "../../ffi/libc/errors.ts";
import { getVariable } from "../../ffi/libc/libc.ts";
import { C, platform } from "../../ffi/os/platform.ts";
import { pollSync } from "../../ffi/libc/poll.ts";
import type { StdinHold } from "../../ffi/runtime/mod.ts";
import {
  type Attributes,
  getChar,
  makeCbreak,
  readSingleBytes,
  setBits,
} from "../../ffi/os/termios_struct.ts";
import {
  awaitForeground,
  identify,
  isBackground,
  isMaster,
  QUEUE_SIZE,
  type Reopened,
} from "../../ffi/libc/tty.ts";
import { catchUp, everyTerminal } from "../guard/guard.ts";
import { shouldYield, yieldTurn } from "../io/turns.ts";
import { Waits } from "../io/waiting.ts";
import { findTerminal } from "../terminal/find_terminal.ts";
import { Lease } from "../terminal/lease.ts";
import { noteUnreadKeys } from "../terminal/queued_eof.ts";
import { holdStdinOf } from "../terminal/stdin.ts";
import type { Switch } from "../ansi/switches.ts";
import type { Edit } from "../settings/fields.ts";
import { afterHangUp, afterHangUpSync } from "./hang_up.ts";
import { Inbox, type ReadAhead } from "./inbox.ts";
import { type Checked, MODIFY_OTHER_KEYS } from "./options.ts";
import type { Parser } from "../keys/parser.ts";

/** How long a begun sequence or paste may stall, as it can over ssh. */
const PATIENCE = { sequence: 2000, paste: 10_000 };

/**
 * When the time is up, input that is already queued is still read. So that endless input cannot
 * keep a read going, this many reads are then the limit.
 */
const MOST_LATE_FILLS = QUEUE_SIZE;

/** While input has no gap, the clock is looked at after this many reads. */
const FILLS_PER_CHECK = 64;

/** As a time to wake: there is more input, but the event loop must have a turn first. */
const AFTER_A_TURN = -1;

/** Takes one result from what has been read, if it is all there. */
export type Take<T> = (parser: Parser) => T | undefined;

export interface ReaderSetup {
  action: string;
  /** Defaults to `"in pastes"`. */
  readAhead?: ReadAhead;
  /** It takes no key, and so may be opened while another read waits. */
  isQuery?: boolean;
  /** It expects control sequences other than keys, as it does with any switch. */
  readsSequences?: boolean;
  /** Changes on top of {@linkcode keysAtOnce}. */
  edit?: Edit;
  switches?: Switch[];
  /** The last chance to write to the terminal, unless an exit has closed it. */
  beforeClose?: (reader: Reader) => void;
}

function keysAtOnce(attributes: Attributes): void {
  if (attributes.lflag & C.ICANON) makeCbreak(attributes);
  else if (getChar(attributes, C.VMIN) !== 1) readSingleBytes(attributes);
  // On the BSDs this acts outside canonical mode too, on Ctrl-V, Ctrl-O and Ctrl-Y.
  if (C.VDSUSP !== undefined) setBits(attributes, "lflag", C.IEXTEN, 0);
}

/**
 * Where CR becomes LF, has LF become CR. The two stay apart, while an Enter that
 * is typed ahead still ends a line for the next program.
 */
function swapReturns(attributes: Attributes): void {
  if (attributes.iflag & C.ICRNL) setBits(attributes, "iflag", 0, C.INLCR);
}

const terminalName = (): string | undefined => getVariable("TERM");

/** The two sides of a pty have the same key, and each has an inbox. */
function inboxKey(terminalKey: string, isOnMaster: boolean): string {
  return isOnMaster ? `master of ${terminalKey}` : terminalKey;
}

function busyFailure(action: string, fd: number): TermiosError {
  const reason = "another read is waiting on this terminal";
  return failure(action, { syscall: "read", fd, code: "EBUSY", reason });
}

/** Throws if another read waits on the terminal, before anything is changed or shown there. */
function assertNoReadWaits(givenFd: number | undefined, action: string): void {
  const busyKeys = Inbox.busyKeys();
  if (busyKeys.length === 0) return;
  const { fd, ownsFd } = findTerminal(givenFd, action);
  const key = inboxKey(identify(fd), givenFd !== undefined && isMaster(fd));
  if (ownsFd) close(fd);
  if (busyKeys.includes(key)) throw busyFailure(action, fd);
}

/** Reads a terminal, from construction until {@linkcode close}. */
export class Reader {
  readonly lease: Lease;
  readonly io: Reopened;
  readonly inbox: Inbox;
  readonly #options: Checked;
  readonly #setup: ReaderSetup;
  readonly #onMaster: boolean;
  readonly #waits = new Waits();
  readonly #stdin: StdinHold | undefined;
  #reading = false;
  #ended = false;
  #closed = false;
  /** When to look again if no byte arrives. */
  #wakeAt = Infinity;
  #fillCount = 0;
  #lateFillCount = 0;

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
    const { action, edit, switches } = setup;
    options.signal?.throwIfAborted();
    if (!setup.isQuery) assertNoReadWaits(options.fd, action);
    this.#options = options;
    this.#setup = setup;
    // A master reads what the program on the slave writes, whatever its settings.
    const onMaster = this.#onMaster = options.fd !== undefined &&
      isMaster(options.fd);
    this.lease = Lease.acquire(
      {
        kind: "reader",
        guard: onMaster ? "none" : options.guard,
        switches: onMaster ? undefined : switches,
        onChange: this.wake,
        edit(attributes): void {
          if (onMaster) return;
          keysAtOnce(attributes);
          if (options.detail) swapReturns(attributes);
          if (setup.readsSequences || switches?.length) {
            setBits(attributes, "iflag", 0, platform.sequencesIflag ?? 0);
          }
          if (switches?.includes(MODIFY_OTHER_KEYS)) {
            setBits(attributes, "iflag", 0, platform.extendedKeysIflag ?? 0);
          }
          edit?.(attributes);
        },
      },
      { fd: options.fd, action },
    );
    const { fd, terminal: { device } } = this.lease;
    try {
      this.io = onMaster
        ? { fd: duplicate(fd, action), blocking: true }
        : device.io;
    } catch (error) {
      this.lease.end();
      throw error;
    }
    this.inbox = Inbox.open(inboxKey(device.key, onMaster), options.fd);
    this.inbox.listeners.add(this.wake);
    if (!onMaster) this.inbox.parser.terminalName = terminalName;
    this.#stdin = onMaster ? undefined : holdStdinOf(device, (bytes) => {
      this.inbox.add(bytes);
      this.inbox.wakeUsers();
    });
    options.signal?.addEventListener("abort", this.close);
  }

  /** Has a waiting read look again. */
  readonly wake = (): void => this.#waits.interrupt();

  /** Restores the terminal at once. A pending read then ends too. */
  readonly close = (): void => {
    if (this.#closed) return;
    this.#closed = true;
    this.#options.signal?.removeEventListener("abort", this.close);
    this.#waits.close();
    if (this.#reading) this.inbox.busy = false;
    this.inbox.listeners.delete(this.wake);
    const { isOpen, device } = this.lease.terminal;
    try {
      if (isOpen && !this.#onMaster && !this.#mustWait) noteUnreadKeys(device);
      this.inbox.close(isOpen ? this.io.fd : undefined);
      this.#setup.beforeClose?.(this);
    } finally {
      if (this.#onMaster) close(this.io.fd);
      this.#stdin?.close();
      this.lease.end();
    }
  };

  /** Whether no more input can come to it. */
  get isOver(): boolean {
    return this.#closed || this.#ended || !this.lease.terminal.isOpen;
  }

  #deadline(): number {
    const { timeout } = this.#options;
    return timeout === Infinity ? timeout : performance.now() + timeout;
  }

  #begin(): void {
    if (this.inbox.busy) throw busyFailure(this.#setup.action, this.lease.fd);
    this.inbox.busy = this.#reading = true;
  }

  #finish(): void {
    if (!this.#closed) this.inbox.busy = false;
    this.#reading = false;
  }

  get #mustWait(): boolean {
    return this.lease.mustWait;
  }

  /** Whether reading can go on. It throws if the reader was aborted. */
  #isUsable(): boolean {
    if (this.#closed) this.#options.signal?.throwIfAborted();
    if (this.#closed || !this.lease.terminal.isOpen) return false;
    catchUp(this.lease.terminal);
    return true;
  }

  /** Reads what is there without blocking, and says whether anything was. */
  #fill(): boolean {
    const { readAhead } = this.#setup;
    const outcome = this.#ended ? "ended" : this.inbox.fill(this.io, readAhead);
    this.#ended = outcome === "ended";
    return outcome === "some";
  }

  /** Call it after each fill that found input. It says whether to stop filling, and why. */
  #checkClock(deadline: number): "go on" | "yield" | "time is up" {
    if (++this.#fillCount % FILLS_PER_CHECK !== 0) return "go on";
    if (performance.now() >= deadline) this.#lateFillCount += FILLS_PER_CHECK;
    if (this.#lateFillCount > MOST_LATE_FILLS) return "time is up";
    if (!shouldYield()) return "go on";
    this.#wakeAt = AFTER_A_TURN;
    return "yield";
  }

  /** When the unfinished event must be taken as it is. */
  #givesUpAt(): number {
    const { pending, lastByteAt } = this.inbox;
    if (pending === "nothing") return Infinity;
    if (this.#ended) return 0;
    const { escapeTimeout } = this.#options;
    return lastByteAt +
      (pending === "escape"
        ? escapeTimeout
        : Math.max(escapeTimeout, PATIENCE[pending]));
  }

  #hasTimedOutOrEnded(deadline: number): boolean {
    return this.#ended ||
      deadline !== Infinity && performance.now() >= deadline;
  }

  #setDialect(parser: Parser): void {
    const { attributes, layers } = this.lease.terminal.state;
    parser.detail = this.#options.detail;
    if (this.#onMaster) return;
    parser.swapsReturns = parser.detail && (attributes.iflag & C.ICRNL) !== 0;
    parser.hasExtendedKeys = layers.some(({ layer }) =>
      layer.switches?.includes(MODIFY_OTHER_KEYS)
    );
  }

  /** A result, `null` if none will come in time, or `undefined` to wait. */
  #attempt<T>(take: Take<T>, deadline: number): T | null | undefined {
    if (!this.#isUsable()) return null;
    const { inbox, inbox: { parser } } = this;
    this.#setDialect(parser);
    let givesUpAt = Infinity;
    for (let first = true; !this.#mustWait; first = false) {
      const result = take(parser);
      if (result !== undefined) return result;
      const isStale = first && inbox.pending !== "paste" &&
        performance.now() >= this.#givesUpAt();
      if (isStale) inbox.replies.flush();
      // Any other sequence that has begun is surely not keys, however late its end.
      const mayBeKeys = isStale &&
        (parser.pending === "escape" || parser.isInString);
      const { size } = parser;
      if (this.#fill()) {
        if (mayBeKeys && size > 0) parser.noteStale(size);
        const verdict = this.#checkClock(deadline);
        if (verdict === "go on") continue;
        return verdict === "yield" ? undefined : take(parser) ?? null;
      }
      givesUpAt = this.#givesUpAt();
      if (givesUpAt === Infinity || performance.now() < givesUpAt) break;
      inbox.seal();
    }
    if (this.#hasTimedOutOrEnded(deadline)) return null;
    this.#wakeAt = Math.min(deadline, givesUpAt);
    return undefined;
  }

  /** Calls `attempt` at each arrival, until it gives something else than `undefined`. */
  async #waitFor<T>(attempt: () => T | undefined, yields = false): Promise<T> {
    this.#lateFillCount = 0;
    this.#stdin?.setWaiting(true);
    try {
      if (yields) await yieldTurn();
      for (;;) {
        const result = attempt();
        if (result !== undefined) return result;
        const fd = this.#mustWait ? -1 : this.io.fd;
        if (this.#wakeAt === AFTER_A_TURN) await yieldTurn();
        else await this.#waits.for(fd, "read", this.#wakeAt);
      }
    } finally {
      if (!this.#closed) this.#stdin?.setWaiting(false);
    }
  }

  /** The next result, or `null` on timeout or at the end of input. */
  async read<T>(take: Take<T>): Promise<T | null> {
    this.#begin();
    const deadline = this.#deadline();
    try {
      const result = await this.#waitFor(
        () => this.#attempt(take, deadline),
        !this.#closed && shouldYield(),
      );
      const isHangUp = result === null && this.#ended;
      return isHangUp ? await afterHangUp(this.#options.timeout) : result;
    } finally {
      this.#finish();
    }
  }

  /**
   * Moves input to the inbox until `isDone`, and says whether that came in time. It
   * takes no key, so it may run beside a {@linkcode read}. `endsAt` takes the place of
   * the timeout.
   */
  fillUntil(isDone: () => boolean, endsAt: () => number): Promise<boolean> {
    return this.#waitFor(() => {
      if (!this.#isUsable()) return false;
      while (!this.#mustWait) {
        if (isDone()) return true;
        if (!this.#fill()) break;
        const verdict = this.#checkClock(endsAt());
        if (verdict !== "go on") {
          return verdict === "yield" ? undefined : isDone();
        }
      }
      this.#wakeAt = endsAt();
      return this.#hasTimedOutOrEnded(this.#wakeAt) ? false : undefined;
    });
  }

  /** {@linkcode read}, blocking the thread. */
  readSync<T>(take: Take<T>): T | null {
    this.#begin();
    const deadline = this.#deadline();
    this.#lateFillCount = 0;
    // The runtime may be reading on a thread of its own. The hold ends when the reader closes.
    this.#stdin?.setWaiting(true);
    try {
      for (;;) {
        const result = this.#attempt(take, deadline);
        if (result === null && this.#ended) {
          return afterHangUpSync(this.#options.timeout);
        }
        if (result !== undefined) return result;
        if (this.lease.terminal.awaitsRetake) {
          awaitForeground(this.io.fd);
          if (isBackground(this.io.fd)) return null;
          everyTerminal.retake();
        } else {
          pollSync(
            [{ fd: this.io.fd, write: false, ready: false }],
            this.#wakeAt - performance.now(),
          );
        }
      }
    } finally {
      this.#finish();
    }
  }
}
