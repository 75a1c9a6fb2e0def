// The memory through which TypeScript gives the routine of rescue.c its orders.
// Every thread and every copy of the library in a process shares one block.

import { closingOnError, pipe } from "../libc/descriptors.ts";
import { C, has, host, isWindows, platform } from "../os/platform.ts";
import { sleepSync } from "../libc/poll.ts";
import { type Call, functionAt } from "../runtime/mod.ts";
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
import { chainOf } from "./chain.ts";
import { ENUMS, LAYOUT } from "./code.ts";
import {
  installRoutine,
  inTurn,
  LOCK_TRIES,
  type Routine,
  startThread,
} from "./install.ts";
import { installOnWindows } from "./windows.ts";

const { block: BLOCK, hook: HOOK } = LAYOUT;
const LOCK = BLOCK.lock >> 2;
const PENDING = BLOCK.pending >> 2;
const OWED = BLOCK.owed >> 2;

export type Request = "RELEASE" | "RELEASE_MODES" | "RETAKE";

export class Block {
  readonly words: Int32Array;
  readonly bytes: Uint8Array;
  readonly thread: number;
  /** Tells this copy of the library, on this thread, from the others. */
  readonly copy: number;
  /** The address of the routine's signal handler. */
  readonly handler: bigint;
  readonly #routine: Routine;
  readonly #own: Disposition;
  #request: Call | undefined;
  #depth = 0;

  /**
   * The process's block, or `undefined` if the routine cannot run here. Other threads
   * find it through its handler, so they wait until `catchSignals` has installed that.
   */
  static open(catchSignals: (block: Block) => void): Block | undefined {
    if (isWindows) {
      const routine = installOnWindows();
      return routine && new Block(routine);
    }
    return inTurn(() => {
      const routine = installRoutine();
      const block = routine && new Block(routine);
      block?.locked(() => catchSignals(block));
      return block;
    });
  }

  private constructor(routine: Routine) {
    this.#routine = routine;
    this.words = new Int32Array(routine.memory);
    this.bytes = new Uint8Array(routine.memory);
    this.thread = routine.thread;
    this.copy = Atomics.add(this.words, BLOCK.copies >> 2, 1) + 1;
    this.handler = routine.entry("on_signal");
    this.#own = this.bytes.slice(BLOCK.own, BLOCK.own + LAYOUT.action.size);
  }

  /**
   * Holds other threads' handlers back while a terminal changes. A handler on
   * this thread cannot wait: it puts off a stop, and acts on a fatal signal.
   */
  locked<T>(action: () => T): T {
    this.#lock();
    try {
      return action();
    } finally {
      this.#unlock();
    }
  }

  #lock(): void {
    if (this.#depth++ > 0) return;
    const { words, thread } = this;
    for (let i = 0; i < LOCK_TRIES; i++, sleepSync(1)) {
      const holder = Atomics.compareExchange(words, LOCK, 0, thread);
      if (holder !== 0 && holder !== thread) continue;
      if (words[PENDING] === 0) return;
      Atomics.store(words, LOCK, 0);
    }
    Atomics.store(words, LOCK, thread);
  }

  #unlock(): void {
    const { words } = this;
    // A signal has cut in, and the rest of the change has undone its release.
    if (this.#depth === 1 && words[PENDING] > 0) this.request("RELEASE");
    if (--this.#depth > 0) return;
    Atomics.compareExchange(words, LOCK, this.thread, 0);
    if (words[OWED] === 0) return;
    const owed = Atomics.exchange(words, OWED, 0);
    if (owed & ENUMS.OWES_RETAKE) this.request("RETAKE");
    if (owed & ENUMS.OWES_STOP) send(platform.signals.SIGTSTP, "process");
  }

  /** Memory for a record. */
  allocate(size: number): bigint | undefined {
    return this.#routine.allocate(size);
  }

  /**
   * Has the routine release every record, newest first, or retake them all.
   * `RELEASE_MODES` leaves out the terminals that `guardTerminal` follows.
   */
  request(what: Request): void {
    this.#request ??= functionAt(this.#routine.entry("on_request"), {
      parameters: ["i32"],
      result: "void",
    });
    this.locked(() => this.#request!(ENUMS[what]));
  }

  #hook(signal: number): number {
    return BLOCK.hooks + signal * HOOK.size;
  }

  /** Whether `signal` comes to this routine before any handler but another routine's. */
  catches(signal: number): boolean {
    const first = handlerOf(signal);
    return first === this.handler ||
      chainOf(signal, first).some(({ handler }) => handler === this.handler);
  }

  /** The handler that `signal` would have without any routine. */
  handlerBeneath(signal: number): bigint {
    const last = chainOf(signal).at(-1);
    return last ? handlerIn(last.next) : handlerOf(signal);
  }

  /** Puts the routine before the handler that `signal` has, and after other routines. */
  catch(signal: number): void {
    const current = getDisposition(signal);
    const last = chainOf(signal, handlerIn(current)).at(-1);
    const previous = last?.next.slice() ?? current;
    // macOS does not report this flag, and Node's handler would loop without it.
    if (!host.keepsHandlers) addFlags(previous, C.SA_RESETHAND);
    this.bytes.set(previous, this.#hook(signal));
    if (last) last.next.set(this.#own);
    // Deno may be setting the default on its own thread, in order to die by it.
    else replaceDisposition(signal, previous, this.#own);
  }

  /** Installs the handler in place of the one there, to pass `signal` on as before. */
  reinstate(signal: number): void {
    setDisposition(signal, this.#own);
  }

  /**
   * `listened`: the program handles the signal. `keyed`: a key can send it to the whole
   * job. `crashes`: a bad instruction or `abort` raises it.
   */
  mark(
    signal: number,
    flag: "listened" | "keyed" | "crashes",
    value: boolean,
  ): void {
    this.bytes[this.#hook(signal) + HOOK[flag]] = Number(value);
  }

  isHoldingBack(signal: number): boolean {
    return (this.bytes[this.#hook(signal) + HOOK.gate] & ENUMS.GATE_SHUT) !== 0;
  }

  /**
   * Starts or stops keeping `signal` from the program's listeners. Says whether it has
   * come for them since the last call.
   */
  holdBack(signal: number, isOn: boolean): boolean {
    const [at, gate] = [
      this.#hook(signal) + HOOK.gate,
      isOn ? ENUMS.GATE_SHUT : 0,
    ];
    return (Atomics.exchange(this.bytes, at, gate) & ENUMS.GATE_HAS_COME) !== 0;
  }

  /** Asks for a SIGCONT after a retake that no real one came with. */
  announceRetakes(wanted: boolean): void {
    Atomics.add(this.words, BLOCK.announce >> 2, wanted ? 1 : -1);
  }

  get shouldWatchForeground(): boolean {
    return has("signals") && this.words[BLOCK.bell_writer >> 2] === 0;
  }

  /** Starts the thread that notices `fg` after `bg`. It and its pipe last for good. */
  watchForeground(): void {
    const { reader, writer } = pipe("guard the terminal");
    this.words[BLOCK.bell_reader >> 2] = reader;
    const entry = this.#routine.entry("watch_foreground");
    closingOnError([reader, writer], () => startThread(entry));
    this.words[BLOCK.bell_writer >> 2] = writer;
  }
}
