// Shows a child's output on the user's terminal emulator, and waits for what that shows.

import {
  checkLimit,
  endedEarly,
  REPLY_MILLISECONDS,
  unlessAborted,
  type WaitOptions,
  withinLimit,
} from "../channel/time_limit.ts";
import type { Size } from "../settings/size.ts";
import { hasMethods, invalid, isRegExp, show } from "../util/check.ts";

/** The part of a `Terminal` of the package `@xterm/headless` that the library uses. */
export interface Emulator {
  /** The height in cells. */
  readonly rows: number;
  /** The width in cells. */
  readonly cols: number;
  /** The lines of the screen that is shown, from `baseY` on. */
  readonly buffer: {
    readonly active: {
      readonly baseY: number;
      getLine(
        y: number,
      ): { translateToString(trimRight: boolean): string } | undefined;
    };
  };
  /** Takes output, and calls back when it has drawn that. */
  readonly write: (data: Uint8Array | string, callback: () => void) => void;
  /** Changes the size. */
  readonly resize: (columns: number, rows: number) => void;
  /** Listens for the emulator's answers to queries. */
  readonly onData: (listener: (data: string) => void) => { dispose(): void };
  /** Listens for changes of the size. */
  readonly onResize: (
    listener: (size: { cols: number; rows: number }) => void,
  ) => { dispose(): void };
}

/** What {@linkcode PtyProcess.expectScreen} waits for: text, a match, or a function that returns true. */
export type ScreenPattern = string | RegExp | ((screen: string) => boolean);

/** The child waits while the emulator is this many bytes behind. */
const MOST_UNDRAWN = 262_144;

export function checkEmulator(emulator: Emulator): void {
  if (!hasMethods(emulator, "write", "resize", "onData", "onResize")) {
    throw invalid(
      TypeError,
      "emulator",
      emulator,
      "a Terminal of @xterm/headless",
    );
  }
  try {
    emulator.buffer.active.baseY;
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new TypeError(`Cannot read the screen of emulator: ${reason}`, {
      cause,
    });
  }
}

const textOf = (rows: string[]): string =>
  rows.map((row) => row.trimEnd()).join("\n").trimEnd();

function testFor(
  pattern: ScreenPattern,
): (screen: string, rows: string[]) => boolean {
  if (typeof pattern === "string") {
    // A prompt such as "Name? " ends in a blank, which only the whole row has.
    return (screen, rows) =>
      screen.includes(pattern) || rows.some((row) => row.includes(pattern));
  }
  if (isRegExp(pattern)) return (screen) => screen.search(pattern) >= 0;
  if (typeof pattern !== "function") {
    throw invalid(
      TypeError,
      "pattern",
      pattern,
      "a string, a RegExp or a function",
    );
  }
  return (screen) => {
    const result: unknown = pattern(screen);
    if (!(result instanceof Promise)) return Boolean(result);
    throw new TypeError(
      "Cannot use an async function as pattern: expected it to return a boolean",
    );
  };
}

/** What the screen needs of the child's terminal. */
export interface ScreenOwner {
  answer(text: string): void;
  resize(size: Size): void;
  /** Reads what the child has written by now. */
  catchUp(): void;
  /** Called when the emulator can take more again. */
  onRoom(): void;
}

export class Screen {
  readonly #emulator: Emulator;
  readonly #owner: ScreenOwner;
  readonly #subscriptions: { dispose(): void }[];
  /** They are called whenever the screen may have changed. */
  readonly #watchers = new Set<() => void>();
  #undrawnCount = 0;
  #drawn: Promise<void> = Promise.resolve();
  #hasEnded = false;
  #isResizing = false;

  constructor(emulator: Emulator, owner: ScreenOwner) {
    this.#emulator = emulator;
    this.#owner = owner;
    this.#subscriptions = [
      emulator.onData((text) => owner.answer(text)),
      emulator.onResize(({ rows, cols }) => {
        if (!this.#isResizing) owner.resize({ rows, columns: cols });
        this.#tellWatchers();
      }),
    ];
  }

  get isBehind(): boolean {
    return this.#undrawnCount > MOST_UNDRAWN;
  }

  get #rows(): string[] {
    const { rows, buffer: { active } } = this.#emulator;
    return Array.from(
      { length: rows },
      (_, row) =>
        active.getLine(active.baseY + row)?.translateToString(false) ?? "",
    );
  }

  #tellWatchers(): void {
    for (const watcher of [...this.#watchers]) watcher();
  }

  show(chunk: Uint8Array): void {
    this.#undrawnCount += chunk.length;
    this.#drawn = new Promise((resolve) =>
      this.#emulator.write(chunk, () => {
        this.#undrawnCount -= chunk.length;
        resolve();
        this.#tellWatchers();
        this.#owner.onRoom();
      })
    );
  }

  resize({ rows, columns }: Size): void {
    this.#isResizing = true;
    try {
      this.#emulator.resize(columns, rows);
    } finally {
      this.#isResizing = false;
    }
  }

  /** Resolves when the emulator has drawn all that it has been given. */
  get drawn(): Promise<void> {
    return this.#drawn;
  }

  /** Call it when all of the child's output has been given. */
  async noteEnd(): Promise<void> {
    await this.#drawn;
    this.#hasEnded = true;
    this.#tellWatchers();
  }

  /** The emulator is the user's, and stays usable. */
  close(): void {
    for (const one of this.#subscriptions) one.dispose();
    this.noteEnd();
  }

  async #whenDrawn(signal: AbortSignal | undefined): Promise<void> {
    this.#owner.catchUp();
    await unlessAborted(this.#drawn, signal);
  }

  async read(options: WaitOptions): Promise<string> {
    await withinLimit(
      checkLimit(options, REPLY_MILLISECONDS),
      "read the screen",
      () => "the emulator is still drawing",
      (signal) => this.#whenDrawn(signal),
    );
    return textOf(this.#rows);
  }

  async expect(pattern: ScreenPattern, options: WaitOptions): Promise<string> {
    const matches = testFor(pattern);
    const action = `find ${
      isRegExp(pattern) ? pattern : show(pattern)
    } on the screen`;
    const describe = (): string => `it shows:\n${textOf(this.#rows)}`;
    const untilMatch = async (signal?: AbortSignal): Promise<string> => {
      // What is still to be drawn may wipe a match of the screen as it is now.
      await this.#whenDrawn(signal);
      let look!: () => void;
      const found = new Promise<string>((resolve, reject) => {
        look = () => {
          try {
            const rows = this.#rows;
            const text = textOf(rows);
            if (matches(text, rows)) resolve(text);
            else if (this.#hasEnded) {
              reject(
                endedEarly(
                  `Cannot ${action}: the child has ended, and ${describe()}`,
                ),
              );
            }
          } catch (error) {
            reject(error);
          }
        };
      });
      this.#watchers.add(look);
      try {
        look();
        return await unlessAborted(found, signal);
      } finally {
        this.#watchers.delete(look);
      }
    };
    const limit = checkLimit(options, REPLY_MILLISECONDS);
    return await withinLimit(limit, action, describe, untilMatch);
  }
}
