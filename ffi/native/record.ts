// One terminal's entry in the block: a `struct record` of rescue.c.

import { isWindows, platform } from "../os/platform.ts";
import { view } from "../runtime/mod.ts";
import { prepare } from "../libc/termios_calls.ts";
import { type Attributes, encode } from "../os/termios_struct.ts";
import type { Reopened } from "../libc/tty.ts";
import { modesFor } from "../windows/attributes.ts";
import type { Block } from "./guard_memory.ts";
import { ENUMS, LAYOUT } from "./code.ts";

const { block: BLOCK, record: RECORD, plan: PLAN, settings: SETTINGS } = LAYOUT;
const { FREE, IDLE, HELD, AWAY, RECORDS } = ENUMS;
const USED = BLOCK.used >> 2;

/** What the routine does to give a terminal back, and to take it again. */
export interface Plan {
  user: Attributes;
  ours: Attributes;
  /** The bits of `c_lflag` whose return shows that an outer program has restored. */
  lent: number;
  /** When `user` is put back. Unless always, `ours` is only what was last seen. */
  restores: "ALWAYS" | "ON_FATAL_SIGNAL" | "ON_KEY_SIGNAL" | "NEVER";
  /** Whether no mode is on. Then `ours` is only what the program itself has set. */
  isPassive: boolean;
  /** Whether the program's own output is part of `off` and `on`. */
  isFollowed: boolean;
  /** Control sequences, which go to `io`. */
  off: string;
  on: string;
  io: Reopened | undefined;
  /**
   * When to wait, after `off`, for reports that are still on their way. The wait ends
   * at the reply to a request, which with `"ASKED"` has been sent already.
   */
  drain: "NEVER" | "UNLESS_KEYED" | "ALWAYS" | "ASKED";
}

/** This copy's objects for the block's records, which are reused and never freed. */
const records: TerminalRecord[] = [];

function addressesOfRecords({ bytes }: Block): BigUint64Array {
  return new BigUint64Array(bytes.buffer, BLOCK.records, RECORDS);
}

/** Except for the getters, use it only with the block locked. */
export class TerminalRecord {
  readonly #words: Int32Array;
  readonly #bytes: Uint8Array;
  /** Views of each `struct settings`, kept because one costs as much as a system call. */
  readonly #settings = new Map<number, Int32Array>();

