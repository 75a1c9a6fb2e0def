// The terminal's side of a running child: its keyboard, its answers and its end.

import { closedFailure } from "../../ffi/libc/errors.ts";
import { isReady, sleep } from "../../ffi/libc/poll.ts";
import { getAttributes } from "../../ffi/libc/termios_calls.ts";
import type { WindowSize } from "../../ffi/libc/tty.ts";
import { C } from "../../ffi/os/platform.ts";
import { type Attributes, getChar } from "../../ffi/os/termios_struct.ts";
import { now } from "../../ffi/runtime/mod.ts";
import { MOUSE, type ScreenState } from "../ansi/screen_state.ts";
import { Duplex } from "../channel/duplex.ts";
import { ExclusiveRead } from "../channel/exclusive_read.ts";
import { lastOutputOf } from "../channel/find.ts";
import { decode, SearchBuffer } from "../channel/search_buffer.ts";
import {
  checkLimit,
  checkOptionalLimit,
  endedEarly,
  REPLY_MILLISECONDS,
  timedOut,
  type WaitOptions,
  withinLimit,
} from "../channel/time_limit.ts";
import { encodeKeyIn } from "../keys/encoder.ts";
import { toSettings } from "../settings/convert.ts";
import type { Settings } from "../settings/settings.ts";
import { checkSize, type Size } from "../settings/size.ts";
import { invalid } from "../util/check.ts";
import { answererFor } from "./answers.ts";
import type { SpawnPtyOptions } from "./command.ts";
import { Screen } from "./emulator.ts";
import { OutputListener, withoutQuestions } from "./listener.ts";
import { checkClick, type Click, encodeClick } from "./mouse.ts";
import { resize } from "./open.ts";

const MOST_OUTPUT = 16 * 1024 * 1024;
/** The kernel gives no notice of a change of settings. */
const CHECK_MILLISECONDS = 5;

/** After a key that could begin a sequence, a reader needs a gap to see that it does not. */
const GAP_MILLISECONDS = 100;
// deno-lint-ignore no-control-regex -- Escape, and the Alt keys that are introducers
const NEEDS_GAP = /^\x1b[\x1b[O\]P_]?$/;

/** A program usually draws first and then enables the mouse. A click waits this long for that. */
const MOUSE_MILLISECONDS = 500;

const BRACKETED_PASTE = 2004;
/** The kernel changes these by itself. */
const KERNEL_SETTINGS = ["pendin", "flusho"];

/** What the terminal needs to know of its pty and its child. */
export interface ChildSetup {
  readonly master: number;
  readonly slave: number;
  /** The terminal's name, for an error message. */
  readonly name: string;
  /** The settings and the size that the child started with. */
  readonly attributes: Attributes;
  readonly size: WindowSize;
  /** Reaps the child if it has ended. */
  checkExit(): void;
}

export class ChildTerminal {
  readonly duplex: Duplex;
  readonly #setup: ChildSetup;
  readonly #master: number;
  readonly #isObservedToEnd: boolean;
  readonly #listener = new OutputListener(() => this.#size.rows);
  readonly #answer: (text: string) => void;
  readonly #screen: Screen | undefined;
  /** Who answers the child's queries. */
  #answerer: "nobody" | "library" | "emulator";
  #size: WindowSize;

