// One terminal's entry in the native guard's memory: a `struct record` of guard_memory.h.

import { isWindows, platform } from "../os/platform.ts";
import { view } from "../runtime/mod.ts";
import { prepare } from "../libc/termios_calls.ts";
import { type Attributes, encode } from "../os/termios_struct.ts";
import type { Reopened } from "../libc/tty.ts";
import { modesFor } from "../windows/attributes.ts";
import type { GuardMemory } from "./guard_memory.ts";
import { ENUMS, LAYOUT } from "./code.ts";

const { guard: GUARD, record: RECORD, plan: PLAN, settings: SETTINGS } = LAYOUT;
const { FREE, IDLE, HELD, RELEASED, MOST_RECORDS } = ENUMS;
const RECORD_COUNT = GUARD.record_count >> 2;

/** What the native guard does to give a terminal back, and to take it again. */
export interface Plan {
  user: Attributes;
  ours: Attributes;
  /** The bits of `c_lflag` that are off in `user` because an outer program has a mode on. */
  outerModeBits: number;
  /** When `user` is put back. With any value but "ALWAYS", the program has changed no setting. */
  restores: "ALWAYS" | "ON_FATAL_SIGNAL" | "ON_KEY_SIGNAL" | "NEVER";
  /** Whether no mode is on. Then `ours` is only what the program itself has set. */
  isOnlyFollowed: boolean;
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
  drain: "NEVER" | "UNLESS_KEY_SIGNAL" | "ALWAYS" | "ASKED";
}

/** This copy's objects for the native guard's records, which are reused and never freed. */
const records: TerminalRecord[] = [];

function addressesOfRecords({ bytes }: GuardMemory): BigUint64Array {
  return new BigUint64Array(bytes.buffer, GUARD.records, MOST_RECORDS);
}

/** Except for the getters, use it only with the guard's memory locked. */
export class TerminalRecord {
  readonly #words: Int32Array;
  readonly #bytes: Uint8Array;
  /** Views of each `struct settings`, kept because making one costs as much as a system call. */
  readonly #settings = new Map<number, Int32Array>();

  static #all(memory: GuardMemory): TerminalRecord[] {
    while (records.length < memory.words[RECORD_COUNT]) {
      const address = addressesOfRecords(memory)[records.length];
      records.push(new TerminalRecord(view(address, RECORD.size)!));
    }
    return records;
  }

  static #append(memory: GuardMemory): TerminalRecord | undefined {
    const address = memory.words[RECORD_COUNT] < MOST_RECORDS &&
      memory.allocate(RECORD.size);
    if (!address) return undefined;
    addressesOfRecords(memory)[memory.words[RECORD_COUNT]] = address;
    Atomics.add(memory.words, RECORD_COUNT, 1);
    return TerminalRecord.#all(memory).at(-1);
  }

  /**
   * A record for `fd`, or `undefined` if all are in use. The native guard restores from the
   * last to the first, so it goes after those of other copies, which may be for the
   * same terminal.
   */
  static allocate(memory: GuardMemory, fd: number): TerminalRecord | undefined {
    const all = TerminalRecord.#all(memory);
    const lastOfOthers = all
      .map((one) => !one.#isFree && one.#get(RECORD.copy) !== memory.copy)
      .lastIndexOf(true);
    const record = all.find((one, i) => i > lastOfOthers && one.#isFree) ??
      TerminalRecord.#append(memory) ?? all.find((one) => one.#isFree);
    if (!record) return undefined;
    record.#set(RECORD.thread, memory.thread);
    record.#set(RECORD.copy, memory.copy);
    record.#set(RECORD.fd, fd);
    record.#set(RECORD.keys_read_early_size, 0);
    record.#set(RECORD.is_outdated, 0);
    record.#set(RECORD.retakes, 0);
    record.watchdog = 0;
    record.state = "idle";
    return record;
  }

  /** Restores and frees what an earlier program on this thread left behind. */
  static clearAbandoned(memory: GuardMemory): void {
    const abandoned = TerminalRecord.#all(memory).filter((one) =>
      !one.#isFree && one.#get(RECORD.thread) === memory.thread
    );
    if (abandoned.length === 0) return;
    memory.request("RELEASE");
    for (const record of abandoned) record.free();
    memory.request("RETAKE");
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

  /** The native guard releases what is `held`, and retakes what is `released`. */
  get state(): "idle" | "held" | "released" {
    const state = this.#get(RECORD.state);
    return state >= RELEASED ? "released" : state === HELD ? "held" : "idle";
  }
  set state(state: "idle" | "held" | "released") {
    // The native guard also notes whether the job is in the background, and that must stay.
    if (state === "released" && this.state === "released") return;
    const value = state === "held"
      ? HELD
      : state === "released"
      ? RELEASED
      : IDLE;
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
    // The fallback is for a driver that refuses the ioctl. On Linux it cannot hold the custom rate,
    // but a macOS pty takes any rate in the struct.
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
    const {
      user,
      ours,
      outerModeBits,
      restores,
      isFollowed,
      off,
      on,
      io,
      drain,
    } = next;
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
    this.#set(plan + PLAN.outer_mode_bits, outerModeBits);
    this.#set(plan + PLAN.restores, ENUMS[`RESTORES_${restores}`]);
    this.#set(plan + PLAN.is_followed, Number(isFollowed));
    this.#set(plan + PLAN.is_only_followed, Number(next.isOnlyFollowed));
    if (io) {
      this.#set(RECORD.is_blocking, Number(io.blocking));
      this.#set(RECORD.io, io.fd);
    }
    this.#set(RECORD.current, spare);
  }

  /** It changes whenever the native guard has put the screen back. */
  get retakes(): number {
    return this.#get(RECORD.retakes);
  }

  get hasKeysReadEarly(): boolean {
    return this.#get(RECORD.keys_read_early_size) > 0;
  }

  /** Hands over what the native guard read while it waited for reports. */
  takeKeysReadEarly(): Uint8Array {
    const size = this.#get(RECORD.keys_read_early_size);
    this.#set(RECORD.keys_read_early_size, 0);
    return this.#bytes.slice(
      RECORD.keys_read_early,
      RECORD.keys_read_early + size,
    );
  }

  free(): void {
    this.#set(RECORD.state, FREE);
  }
}
