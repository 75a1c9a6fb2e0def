// Keeps the guard's plan for a terminal in step with what a program does to it.

import type { Plan } from "../../ffi/rescue/record.ts";
import { unlessHungUp } from "../../ffi/errors.ts";
import { exitCode, returnToStdin, unrefTimer } from "../../ffi/runtime/mod.ts";
import { equal } from "../../ffi/termios_struct.ts";
import { awaitForeground, getWindowSize } from "../../ffi/tty.ts";
import { catchUp, locked, updateGuard } from "../guard/guard.ts";
import { collectReports, Inbox } from "../input/inbox.ts";
import { writeText } from "../io/write.ts";
import { Scanner } from "../keys/scanner.ts";
import type { Around, Followed, Follower } from "../modes/followed.ts";
import type { LayerStack } from "../modes/layer_stack.ts";
import type { Drawing } from "./drawing.ts";
import { errorWords, lastWords } from "./last_words.ts";
import { ScreenState } from "./screen_state.ts";
import { shorten } from "./shorten.ts";

/** A terminal takes a shorter write whole, so no signal can cut it. */
const WHOLE_WRITE = 1024;
const LARGE_WRITE = 4096;
const [ESC, KITTY_FINAL] = [0x1b, 0x75];

let scratch: Uint8Array | undefined;

/** Bytes that leave the terminal as `data` does, valid until the next call. */
function toScan(data: string | Uint8Array): Uint8Array {
  if (typeof data === "string") {
    const text = shorten(data);
    if (text.length > LARGE_WRITE) return new TextEncoder().encode(text);
    scratch ??= new Uint8Array(3 * LARGE_WRITE);
    return scratch.subarray(
      0,
      new TextEncoder().encodeInto(text, scratch).written,
    );
  }
  return data.length > LARGE_WRITE
    ? toScan(new TextDecoder().decode(data))
    : data;
}

/** The part of `data` that has been written. If that is all, it is `data` itself. */
function firstBytes(
  data: string | Uint8Array,
  count = Infinity,
): string | Uint8Array {
  if (count === Infinity) return data;
  const bytes = typeof data === "string"
    ? new TextEncoder().encode(data)
    : data;
  return count >= bytes.length ? data : bytes.subarray(0, count);
}

/** How far the output has been followed. It is never changed once made. */
interface Position {
  scanner: Scanner;
  state: ScreenState;
  /** Equal for two states that are undone and redone alike. */
  summary: string;
}

export class ProgramFollower implements Follower {
  followed: Followed;
  /** Set once it has a layer there. */
  stack!: LayerStack;
  isOnStdin = false;
  /** With stdout in a pipe, the settings may be those of a pager. */
  readonly #isInPipeline: boolean;
  #isRaw = false;
  #position: Position;
  /** What to show on the main screen, should the alternate one have to be left. */
  #words = "";
  #hasUncaughtError = false;
  #isEnding = false;
  #retakes = 0;
  readonly #drawing: Drawing | undefined;

  /** Without a `drawing`, it draws nothing again after a stop. */
  constructor(isInPipeline = false, drawing?: Drawing) {
    this.#isInPipeline = isInPipeline;
    this.#drawing = drawing;
    const state = new ScreenState(() => {
      let rows = 0;
      unlessHungUp(() => rows = getWindowSize(this.stack.terminal.fd).rows);
      return rows || Infinity;
    });
    this.#position = { scanner: new Scanner("output"), state, summary: ",,," };
    this.followed = state;
  }

  /** At an exit, settings that the program did not change itself may be another's. */
  get restores(): Plan["restores"] {
    return this.#isRaw ? "ALWAYS" : this.#isInPipeline ? "NEVER" : "ON_SIGNAL";
  }

