// Keeps the guard's plan for a terminal in step with what a program does to it.

import type { Plan } from "../../ffi/native/record.ts";
import { unlessHungUp } from "../../ffi/libc/errors.ts";
import {
  type AfterWrite,
  exitCode,
  type OutputListener,
  returnToStdin,
} from "../../ffi/runtime/mod.ts";
import { equal } from "../../ffi/os/termios_struct.ts";
import {
  awaitForeground,
  getWindowSize,
  identify,
  isParentInJob,
} from "../../ffi/libc/tty.ts";
import { catchUp, locked, updateHooks } from "../guard/guard.ts";
import {
  DescriptorInput,
  readLastReports,
} from "../sources/descriptor_input.ts";
import { writeText } from "../io/write.ts";
import { Scanner } from "../ansi/scanner.ts";
import type { Around, ReadLastReports } from "../ansi/switches.ts";
import type { Followed, Follower } from "../terminal/follower.ts";
import type { Terminal } from "../terminal/terminal.ts";
import { AlternateScreen } from "./alternate_screen.ts";
import { bytesOf, LARGE_WRITE } from "../ansi/bytes.ts";
import { ScreenState } from "../ansi/screen_state.ts";
import { shorten } from "../ansi/shorten.ts";
import { switchesNothing } from "../ansi/switches_nothing.ts";

/** A terminal takes a shorter write whole, so no signal can cut it. */
const WHOLE_WRITE = 1024;
const [ESC, KITTY_FINAL] = [0x1b, 0x75];

/** Returns bytes that leave the terminal as `data` does. They are valid until the next call. */
function toScan(data: string | Uint8Array): Uint8Array {
  if (typeof data === "string") return bytesOf(shorten(data));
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
  /** The texts that undo and redo `state`. If they are unchanged, so is the native guard's plan. */
  summary: string;
}

/** The summary while nothing is switched on: four empty texts, joined by commas. */
const EMPTY_SUMMARY = ",,,";

/** Returns when to put back settings that were changed from outside the program. */
function whenToRestoreOthers(isInPipeline: boolean): Plan["restores"] {
  if (isInPipeline) return "NEVER";
  // A parent in the same job may have made the change, and may have sent the signal too.
  return isParentInJob() ? "ON_KEY_SIGNAL" : "ON_FATAL_SIGNAL";
}

export interface FollowerOptions {
  /** With stdout in a pipe, the settings may be those of a pager. */
  isInPipeline?: boolean;
  /** Whether to keep a picture of the alternate screen, for last words and redrawing. */
  keepsPicture?: boolean;
}

export class ProgramFollower implements Follower, OutputListener {
  followed: Followed;
  /** Set by `startFollowing`. */
  terminal!: Terminal;
  /** Whether stdin is this terminal, so that keys can be handed to `process.stdin`. */
  isOnStdin = false;
  /** When settings that the program did not change itself are put back. */
  readonly #restoresOthers: Plan["restores"];
  /** Whether the program has changed the settings itself, as by the runtime's raw mode. */
  #hasChangedSettings = false;
  #position: Position;
  #keepsPicture: boolean;
  #alternateScreen: AlternateScreen | undefined;
  /** What to show on the main screen, should the alternate one have to be left. */
  #words = "";
  #isEnding = false;
  /** The native guard's count of retakes, as it was at the last SIGWINCH. */
  #retakes = 0;

