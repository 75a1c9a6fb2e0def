// All that this folder knows of the world. A *Source* is a way to reach a terminal, and a
// *Connection* is one reader's use of it. src/sources/ implements them.

import type { WindowSize } from "../../ffi/libc/tty.ts";
import type { Switch } from "../ansi/switches.ts";
import type { Guard } from "../util/guard_option.ts";
import type { Inbox, Input } from "./inbox.ts";

/** What a reader asks of the terminal for as long as it is open. */
export interface Needs {
  /** What the caller is doing, for an error message. */
  readonly action: string;
  /**
   * For every purpose, keys must arrive at once.
   *
   * - `"bytes"` and `"replies"`: control sequences must arrive too. Replies must not be shown.
   * - `"blocking keys"`: signal keys arrive as keys, since no listener could run.
   * - `"password"`: so does every other special key. Nothing is shown, and nothing else reads.
   */
  readonly purpose:
    | "keys"
    | "bytes"
    | "replies"
    | "blocking keys"
    | "password";
  readonly switches: readonly Switch[];
  /** Whether Ctrl+j must differ from Enter. */
  readonly detail: boolean;
  readonly guard: Guard;
}

/**
 * - `"ours"`: the reader may read and write.
 * - `"must wait"`: another program has the terminal, as during a pause or in the background.
 * - `"lost"`: the terminal has been given back for good, as at an exit.
 */
export type Access = "ours" | "must wait" | "lost";

/** The signals that a key can send. */
export type KeySignal = "SIGINT" | "SIGQUIT" | "SIGTSTP";

/** What the terminal's own line editor would do for a key. */
export type SpecialKey =
  | KeySignal
  | "end of file"
  | "erase"
  | "erase word"
  | "erase line"
  | "quote";

export interface Connection extends Input {
  /** Every connection to one terminal has the same. */
  readonly inbox: Inbox;
  /** Whether the Source's variables describe this terminal. */
  readonly isUsersTerminal: boolean;
  /** Whether no later mode or reader may have undone its settings. */
  readonly isNewest: boolean;
  /** Whether Enter arrives as LF. */
  readonly turnsReturnIntoLineFeed: boolean;
  /** Whether any reader has asked for modifyOtherKeys. */
  readonly hasExtendedKeys: boolean;
  /** Whether a key such as Ctrl-C would send its signal if this reader were not open. */
  readonly hadSignalKeys: boolean;
  /** The text that starts a new line. */
  readonly newline: string;
  /**
   * Whether input may have arrived that `read` does not show yet. A stream tells only in a later
   * turn. So the reader waits once more before it takes the terminal for silent.
   */
  readonly mayLag?: boolean;

  access(): Access;
  /** Resolves when input may have come, at the time `until`, or when the reader is woken. */
  wait(until: number): Promise<void>;
  /** {@linkcode wait}, blocking the thread. Returns false if it is of no use to wait. */
  waitSync?(until: number): boolean;
  /** Ends a wait early. The Source does that too, whenever {@linkcode access} may have changed. */
  wake(): void;
  /** While this is on, nothing else in the program may read the terminal. */
  setWaiting(isWaiting: boolean): void;

  /** Whether a short text can be written without waiting. Ctrl-S prevents that. */
  hasRoom(): boolean;
  /** Drops the text if the terminal has hung up. */
  write(text: string): void;
  /** Asks the terminal itself whether it shows what is typed. */
  isEchoing(): boolean;
  /** Returns `undefined` if the terminal has hung up. */
  size(): WindowSize | undefined;

  specialKeyOf(byte: number): SpecialKey | undefined;
  /** Sends a key's signal. Returns a promise if it goes to one of the program's listeners. */
  raise(signal: KeySignal): Promise<void> | undefined;
  /** Returns the text to insert for a Ctrl+V that the terminal has left to the program. */
  textForCtrlV?(): string;

  /** These two listen until the connection is closed. */
  onResume(listener: () => void): void;
  onResize(listener: (size: WindowSize) => void): void;
  /** Undoes all that the connection has done. Call it once. */
  close(): void;
}

/** What the readers of a Source remember between calls, even when no input is left over. */
export interface Memory {
  /** When a read last found a hang-up. */
  hungUpAt?: number;
  /** When a password last ended with a CR that had nothing behind it. */
  returnAt?: number;
  /** Whether the user's terminal is GNU screen, once it has been asked. */
  isScreen?: boolean;
}

/** The readers of one owner, who can end them all. */
export interface ReaderScope {
  isClosed: boolean;
  readonly readers: Set<{ close(): void }>;
}

export type FailureCode = "EBUSY" | "EILSEQ" | "EINVAL";

export interface Source {
  readonly scope?: ReaderScope;
  /** How many characters a password may have, if the other end is not trusted. */
  readonly longestPassword?: number;
  /** Whether the readers must take out the reports that are on their way when a stream ends. */
  readonly leavesLastReports?: boolean;
  /** The options that the Source has read itself. */
  readonly optionNames: readonly string[];
  readonly memory: Memory;
  /** Whether the caller has named a terminal, which may be another than the user's. */
  readonly isNamed: boolean;
  /** Whether the device attributes come after the replies to earlier requests. */
  readonly hasOrderedReplies: boolean;
  /** Whether the program may not read the variables, so that any terminal is possible. */
  readonly hidesVariables?: boolean;
  variable(name: string): string | undefined;

  /** Returns the terminal's inbox if it has one now. It changes nothing. */
  findInbox(action: string): Inbox | undefined;
  /** Returns `null` if the terminal has hung up. If it throws, it has changed nothing. */
  connect(needs: Needs): Connection | null;
  /** Throws if this thread cannot learn of resizing and resuming. */
  assertCanListen?(action: string): void;
  /** Returns the error for a failed attempt to `action`. */
  failure(action: string, code: FailureCode, reason: string): Error;

  /** The readers' only clock, in milliseconds. */
  now(): number;
  sleep(milliseconds: number): Promise<void>;
  sleepSync?(milliseconds: number): void;
  /** Whether reading has kept the event loop waiting for so long that it must have a turn. */
  shouldYield(): boolean;
  yieldTurn(): Promise<void>;
}
