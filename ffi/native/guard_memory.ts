// The memory through which TypeScript gives the native guard its orders: the `struct guard` of
// guard_memory.h. Every thread and every copy of the library in a process shares one.

import { closingOnError, pipe } from "../libc/descriptors.ts";
import { sleepSync } from "../libc/poll.ts";
import {
  addFlags,
  type Disposition,
  getDisposition,
  handlerIn,
  handlerOf,
  replaceDisposition,
  send,
  setDisposition,
} from "../libc/signals.ts";
import { C, has, host, isWindows, platform } from "../os/platform.ts";
import { type Call, functionAt, mayCallAddresses } from "../runtime/mod.ts";
import { ENUMS, LAYOUT } from "./code.ts";
import { startThread } from "./executable.ts";
import { chainOf } from "./handler_chain.ts";
import {
  installOnUnix,
  LOCK_MILLISECONDS,
  type NativeGuard,
  onOneThread,
} from "./install.ts";
import { installOnWindows } from "./windows.ts";

const { guard: GUARD, hook: HOOK } = LAYOUT;
const LOCK = GUARD.lock >> 2;
const PENDING_SIGNALS = GUARD.pending_signals >> 2;
const OWED = GUARD.owed >> 2;

/** `RELEASE_MODES` leaves out the terminals that `guardTerminal` follows. */
export type Request = "RELEASE" | "RELEASE_MODES" | "RETAKE";

/** What the native guard can be told about a signal. `struct hook` describes each. */
type SignalFact = "is_listened_for" | "is_key_signal" | "is_crash_signal";

export class GuardMemory {
  readonly words: Int32Array;
  readonly bytes: Uint8Array;
  readonly thread: number;
  /** Tells this copy of the library, on this thread, from the others. */
  readonly copy: number;
  /** The address of the native guard's signal handler. */
  readonly handler: bigint;
  readonly #native: NativeGuard;
  /** The disposition that calls that handler. */
  readonly #own: Disposition;
  #request: Call | undefined;
  #catchDefaults: Call | undefined;
  #lockDepth = 0;

  /**
   * Returns the process's memory, or `undefined` if the native guard cannot run here. Other
   * threads find it through its handler, so they wait until `catchSignals` has installed that.
   */
  static open(
    catchSignals: (memory: GuardMemory) => void,
  ): GuardMemory | undefined {
    if (isWindows) {
      const native = installOnWindows();
      return native && new GuardMemory(native);
    }
    return onOneThread(() => {
      const native = installOnUnix();
      const memory = native && new GuardMemory(native);
      memory?.locked(() => catchSignals(memory));
      return memory;
    });
  }

  private constructor(native: NativeGuard) {
    this.#native = native;
    this.words = new Int32Array(native.memory);
    this.bytes = new Uint8Array(native.memory);
    this.thread = native.thread;
    this.copy = Atomics.add(this.words, GUARD.copies >> 2, 1) + 1;
    this.handler = native.entry("on_signal");
    this.#own = this.bytes.slice(GUARD.own, GUARD.own + LAYOUT.action.size);
  }

  /**
   * Makes signal handlers on other threads wait while a terminal changes. A handler on this thread
   * cannot wait: it leaves a stop to {@linkcode unlock}, and acts on a fatal signal at once.
   * Calls may nest.
   */
  lock(): void {
    if (this.#lockDepth++ > 0) return;
    const { words, thread } = this;
    for (let waited = 0; waited < LOCK_MILLISECONDS; waited++) {
      const holder = Atomics.compareExchange(words, LOCK, 0, thread);
      if (holder === 0 || holder === thread) {
        // No terminal may be taken while a signal can still end the process.
        if (words[PENDING_SIGNALS] === 0) return;
        Atomics.store(words, LOCK, 0);
      }
      sleepSync(1);
    }
    Atomics.store(words, LOCK, thread);
  }

  unlock(): void {
    const { words } = this;
    // A signal released the terminals in mid-change, and the rest of the change undid that.
    if (this.#lockDepth === 1 && words[PENDING_SIGNALS] > 0) {
      this.request("RELEASE");
    }
    if (--this.#lockDepth > 0) return;
    Atomics.compareExchange(words, LOCK, this.thread, 0);
    if (words[OWED] === 0) return;
    const owed = Atomics.exchange(words, OWED, 0);
    if (owed & ENUMS.OWES_RETAKE) this.request("RETAKE");
    if (owed & ENUMS.OWES_STOP) send(platform.signals.SIGTSTP, "process");
  }

  /** Runs `action` between {@linkcode lock} and {@linkcode unlock}. */
  locked<T>(action: () => T): T {
    this.lock();
    try {
      return action();
    } finally {
      this.unlock();
    }
  }

  /** Returns memory for a record. */
  allocate(size: number): bigint | undefined {
    return this.#native.allocate(size);
  }

  /** Has the native guard release the terminals of every thread and copy, or retake them. */
  request(what: Request): void {
    // Each caller also does its own terminals in TypeScript. Only the order among copies is lost.
    if (!mayCallAddresses()) return;
    this.#request ??= functionAt(this.#native.entry("on_request"), {
      parameters: ["i32"],
      result: "void",
    });
    this.locked(() => this.#request!(ENUMS[what]));
  }

  #hookOffset(signal: number): number {
    return GUARD.hooks + signal * HOOK.size;
  }

