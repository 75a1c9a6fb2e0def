// The memory through which TypeScript gives the routine of rescue.c its orders.
// Every thread and every copy of the library in a process shares one block.

import { closingOnError, pipe } from "../descriptors.ts";
import { C, platform } from "../platform.ts";
import { sleepSync } from "../poll.ts";
import { type Call, functionAt } from "../runtime/mod.ts";
import {
  addFlags,
  type Disposition,
  replaceDisposition,
  send,
  setDisposition,
} from "../signals.ts";
import { ENUMS, LAYOUT } from "./code.ts";
import { installRoutine, type Routine, startThread } from "./install.ts";

const { block: BLOCK, hook: HOOK } = LAYOUT;
const LOCK = BLOCK.lock >> 2;
const OWED = BLOCK.owed >> 2;

/** A holder that takes longer is stuck on a terminal, or is a terminated Worker. */
const LOCK_TRIES = 1000;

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

  /** The process's block, or `undefined` if the routine cannot run here. */
  static open(): Block | undefined {
    const routine = installRoutine();
    return routine && new Block(routine);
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
      if (holder === 0 || holder === thread) return;
    }
    Atomics.store(words, LOCK, thread);
  }

  #unlock(): void {
    if (--this.#depth > 0) return;
    const { words } = this;
    Atomics.compareExchange(words, LOCK, this.thread, 0);
    if (words[OWED] === 0) return;
    const owed = Atomics.exchange(words, OWED, 0);
    if (owed & ENUMS.OWES_RETAKE) this.request("retake");
    if (owed & ENUMS.OWES_STOP) send(platform.signals.SIGTSTP, "process");
  }

  /** Has the routine release every record, newest first, or retake them all. */
  request(what: "release" | "retake"): void {
    this.#request ??= functionAt(this.#routine.entry("on_request"), {
      parameters: ["i32"],
      result: "void",
    });
    this.locked(() => this.#request!(Number(what === "retake")));
  }

  #hook(signal: number): number {
    return BLOCK.hooks + signal * HOOK.size;
  }

  /** Installs the handler. It passes `signal` on to `previous`, or to the last given. */
  catch(signal: number, previous?: Disposition): void {
    if (!previous) return setDisposition(signal, this.#own);
    // macOS does not report this flag, and Node's handler would loop without it.
    this.bytes.set(addFlags(previous, C.SA_RESETHAND), this.#hook(signal));
    // Deno may be setting the default on its own thread, in order to die by it.
    replaceDisposition(signal, previous, this.#own);
  }

  /** The handler that `signal` is passed on to. */
  previousOf(signal: number): bigint {
    return new BigUint64Array(this.bytes.buffer, this.#hook(signal), 1)[0];
  }

  /** `listened`: the program handles it. `keyed`: a key can send it to the whole job. */
  mark(signal: number, flag: "listened" | "keyed", value: boolean): void {
    this.words[this.#hook(signal) + HOOK[flag] >> 2] = Number(value);
  }

  /** Asks for a SIGCONT after a retake that no real one came with. */
  announceRetakes(wanted: boolean): void {
    Atomics.add(this.words, BLOCK.announce >> 2, wanted ? 1 : -1);
  }

  get watchesForeground(): boolean {
    return this.words[BLOCK.bell_writer >> 2] !== 0;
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
