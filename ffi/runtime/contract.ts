// The *runtime adapter* is all that portable code knows of the runtime beneath it. This file has
// its types. The rest of this folder implements it for Deno, and shims/ does for Node and Bun.

import type { OwnTerminalAdapter } from "./own_terminal_contract.ts";
import type { SignalPolicy } from "./signal_policy.ts";

export type * from "./own_terminal_contract.ts";
export type { SignalPolicy };

interface Arguments {
  i32: number;
  u64: bigint;
  buffer: Uint8Array | null;
}

interface Results {
  i32: number;
  u64: bigint;
  void: void;
}

/** A C function, described as for `Deno.dlopen`. Addresses travel as `u64`. */
export interface ForeignFunction {
  readonly name?: string;
  readonly parameters: readonly (keyof Arguments)[];
  readonly result: keyof Results;
  /** The last parameter stands for C's `...`. The adapter never sees this. */
  readonly variadic?: true;
  /** Runs on another thread, whose errno cannot be read. */
  readonly nonblocking?: true;
  /** It is never called in a hot loop, so a quicker binding would not repay its cost. */
  readonly isCold?: true;
  /** Binds to `null` when the library lacks it. */
  readonly optional?: true;
}

/** A function whose types are checked elsewhere, or not ours to know. */
export type Call = (...args: unknown[]) => unknown;

export type SymbolTable = Record<string, ForeignFunction>;

type ArgumentsOf<P extends ForeignFunction["parameters"]> = {
  -readonly [I in keyof P]: Arguments[P[I]];
};

type Callable<F extends ForeignFunction> = (
  ...args: Extract<ArgumentsOf<F["parameters"]>, unknown[]>
) => F extends { nonblocking: true } ? Promise<Results[F["result"]]>
  : Results[F["result"]];

export type Bound<T extends SymbolTable> = {
  [K in keyof T]: T[K] extends { optional: true } ? Callable<T[K]> | null
    : Callable<T[K]>;
};

/** What differs between runtimes and needs no call. */
export interface Host {
  /** Named as Deno does: "linux", "darwin", "x86_64", "aarch64". */
  readonly os: string;
  readonly arch: string;
  /** Set if this build of the library cannot run on this runtime or version. It says what to do. */
  readonly refusal?: string;
  readonly isWorker: boolean;
  /** Whether the system has job control and signals such as SIGWINCH. A console has neither. */
  readonly hasSignals: boolean;
  /** This thread may be terminated with no hook run, and with none of its descriptors closed. */
  readonly mayEndUnnoticed: boolean;
  /** The key under which `console.log` looks for an object's printed form. */
  readonly inspect: symbol;
  readonly signalPolicy: SignalPolicy;
  /** A file watcher starts the program again on the same thread. */
  readonly restartsInPlace: boolean;
  /** A file watcher replaces the process, with no hook, signal or exit before that. */
  readonly restartsUnnoticed: boolean;
  /** Whether {@linkcode RuntimeAdapter.watchDescriptor} may be called. */
  readonly watchesDescriptors: boolean;
}

/** What to do around an event that may or may not end the process. */
export interface Cleanup {
  /** Gives the terminals back. Safe to repeat. */
  release(): void;
  /** The same, but for a terminal with no mode: the program may yet clean that up. */
  releaseModes(): void;
  /** Takes them again, because the process lived. */
  retake(): void;
  /** Whether a release and a retake in quick succession would wipe the screen. */
  isVisible(): boolean;
}

/** Told whether the program now listens for the signal of this name. */
export type ListenerChange = (signal: string, listened: boolean) => void;

/** Calls `remove`, which takes away one listener for the signal of this name. */
export type RemovalWrapper = (signal: string, remove: () => void) => void;

/** Makes `change`, which turns the runtime's raw mode on or off. */
export type RawModeWrapper = (change: () => void, isOn: boolean) => void;

/**
 * Called after a write. `count` is how many bytes went, if that may not be all. `printed` is the
 * whole text, if the listener was given it without the objects that a console formats.
 */
export type AfterWrite = (count?: number, printed?: string) => void;

/** Hears what a program writes to its terminal. */
export interface OutputListener {
  /** Called before `data` goes to `fd`. If it returns a function, that is called afterwards. */
  beforeWrite(data: string | Uint8Array, fd: number): AfterWrite | undefined;
  /** Called for a write whose text is not known. */
  noteUnknownOutput(): void;
  /** Called if a usual way to write cannot be watched, as when the console is frozen. */
  noteBlindSpot(): void;
}

/** Keeps the runtime's own stdin stream from reading a reader's keys. */
export interface StdinHold {
  /** Between two waits the stream is let go, if the program is using it. */
  setWaiting(isWaiting: boolean): void;
  /** Whether the next input goes to a read that the stream had begun, and so to `receive`. */
  isStillReading(): boolean;
  /** Leaves the stream as it was found. */
  close(): void;
}