  /** Whether `signal` reaches this guard before any handler but that of another copy's guard. */
  catches(signal: number): boolean {
    const first = handlerOf(signal);
    return first === this.handler ||
      chainOf(signal, first).some(({ handler }) => handler === this.handler);
  }

  /** Returns the handler that `signal` would have without any native guard. */
  handlerBeneath(signal: number): bigint {
    const last = chainOf(signal).at(-1);
    return last ? handlerIn(last.next) : handlerOf(signal);
  }

  /** Puts this guard before the handler that `signal` has, and after other copies' guards. */
  catch(signal: number): void {
    const current = getDisposition(signal);
    const last = chainOf(signal, handlerIn(current)).at(-1);
    const previous = last?.next.slice() ?? current;
    // macOS does not report this flag. Without it, a handler that raises its signal again in order
    // to die would be called for ever.
    if (host.signalPolicy.fatalHandlersRunOnce) {
      addFlags(previous, C.SA_RESETHAND);
    }
    this.bytes.set(previous, this.#hookOffset(signal));
    if (last) last.next.set(this.#own);
    // Deno may be setting the default on its own thread just now, in order to die by it.
    else replaceDisposition(signal, previous, this.#own);
  }

  /** Catches those of `signals` that have their default action, and returns the others. */
  catchDefaults(signals: number[]): number[] {
    const wanted = new Uint8Array(ENUMS.MOST_SIGNALS);
    for (const signal of signals) wanted[signal] = 1;
    this.#catchDefaults ??= functionAt(this.#native.entry("catch_defaults"), {
      parameters: ["buffer"],
      result: "void",
    });
    this.#catchDefaults(wanted);
    return signals.filter((signal) => wanted[signal] !== 0);
  }

  /** Replaces the handler of `signal` by the guard's, which passes it on as it did before. */
  reinstall(signal: number): void {
    setDisposition(signal, this.#own);
  }

  tell(signal: number, fact: SignalFact, isTrue: boolean): void {
    this.bytes[this.#hookOffset(signal) + HOOK[fact]] = Number(isTrue);
  }

  /** What it was last told about the program's listeners. */
  isListenedFor(signal: number): boolean {
    return this.bytes[this.#hookOffset(signal) + HOOK.is_listened_for] !== 0;
  }

  isHoldingBack(signal: number): boolean {
    const delivery = this.bytes[this.#hookOffset(signal) + HOOK.delivery];
    return (delivery & ENUMS.IS_HELD_BACK) !== 0;
  }

  /**
   * Starts or stops keeping `signal` from the program's listeners. Returns whether it has come for
   * them since the last call.
   */
  holdBack(signal: number, isOn: boolean): boolean {
    const offset = this.#hookOffset(signal) + HOOK.delivery;
    const next = isOn ? ENUMS.IS_HELD_BACK : 0;
    const previous = Atomics.exchange(this.bytes, offset, next);
    return (previous & ENUMS.HAS_ARRIVED) !== 0;
  }

  /** Asks for a SIGCONT after each retake that follows no stop, so that the program redraws. */
  askForRedraws(isWanted: boolean): void {
    Atomics.add(this.words, GUARD.redraw_listeners >> 2, isWanted ? 1 : -1);
  }

  /** Whether the process has had a SIGCONT since {@linkcode forgetContinuing}. */
  get wasContinued(): boolean {
    return Atomics.load(this.words, GUARD.was_continued >> 2) !== 0;
  }

  /** It takes the lock, since a handler that holds the lock may be waiting for that flag. */
  forgetContinuing(): void {
    this.locked(() => Atomics.store(this.words, GUARD.was_continued >> 2, 0));
  }

  get shouldWatchForeground(): boolean {
    return has("signals") && this.words[GUARD.wake_up_writer >> 2] === 0;
  }

  /** Starts the thread that notices `fg` after `bg`. It and its pipe last for good. */
  watchForeground(): void {
    const action = "guard the terminal";
    const { reader, writer } = pipe(action);
    this.words[GUARD.wake_up_reader >> 2] = reader;
    const entry = this.#native.entry("watch_foreground");
    closingOnError([reader, writer], () => startThread(entry, 0n, action));
    this.words[GUARD.wake_up_writer >> 2] = writer;
  }
}