  constructor(setup: ChildSetup, options: SpawnPtyOptions) {
    const { master, name, checkExit } = this.#setup = setup;
    const { answerQueries, onOutput, emulator } = options;
    this.#master = master;
    this.#size = setup.size;
    this.#answerer = emulator
      ? "emulator"
      : answerQueries
      ? "library"
      : "nobody";
    this.#isObservedToEnd = onOutput !== undefined || emulator !== undefined;
    const observe = (chunk: Uint8Array): void => {
      const answers = this.#listener.hear(chunk);
      if (this.#answerer === "library") this.#answer(answers);
      // They get copies, since the chunk also waits for whoever reads it.
      this.#screen?.show(chunk.slice());
      onOutput?.(chunk.slice());
    };
    this.duplex = new Duplex(master, "child", name, {
      observe,
      isObservedToEnd: this.#isObservedToEnd,
      isBehind: () => this.#screen?.isBehind ?? false,
      checkExit,
    });
    this.#answer = answererFor(this.duplex);
    const { incoming } = this.duplex;
    this.#screen = emulator && new Screen(emulator, {
      answer: (text) => this.#answerer === "emulator" && this.#answer(text),
      resize: (size) => this.resize(size),
      catchUp: () => incoming.catchUp(),
      onRoom: () => incoming.wake(),
    });
    this.#screen?.resize(setup.size);
  }

  /** It throws if there is no emulator. */
  get screen(): Screen {
    if (this.#screen) return this.#screen;
    throw new TypeError(
      "Cannot read the screen: pass the option emulator to spawnPty",
    );
  }

  resize(size: Size): void {
    resize(this.#master, !this.duplex.isClosed, size);
    this.#size = checkSize(size);
    this.#screen?.resize(size);
  }

  /** Call it when the child has been reaped, before its status is told. */
  noteExit(): void {
    const { incoming } = this.duplex;
    incoming.hasWriterExited = true;
    if (this.#isObservedToEnd) incoming.catchUp();
    incoming.wake();
    this.#screen?.noteEnd();
  }

  async close(): Promise<void> {
    const closing = this.duplex.close();
    this.#screen?.close();
    await closing;
  }

  async waitNoEcho(action: string, options: WaitOptions): Promise<void> {
    const { duplex } = this;
    const untilNoEcho = async (signal?: AbortSignal): Promise<void> => {
      while (!duplex.isClosed && !duplex.incoming.hasWriterExited) {
        if (!(getAttributes(this.#master, action).lflag & C.ECHO)) return;
        signal?.throwIfAborted();
        await sleep(CHECK_MILLISECONDS);
      }
      throw endedEarly(`Cannot ${action}: it has ended`);
    };
    const limit = checkLimit(options, REPLY_MILLISECONDS);
    // The child may have much to print before it asks.
    const stopReadingOn = duplex.incoming.readOn();
    try {
      await withinLimit(limit, action, () => "echo is still on", untilNoEcho);
    } finally {
      stopReadingOn();
    }
  }

  /** Leaves the answering to a real terminal, until the result is called. */
  stopAnswering(): () => void {
    const answerer = this.#answerer;
    if (answerer === "nobody") return () => {};
    this.#answerer = "nobody";
    const { incoming } = this.duplex;
    const unread = new SearchBuffer(Infinity);
    for (let chunk; (chunk = incoming.take());) unread.add(chunk);
    incoming.putBack(withoutQuestions(unread.bytes));
    return () => void (this.#answerer = answerer);
  }

  /** What the child has switched on, by all that it has written so far. */
  get #state(): ScreenState {
    this.duplex.incoming.catchUp();
    return this.#listener.state;
  }

  async paste(text: string, options: WaitOptions): Promise<void> {
    if (typeof text !== "string") {
      throw invalid(TypeError, "text", text, "a string");
    }
    const limit = checkOptionalLimit(options);
    const isBracketed = this.#state.newestOf([BRACKETED_PASTE]) !== undefined;
    const sent = isBracketed ? `\x1b[200~${text}\x1b[201~` : text;
    await this.duplex.write(new TextEncoder().encode(sent), limit);
  }

  async click(click: Click, options: WaitOptions): Promise<void> {
    const limit = checkOptionalLimit(options);
    const checked = checkClick(click, this.#size);
    const givesUpAt = now() + Math.min(MOUSE_MILLISECONDS, limit.timeout);
    while (this.#state.newestOf(MOUSE) === undefined) {
      limit.signal?.throwIfAborted();
      if (now() >= givesUpAt) {
        throw new Error("Cannot click: the child has no mouse reports on");
      }
      await sleep(CHECK_MILLISECONDS);
    }
    const bytes = encodeClick(checked, this.#listener.state, this.#size);
    await this.duplex.write(bytes, limit);
  }

  leftBehind(): string[] {
    const action = `look at ${this.#setup.name}`;
    if (this.duplex.isClosed) throw closedFailure(action, "tcgetattr");
    const { changedNames } = this.#state;
    const before: Settings = toSettings(this.#setup.attributes);
    const after: Settings = toSettings(getAttributes(this.#master, action));
    const names = Object.keys({ ...before, ...after }) as (keyof Settings)[];
    const settings = names.filter((name) =>
      before[name] !== after[name] && !KERNEL_SETTINGS.includes(name)
    );
    return [...settings, ...changedNames];
  }

  /** Types the key for the end of input, if the child has read all that was typed before it. */
  async offerEndOfInput(signal: AbortSignal): Promise<void> {
    const { duplex } = this;
    if (duplex.incoming.hasWriterExited || duplex.isClosed) return;
    if (isReady(this.#setup.slave, false, 0)) return;
    const key = getChar(getAttributes(this.#master, "end the input"), C.VEOF);
    if (key !== C._POSIX_VDISABLE) {
      await duplex.write(Uint8Array.of(key), { signal });
    }
  }

  async press(shortcuts: string[]): Promise<void> {
    const { duplex } = this;
    const gap = async (): Promise<void> => {
      if (!duplex.isClosed) await sleep(GAP_MILLISECONDS);
    };
    const keys = shortcuts.map((one) => encodeKeyIn(one, this.#listener));
    await Promise.all(keys.flatMap((key) => [
      duplex.write(new TextEncoder().encode(key)),
      NEEDS_GAP.test(key) && duplex.inTurn(gap),
    ]));
  }

  /** The output up to the child's exit. If that is not reached, it stays unread. */
  async readToExit(action: string, options: WaitOptions): Promise<string> {
    const limit = checkLimit(options, Infinity);
    const { incoming } = this.duplex;
    const reading = new ExclusiveRead(incoming, action, limit);
    const kept = new SearchBuffer(MOST_OUTPUT);
    let isDone = false;
    try {
      for (let chunk; (chunk = await reading.next(true));) kept.add(chunk);
      if (!incoming.hasWriterExited) {
        const reason = `it still runs after ${limit.timeout} ms`;
        throw timedOut(
          `Cannot ${action}: ${reason}. ${lastOutputOf(kept.bytes)}`,
        );
      }
      isDone = true;
    } finally {
      reading.close(isDone ? undefined : kept.bytes);
    }
    await this.#screen?.drawn;
    const { bytes } = kept;
    let start = Math.max(bytes.length - MOST_OUTPUT, 0);
    while (start > 0 && (bytes[start] & 0xc0) === 0x80) start++;
    return decode(bytes.subarray(start));
  }
}