/** The event loop's watch on a socket. */
export interface DescriptorWatch {
  /** Bytes are noticed, and the process is kept alive, only while some are expected. */
  setExpecting(isExpecting: boolean): void;
  /** Ends the watch, and says what has become of the descriptor. */
  close(): "closed" | "left open";
}

/** What a hold on stdin needs from the rest of the library. */
export interface StdinAccess {
  /** Takes input that the runtime had already begun to read when its stream was stopped. */
  readonly receive: ((bytes: Uint8Array) => void) | undefined;
  /**
   * Whether changes to the stream's raw mode wait until the hold is closed. One that ended raw mode
   * would show a password, and one that began it would save the password's settings.
   */
  readonly isForSecret: boolean;
  /** Ends a waiting read by typing `mark` and Enter, if that is possible. Returns whether it did. */
  endWaitingRead(mark: string): boolean;
}

/** The adapter for one runtime. A function that it returns undoes what it did. */
export interface RuntimeAdapter extends OwnTerminalAdapter {
  describeHost(): Host;
  /** The program's environment, or `null` where that is libc's own. */
  environment(): Record<string, string | undefined> | null;
  /**
   * The address of each symbol in a library, or 0 for one that it lacks. Unless
   * told to `keep` it loaded, the library must be one that never unloads.
   */
  addressesIn(path: string, names: string[], keep: boolean): bigint[];
  /** The C function at `address`. Quick to make. */
  functionAt(address: bigint, declared: ForeignFunction): Call;
  /** Whether {@linkcode functionAt} and its results may still be called with no prompt. */
  mayCallAddresses(): boolean;
  /** From now on, calls `prepare` just before the program gives up its permission to call C. */
  beforeRevoking(prepare: () => void): void;
  /**
   * The same function, slower to make and quicker to call, if there is a way. Calling it needs no
   * permission.
   */
  compiledFunction(
    path: string,
    name: string,
    declared: ForeignFunction,
  ): Call | undefined;
  /** A live view of C memory, or `undefined` where the runtime forbids one. */
  view(address: bigint, length: number): ArrayBuffer | undefined;
  /** Gives the function that reads this thread's errno, which is at `address`. */
  errnoReader(address: bigint): () => number;
  /** Milliseconds since the program began. A test's fake timers do not affect this clock. */
  now(): number;
  /** Keeps a timer from holding the process open. */
  unrefTimer(timer: unknown): void;
  /** Calls `action` after `milliseconds`, unless the result is called first. Fake timers do not affect it. */
  afterDelay(milliseconds: number, action: () => void): () => void;
  /** Resolves in a later turn of the event loop, which also runs the timers that are due. */
  nextTurn(): Promise<void>;
  /**
   * Has the event loop read the socket `fd`, with no thread of its pool. The bytes are dropped.
   * Returns `undefined` if the program's permissions forbid that.
   */
  watchDescriptor(
    fd: number,
    onBytes: () => void,
    onError: (error: unknown) => void,
  ): DescriptorWatch | undefined;
  /** Holds `process.stdin`, without creating it. */
  holdStdin(access: StdinAccess): StdinHold;

  /**
   * Calls `end` when the program exits, and `cleanup` before an uncaught error is
   * printed. One caller at a time.
   */
  guardExit(end: () => void, cleanup: Cleanup): () => void;
  /** Has `around` make each call of the runtime's own raw mode. */
  aroundRawMode(around: RawModeWrapper): () => void;
  /** Tells `listener` what the program writes to `fds`, which are among 1 and 2. */
  aroundOutput(fds: number[], listener: OutputListener): () => void;
  /** Has `process.stdout` emit "resize" at a SIGWINCH for which it `mustRedraw`. */
  aroundResize(mustRedraw: () => boolean): () => void;
  /** Puts keys that the library had to read at the front of `process.stdin`. */
  returnToStdin(bytes: Uint8Array): void;
  /** Which of 0, 1 and 2 are terminals; none if calling C would need a prompt. */
  terminalStreams(): number[];
  /** Calls `interrupt` before the runtime ends its off-thread calls. */
  beforeJoiningThreads(interrupt: () => void): () => void;
  /** Whether the program has begun to exit, so that no wait would ever end. */
  isExiting(): boolean;
  /** The code that the program would exit with now. */
  exitCode(): number;

  /** Calls `listener` on `signal`. It does not keep the process alive. */
  listen(signal: string, listener: () => void): () => void;
  /** Whether the program listens for `signal`. */
  isListenedFor(signal: string): boolean;
  /**
   * If the only listeners for `signal` are there to clean up and die, as those of
   * the signal-exit package are, calls `before` and then them, without waiting for
   * the event loop.
   */
  runLastListeners(signal: string, before: () => void): void;
  /**
   * Calls `onChange` whenever the runtime may have changed a signal's handler.
   * `cleanup` runs where the runtime ends the program with no signal and no exit.
   * `aroundRemoval` is used where a signal's listeners are looked up on another thread.
   */
  watchListeners(
    onChange: ListenerChange,
    cleanup?: Cleanup,
    aroundRemoval?: RemovalWrapper,
  ): () => void;
}