  static #all(block: Block): TerminalRecord[] {
    while (records.length < block.words[USED]) {
      const address = addressesOfRecords(block)[records.length];
      records.push(new TerminalRecord(view(address, RECORD.size)!));
    }
    return records;
  }

  static #append(block: Block): TerminalRecord | undefined {
    const address = block.words[USED] < RECORDS && block.allocate(RECORD.size);
    if (!address) return undefined;
    addressesOfRecords(block)[block.words[USED]] = address;
    Atomics.add(block.words, USED, 1);
    return TerminalRecord.#all(block).at(-1);
  }

  /**
   * A record for `fd`, or `undefined` if all are in use. The routine restores from the
   * last to the first, so it goes after those of other copies, which may be for the
   * same terminal.
   */
  static allocate(block: Block, fd: number): TerminalRecord | undefined {
    const all = TerminalRecord.#all(block);
    const lastOfOthers = all
      .map((one) => !one.#isFree && one.#get(RECORD.copy) !== block.copy)
      .lastIndexOf(true);
    const record = all.find((one, i) => i > lastOfOthers && one.#isFree) ??
      TerminalRecord.#append(block) ?? all.find((one) => one.#isFree);
    if (!record) return undefined;
    record.#set(RECORD.thread, block.thread);
    record.#set(RECORD.copy, block.copy);
    record.#set(RECORD.fd, fd);
    record.#set(RECORD.spilled, 0);
    record.#set(RECORD.is_outdated, 0);
    record.#set(RECORD.retakes, 0);
    record.watchdog = 0;
    record.state = "idle";
    return record;
  }

  /** Restores and frees what an earlier program on this thread left behind. */
  static clearAbandoned(block: Block): void {
    const abandoned = TerminalRecord.#all(block).filter((one) =>
      !one.#isFree && one.#get(RECORD.thread) === block.thread
    );
    if (abandoned.length === 0) return;
    block.request("RELEASE");
    for (const record of abandoned) record.free();
    block.request("RETAKE");
  }

  private constructor(memory: ArrayBuffer) {
    this.#words = new Int32Array(memory);
    this.#bytes = new Uint8Array(memory);
  }

  get #isFree(): boolean {
    return this.#get(RECORD.state) === FREE;
  }

  #get(offset: number): number {
    return this.#words[offset >> 2];
  }

  #set(offset: number, value: number): void {
    this.#words[offset >> 2] = value;
  }

  /** The routine releases what is `held`, and retakes what is `away`. */
  get state(): "idle" | "held" | "away" {
    const state = this.#get(RECORD.state);
    return state >= AWAY ? "away" : state === HELD ? "held" : "idle";
  }
  set state(state: "idle" | "held" | "away") {
    // The routine has two kinds of away, and its choice stands.
    if (state === "away" && this.state === "away") return;
    const value = state === "held" ? HELD : state === "away" ? AWAY : IDLE;
    this.#set(RECORD.state, value);
  }

  /** A pipe that gets the line "-" at a release and "+" at a retake, or 0. */
  set watchdog(fd: number) {
    this.#set(RECORD.watchdog, fd);
  }

  #writeSettings(offset: number, attributes: Attributes): void {
    let words = this.#settings.get(offset);
    if (!words) {
      this.#settings.set(offset, words = this.#words.subarray(offset >> 2));
    }
    if (isWindows) {
      const { input, output, others } = modesFor(attributes);
      return words.set([input, output, others]);
    }
    const speed = prepare(attributes, words);
    words[SETTINGS.request >> 2] = speed?.request ?? 0;
    if (!speed) return;
    this.#bytes.set(speed.argument, offset + SETTINGS.argument);
    const fallback = words.subarray(SETTINGS.fallback >> 2);
    // Linux's ioctl is the only way there. A macOS pty takes the rate in the struct.
    if (platform.os === "linux") prepare(attributes, fallback);
    else encode(attributes, fallback);
  }

  #writeText(offset: number, text: string): number {
    if (text === "") return 0;
    return new TextEncoder().encodeInto(text, this.#bytes.subarray(offset))
      .written;
  }

  /** Replaces the plan in one step, since a signal may interrupt this thread. */
  publish(next: Plan): void {
    const { user, ours, lent, restores, isFollowed, off, on, io, drain } = next;
    const spare = 1 - this.#get(RECORD.current);
    const plan = RECORD.plans + spare * PLAN.size;
    this.#writeSettings(plan + PLAN.user, user);
    this.#writeSettings(plan + PLAN.ours, ours);
    const offSize = this.#writeText(plan + PLAN.text, off);
    this.#set(plan + PLAN.off_size, offSize);
    this.#set(
      plan + PLAN.on_size,
      this.#writeText(plan + PLAN.text + offSize, on),
    );
    this.#set(plan + PLAN.drain, ENUMS[`DRAIN_${drain}`]);
    this.#set(plan + PLAN.lent, lent);
    this.#set(plan + PLAN.restores, ENUMS[`RESTORES_${restores}`]);
    this.#set(plan + PLAN.is_followed, Number(isFollowed));
    this.#set(plan + PLAN.is_passive, Number(next.isPassive));
    if (io) {
      this.#set(RECORD.is_blocking, Number(io.blocking));
      this.#set(RECORD.io, io.fd);
    }
    this.#set(RECORD.current, spare);
  }

  /** It changes whenever the routine has put the screen back. */
  get retakes(): number {
    return this.#get(RECORD.retakes);
  }

  get hasSpill(): boolean {
    return this.#get(RECORD.spilled) > 0;
  }

  /** Hands over what the routine read while it waited for reports. */
  takeSpill(): Uint8Array {
    const size = this.#get(RECORD.spilled);
    this.#set(RECORD.spilled, 0);
    return this.#bytes.slice(RECORD.spill, RECORD.spill + size);
  }

  free(): void {
    this.#set(RECORD.state, FREE);
  }
}
