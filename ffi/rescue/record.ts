// One terminal's entry in the block: a `struct record` of rescue.c.

import { prepare } from "../termios_calls.ts";
import type { Attributes } from "../termios_struct.ts";
import type { Block } from "./block.ts";
import { ENUMS, LAYOUT } from "./code.ts";

const { block: BLOCK, record: RECORD, plan: PLAN, settings: SETTINGS } = LAYOUT;
const { FREE, IDLE, HELD, AWAY, RECORDS } = ENUMS;
const USED = BLOCK.used >> 2;

/** What the routine does to give a terminal back, and to take it again. */
export interface Plan {
  user: Attributes;
  ours: Attributes;
  /** Control sequences, which go to `io`. */
  off: string;
  on: string;
  io: number;
  /** When to wait, after `off`, for reports that are still on their way. */
  drain: "NEVER" | "UNLESS_KEYED" | "ALWAYS";
}

function offsetOf(index: number): number {
  return BLOCK.records + index * RECORD.size;
}

function fieldOf({ words }: Block, index: number, offset: number): number {
  return words[offsetOf(index) + offset >> 2];
}

/**
 * The routine restores from the last record to the first, so a new one goes after
 * those of the other copies, which may be for the same terminal.
 */
function freeIndex(block: Block): number | undefined {
  const isFree = (i: number): boolean =>
    fieldOf(block, i, RECORD.state) === FREE;
  let first = block.words[USED];
  while (
    first > 0 &&
    (isFree(first - 1) || fieldOf(block, first - 1, RECORD.copy) === block.copy)
  ) first--;
  for (let i = first; i < first + RECORDS; i++) {
    if (isFree(i % RECORDS)) return i % RECORDS;
  }
  return undefined;
}

/** Restores and frees what an earlier program on this thread left behind. */
export function clearAbandoned(block: Block): void {
  const abandoned = Array.from({ length: block.words[USED] }, (_, i) => i)
    .filter((i) =>
      fieldOf(block, i, RECORD.state) !== FREE &&
      fieldOf(block, i, RECORD.thread) === block.thread
    );
  if (abandoned.length === 0) return;
  block.request("release");
  for (const i of abandoned) {
    block.words[offsetOf(i) + RECORD.state >> 2] = FREE;
  }
  block.request("retake");
}

/** Views of each `struct settings`, kept because one costs as much as a system call. */
const views = new Map<number, Int32Array>();

/** Except for the getters, use it only with the block locked. */
export class TerminalRecord {
  readonly #block: Block;
  readonly #at: number;

  /** A record for `fd`, or `undefined` if all are in use. */
  static allocate(block: Block, fd: number): TerminalRecord | undefined {
    const index = freeIndex(block);
    if (index === undefined) return undefined;
    const record = new TerminalRecord(block, offsetOf(index));
    record.#set(RECORD.thread, block.thread);
    record.#set(RECORD.copy, block.copy);
    record.#set(RECORD.fd, fd);
    record.#set(RECORD.spilled, 0);
    record.watchdog = 0;
    record.state = "idle";
    block.words[USED] = Math.max(block.words[USED], index + 1);
    return record;
  }

  private constructor(block: Block, at: number) {
    this.#block = block;
    this.#at = at;
  }

  #get(offset: number): number {
    return this.#block.words[this.#at + offset >> 2];
  }

  #set(offset: number, value: number): void {
    this.#block.words[this.#at + offset >> 2] = value;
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
    const { bytes } = this.#block;
    const at = this.#at + offset;
    let words = views.get(at);
    if (!words) views.set(at, words = new Int32Array(bytes.buffer, at));
    const speed = prepare(attributes, words);
    words[SETTINGS.request >> 2] = speed?.request ?? 0;
    if (speed) bytes.set(speed.argument, at + SETTINGS.argument);
  }

  #writeText(offset: number, text: string): number {
    if (text === "") return 0;
    const bytes = new TextEncoder().encode(text);
    this.#block.bytes.set(bytes, this.#at + offset);
    return bytes.length;
  }

  /** Replaces the plan in one step, since a signal may interrupt this thread. */
  publish({ user, ours, off, on, io, drain }: Plan): void {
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
    this.#set(RECORD.io, io);
    this.#set(RECORD.current, spare);
  }

  get hasSpill(): boolean {
    return this.#get(RECORD.spilled) > 0;
  }

  /** Hands over what the routine read while it waited for reports. */
  takeSpill(): Uint8Array {
    const start = this.#at + RECORD.spill;
    const size = this.#get(RECORD.spilled);
    this.#set(RECORD.spilled, 0);
    return this.#block.bytes.slice(start, start + size);
  }

  free(): void {
    this.#set(RECORD.state, FREE);
  }
}
