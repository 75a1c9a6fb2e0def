// The part of the runtime adapter that reaches the user's terminal with no native code, through
// the runtime's own raw mode, stdin and signal listeners.

/** `"lines"` is the terminal as the program had it. */
export type InputMode = "lines" | "cbreak" | "raw";

/**
 * - `"exclusive"`: a reader waits, and nothing else in the program may receive input.
 * - `"signal keys"`: input is read only to notice Ctrl-C, and does not keep the process alive.
 */
export type Demand = "none" | "signal keys" | "exclusive";

/** Where a feed sends a terminal's input. */
export interface InputSink {
  /** Sends the signals that any of `bytes` stand for, and returns the other bytes. */
  withoutSignalKeys(bytes: Uint8Array): Uint8Array;
  receive(bytes: Uint8Array): void;
  end(): void;
  /** Takes back what has been received and not read, for the program's own stream. */
  takeUnread(): Uint8Array;
}

export interface Feed {
  setDemand(demand: Demand): void;
  /** Asks for one chunk. The demand must be `"exclusive"`. */
  request(): void;
  /** Call it when the last mode or reader has ended. */
  noteIdle?(): void;
}

/** The user's terminal. Once it has hung up, changes and writes do nothing. */
export interface OwnTerminal {
  /** Whether the program itself has turned raw mode on, as far as the runtime tells. */
  isRaw(): boolean;
  /** Whether {@linkcode setMode} takes `"cbreak"`. */
  readonly hasCbreak: boolean;
  setMode(mode: InputMode): void;
  openFeed(sink: InputSink): Feed;
  /** Blocks until all is written. */
  write(bytes: Uint8Array): void;
  size(): { rows: number; columns: number } | undefined;
}

/** What the library does about a signal that it has heard. */
export interface SignalWatcher {
  /** The signal is about to end or stop the process. */
  release(): void;
  /** The process goes on after that. */
  retake(): void;
  /** The program's own listeners have run instead. */
  noteHandled(signal: string): void;
}

export interface Interception {
  setListening(isListening: boolean): void;
  /** Does what the terminal does at that signal's key. Returns false if that cannot be done. */
  sendForKey(signal: string): boolean;
}

export interface OwnTerminalAdapter {
  /** Returns `undefined` if there is none that may be used. It never asks for a permission. */
  findOwnTerminal(): OwnTerminal | undefined;
  /** Hears the signals that end or stop the process, and lets each have its effect. */
  interceptSignals(watcher: SignalWatcher): Interception;
  /** Whether native code may be loaded with no prompt. */
  mayLoadNativeCode(): boolean;
  /** Returns `null` if the program has no permission to read that variable. */
  permittedVariable(name: string): string | undefined | null;
}