  constructor(
    { isInPipeline = false, keepsPicture = false }: FollowerOptions = {},
  ) {
    this.#restoresOthers = whenToRestoreOthers(isInPipeline);
    this.#keepsPicture = keepsPicture;
    const state = new ScreenState(() => {
      let rows = 0;
      unlessHungUp(() => rows = getWindowSize(this.terminal.device.fd).rows);
      return rows || Infinity;
    });
    this.#position = {
      scanner: new Scanner("output"),
      state,
      summary: EMPTY_SUMMARY,
    };
    this.followed = state;
  }

  get restores(): Plan["restores"] {
    return this.#hasChangedSettings ? "ALWAYS" : this.#restoresOthers;
  }

  /** Returns the position after `data`. With `skipsKitty`, its changes to kitty's flags are ignored. */
  #after(data: string | Uint8Array, skipsKitty = false): Position {
    const scanner = skipsKitty
      ? new Scanner("output")
      : this.#position.scanner.copy();
    const state = this.#position.state.copy();
    state.isOnModeScreen = this.terminal.usesAlternateScreen;
    scanner.scan(
      toScan(data),
      skipsKitty
        ? { on: (one) => one.final !== KITTY_FINAL && state.on(one) }
        : state,
    );
    return { scanner, state, summary: `${state.undo("")},${state.redo("")}` };
  }

  /**
   * Returns how to undo and redo `state`. During a write, `from` is the state before it. A signal
   * may cut that write anywhere, so the undoing must then suit both states and any between.
   */
  #describe(state: ScreenState, from?: ScreenState): Followed {
    const undo = (own: string): Around => {
      const [before, after] = state.undo(own, from !== undefined);
      // The write may not have left the alternate screen yet. Unlike mode 1049, mode 1047 moves no
      // cursor if it has.
      const leave = from?.alternate && !state.alternate ? "\x1b[?1047l" : "";
      return [before, leave + after + (state.alternate ? this.#words : "")];
    };
    const hasReports = state.hasReports || from?.hasReports === true;
    return {
      undo,
      redo: (own) => state.redo(own),
      hasReports,
      readLastReports: this.readLastReports,
    };
  }

  #publish(followed: Followed): void {
    this.followed = followed;
    locked(() => this.terminal.noteFollowerChange());
  }

  /** Whether `data` surely leaves everything switched as it is. Most writes do. */
  #changesNothing(data: string | Uint8Array): boolean {
    const { scanner, state } = this.#position;
    const hasEscape = typeof data === "string"
      ? data.includes("\x1b")
      : data.includes(ESC);
    if (!hasEscape) return scanner.awaitsEscape;
    return scanner.isIdle && data.length <= WHOLE_WRITE &&
      switchesNothing(data, state.pen);
  }

  beforeWrite(data: string | Uint8Array, fd = 1): AfterWrite | undefined {
    const from = this.#position;
    if (this.#changesNothing(data)) {
      return this.#alternateScreen && ((count, printed) => {
        this.#noteDrawn(printed ?? firstBytes(data, count), fd, from);
      });
    }
    const to = this.#after(data);
    const changes = to.summary !== from.summary;
    // A long write may switch something on and off again, and a signal may come between.
    const isPublishedAhead = changes || data.length > WHOLE_WRITE;
    if (isPublishedAhead) {
      catchUp(this.terminal);
      // An uncaught error may have released the terminal. The program does not know that, and
      // its own clean-up must not leave the alternate screen a second time.
      if (changes) this.#retakeIfReleased();
      this.#publish(this.#describe(to.state, from.state));
    }
    return (count, printed) => {
      const [last, written] = [this.#position, firstBytes(data, count)];
      this.#position = last === from && written === data
        ? to
        : this.#after(written);
      this.#noteDrawn(printed ?? written, fd, last);
      if (!isPublishedAhead && this.#position.summary === last.summary) return;
      catchUp(this.terminal);
      this.#publish(this.#describe(this.#position.state));
    };
  }

  /** Adds `data` to the picture. `before` is the position at which it was written. */
  #noteDrawn(data: string | Uint8Array, fd: number, before: Position): void {
    if (!this.#position.state.alternate || !this.#keepsPicture) {
      this.#alternateScreen = undefined;
      return;
    }
    const { terminal } = this;
    this.#alternateScreen ??= new AlternateScreen(
      terminal.device.fd,
      before.state.redo("").join(""),
      before.scanner,
    );
    this.#alternateScreen.draw(
      bytesOf(data),
      fd === 2,
      terminal.state.attributes,
    );
    // A later exit listener may have more to say.
    if (this.#isEnding) this.noteEnd();
  }

  noteUnknownOutput(): void {
    this.#alternateScreen?.forget();
    if (this.#isEnding) this.noteEnd();
  }

  noteBlindSpot(): void {
    this.#keepsPicture = false;
  }

  follow<T extends number | void>(bytes: Uint8Array, write: () => T): T {
    const finish = this.beforeWrite(bytes);
    let count: T | undefined;
    try {
      return count = write();
    } finally {
      finish?.(count ?? undefined);
    }
  }

  /** The library's pushes of kitty's flags were never followed, so its pops are skipped too. */
  noteSwitchedOff(off: string): void {
    const { scanner } = this.#position;
    this.#position = { ...this.#after(off, true), scanner };
    if (!this.#position.state.alternate) this.#alternateScreen = undefined;
    this.followed = this.#describe(this.#position.state);
  }

  #retakeIfReleased(): void {
    const { terminal } = this;
    if (!terminal.isOpen || !terminal.awaitsRetake || terminal.isInBackground) {
      return;
    }
    locked(() => terminal.retake());
    updateHooks();
  }

  /** Makes `change`, which turns the runtime's own raw mode on or off. */
  changeRawMode(change: () => void, isOn: boolean): void {
    const { terminal } = this;
    // In the background the kernel would stop the job at the change anyway. We wait first, since
    // until `fg` the settings are those of the shell's line editor, not the user's.
    if (isOn && terminal.isInBackground) {
      unlessHungUp(() => awaitForeground(terminal.device.fd));
    }
    catchUp(terminal);
    this.#retakeIfReleased();
    if (isOn && !this.#hasChangedSettings) {
      this.#hasChangedSettings = true;
      locked(() => terminal.noteSettings(true));
    }
    try {
      change();
    } finally {
      locked(() => {
        terminal.noteSettings(false);
        // `isOn` cannot be trusted alone, since the call may have been for another terminal.
        this.#hasChangedSettings = terminal.isOnlyFollowed
          ? !equal(terminal.state.attributes, terminal.state.user)
          : isOn;
        terminal.noteFollowerChange();
      });
    }
  }

  /** Makes `change`, by which the program sets the attributes of `fd` through `./posix`. */
  changeSettings(change: () => void, fd: number): void {
    const { terminal } = this;
    const isOurs = terminal.isOnlyFollowed &&
      identify(fd) === terminal.device.key;
    if (isOurs) this.changeRawMode(change, true);
    else change();
  }

  /** Waits for the last reports, and hands the keys among them to whoever reads next. */
  readonly readLastReports: ReadLastReports = (
    key,
    io,
    alreadyRead,
  ) => {
    const input = new DescriptorInput(key, io);
    const { inbox } = input;
    try {
      readLastReports(key, io, alreadyRead);
      const hasReader = inbox.users.size > 0;
      const keys = !hasReader && this.isOnStdin && inbox.parser.takeBytes();
      if (keys && keys.length > 0) returnToStdin(keys);
    } finally {
      input.leaveRecord();
    }
  };

  /**
   * Call it at SIGWINCH, which the native guard sends after a stop. It passes on the keys that
   * were read then, and says whether the stop has blanked the alternate screen. That is
   * then drawn again, if all of it is known.
   */
  catchUpAfterStop(): boolean {
    catchUp(this.terminal);
    const seen = this.#retakes;
    this.#retakes = this.terminal.backup.retakes;
    const { terminal } = this;
    const { state, scanner } = this.#position;
    if (this.#retakes === seen || !state.alternate) return false;
    // In the middle of a sequence, the program is drawing already.
    if (terminal.awaitsRetake || terminal.isPaused || !scanner.isIdle) {
      this.#alternateScreen?.forget();
    } else {
      writeText(terminal.device.io, this.#alternateScreen?.redraw() ?? "");
    }
    return true;
  }

  noteEnd(): void {
    this.#isEnding = true;
    const words = this.#alternateScreen?.lastWords(exitCode()) ?? "";
    if (words === this.#words) return;
    this.#words = words;
    catchUp(this.terminal);
    this.#publish(this.#describe(this.#position.state));
  }
}
