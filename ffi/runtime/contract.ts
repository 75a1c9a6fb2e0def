// The contract between portable code and a runtime. ffi/deno/ implements it for
// Deno; the npm builds swap in the files of the same names from shims/.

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
  /** The last parameter stands for C's `...`. */
  readonly variadic?: true;
  /** Runs on another thread, whose errno cannot be read. */
  readonly nonblocking?: true;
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

/** What to do around an event that may or may not end the process. */
export interface Cleanup {
  /** Gives the terminals back. Safe to repeat. */
  release(): void;
  /** Takes them again, because the process lived. */
  retake(): void;
}

/** The signals that the library listens for. */
export type Signal =
  | "SIGHUP"
  | "SIGINT"
  | "SIGQUIT"
  | "SIGABRT"
  | "SIGTERM"
  | "SIGTSTP"
  | "SIGCONT"
  | "SIGCHLD"
  | "SIGWINCH";

/** A signal listener registered with the runtime. */
export interface Listening {
  /**
   * Whether the program listens for the signal too. Where finding out leaves
   * the signal uncaught for a moment, `beforeGap` is called first.
   */
  shared(beforeGap: () => void): boolean;
  stop(): void;
}