  #after(data: string | Uint8Array, skipsKitty = false): Position {
    const scanner = skipsKitty
      ? new Scanner("output")
      : this.#position.scanner.copy();
    const state = this.#position.state.copy();
    state.isOnModeScreen = this.stack.usesAlternateScreen;
    scanner.scan(
      toScan(data),
      skipsKitty
        ? { on: (one) => one.final !== KITTY_FINAL && state.on(one) }
        : state,
    );
    return { scanner, state, summary: `${state.undo("")},${state.redo("")}` };
  }

  /** `from` is given in mid-write, when either state or any between may be the true one. */
  #describe(state: ScreenState, from?: ScreenState): Followed {
    const undo = (own: string): Around => {
      const [before, after] = state.undo(own, from !== undefined);
      // Unlike the usual way out, this one does nothing on the main screen.
      const leave = from?.alternate && !state.alternate ? "\x1b[?1047l" : "";
      return [before, leave + after + (state.alternate ? this.#words : "")];
    };
    const hasReports = state.hasReports || from?.hasReports === true;
    return {
      undo,
      redo: (own) => state.redo(own),
      hasReports,
      collect: this.collect,
    };
  }

  #publish(followed: Followed): void {
    this.followed = followed;
    locked(() => this.stack.isOpen && this.stack.settle());
  }

  /**
   * Call it before `data` is written. The result, if there is one, must then be told how
   * many bytes were, unless that is all of them.
   */
  begin(
    data: string | Uint8Array,
    fd = 1,
    inFull?: () => string,
  ): ((count?: number) => void) | undefined {
    const from = this.#position;
    const hasEscape = typeof data === "string"
      ? data.includes("\x1b")
      : data.includes(ESC);
    if (!hasEscape && from.scanner.awaitsEscape) {
      return from.state.alternate
        ? (count) => this.#noteDrawn(firstBytes(data, count), fd, inFull)
        : undefined;
    }
    const to = this.#after(data);
    const changes = to.summary !== from.summary;
    const isAnnounced = changes || data.length > WHOLE_WRITE;
    if (isAnnounced) {
      catchUp(this.stack);
      // The program is about to undo what an uncaught error has had undone already.
      if (changes) this.#retakeIfReleased();
      this.#publish(this.#describe(to.state, from.state));
    }
    return (count) => {
      const [last, written] = [this.#position, firstBytes(data, count)];
      this.#position = last === from && written === data
        ? to
        : this.#after(written);
      this.#noteDrawn(written, fd, inFull);
      if (!isAnnounced && this.#position.summary === last.summary) return;
      catchUp(this.stack);
      this.#publish(this.#describe(this.#position.state));
    };
  }

  #noteDrawn(
    data: string | Uint8Array,
    fd: number,
    inFull?: () => string,
  ): void {
    if (this.#position.state.alternate) {
      this.#drawing?.add(inFull?.() ?? data, fd);
    } else this.#drawing?.clear();
    // A later exit listener may have more to say.
    if (this.#isEnding) this.noteEnd();
  }

  follow<T extends number | void>(bytes: Uint8Array, write: () => T): T {
    const finish = this.begin(bytes);
    let count: T | undefined;
    try {
      return count = write();
    } finally {
      finish?.(count ?? undefined);
    }
  }

  /** The library's own pushes were never followed, so its pops are not either. */
  forget(off: string): void {
    const { scanner } = this.#position;
    this.#position = { ...this.#after(off, true), scanner };
    this.followed = this.#describe(this.#position.state);
  }

  #retakeIfReleased(): void {
    const { stack } = this;
    if (!stack.isOpen || !stack.released || stack.isInBackground) return;
    locked(() => stack.retake());
    updateGuard();
  }

  /** Makes `change`, which turns the runtime's own raw mode on or off. */
  changeRawMode(change: () => void, isOn: boolean): void {
    const { stack } = this;
    // The change would stop the job anyway, and only then are the settings the user's.
    if (isOn && stack.isInBackground) {
      unlessHungUp(() => awaitForeground(stack.terminal.fd));
    }
    catchUp(stack);
    this.#retakeIfReleased();
    if (isOn && !this.#isRaw) {
      this.#isRaw = true;
      locked(() => stack.noteSettings(true));
    }
    try {
      change();
    } finally {
      locked(() => {
        stack.noteSettings(false);
        // The call may have been for another terminal.
        this.#isRaw = stack.isPassive ? !equal(stack.top, stack.base) : isOn;
        if (stack.isOpen) stack.settle();
      });
    }
  }

  /** Waits for the last reports, and hands the keys among them to whoever reads next. */
  readonly collect: NonNullable<Followed["collect"]> = (
    key,
    io,
    alreadyRead,
  ) => {
    const inbox = Inbox.open(key);
    try {
      collectReports(key, io, alreadyRead);
      const hasReader = inbox.listeners.size > 0;
      const keys = !hasReader && this.isOnStdin && inbox.parser.takeBytes();
      if (keys && keys.length > 0) returnToStdin(keys);
    } finally {
      inbox.close(io.fd);
    }
  };

  /**
   * Call it at SIGWINCH, which the routine sends after a stop. It passes on the keys that
   * were read then, and says whether the stop has blanked the alternate screen. That is
   * then drawn again, as far as it has been kept.
   */
  catchUpAfterStop(): boolean {
    catchUp(this.stack);
    const seen = this.#retakes;
    this.#retakes = this.stack.terminal.record?.retakes ?? 0;
    const { stack, stack: { terminal } } = this;
    const { state, scanner } = this.#position;
    if (this.#retakes === seen || !state.alternate) return false;
    // In the middle of a sequence, the program is drawing already.
    if (this.#drawing && !stack.released && !stack.isPaused && scanner.isIdle) {
      writeText(terminal.io, `${this.#drawing}${state.penText}`);
    }
    return true;
  }

  #showAfterLeaving(words: string): void {
    if (words === this.#words) return;
    this.#words = words;
    catchUp(this.stack);
    this.#publish(this.#describe(this.#position.state));
  }

  /**
   * The runtime prints an uncaught error on the alternate screen. If the program then
   * ends without leaving that, the error is shown again on the main one.
   */
  noteError(error: unknown): void {
    if (!this.#position.state.alternate || this.#hasUncaughtError) return;
    this.#hasUncaughtError = true;
    this.#showAfterLeaving(errorWords(error));
    unrefTimer(setTimeout(() => {
      this.#hasUncaughtError = false;
      this.#showAfterLeaving("");
    }, 0));
  }

  noteEnd(): void {
    this.#isEnding = true;
    if (!this.#drawing || this.#hasUncaughtError) return;
    this.#showAfterLeaving(lastWords(this.#drawing.writes, exitCode()));
  }
}
