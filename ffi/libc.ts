import { dlopen, readGlobal, view } from "./runtime/foreign.ts";
import { assertSupported, platform } from "./platform.ts";
import type { Bound, Call, SymbolTable } from "./runtime/contract.ts";

// Waiting and spawning keep their own tables, in poll.ts and processes.ts.
// A `ssize_t` result is read as `i32`: no transfer comes near 2 GiB.
const SYMBOLS = {
  errnoAddress: { name: platform.errnoAccessor, parameters: [], result: "u64" },
  tcgetattr: { parameters: ["i32", "buffer"], result: "i32" },
  tcsetattr: { parameters: ["i32", "i32", "buffer"], result: "i32" },
  tcdrain: { parameters: ["i32"], result: "i32" },
  tcflush: { parameters: ["i32", "i32"], result: "i32" },
  tcflow: { parameters: ["i32", "i32"], result: "i32" },
  tcsendbreak: { parameters: ["i32", "i32"], result: "i32" },
  tcgetpgrp: { parameters: ["i32"], result: "i32" },
  tcsetpgrp: { parameters: ["i32", "i32"], result: "i32" },
  tcgetsid: { parameters: ["i32"], result: "i32" },
  isatty: { parameters: ["i32"], result: "i32" },
  ttyname_r: { parameters: ["i32", "buffer", "u64"], result: "i32" },
  ctermid: { parameters: ["buffer"], result: "void" },
  posix_openpt: { parameters: ["i32"], result: "i32" },
  grantpt: { parameters: ["i32"], result: "i32" },
  unlockpt: { parameters: ["i32"], result: "i32" },
  ptsname_r: { parameters: ["i32", "buffer", "u64"], result: "i32" },
  ioctl: {
    parameters: ["i32", "u64", "buffer"],
    result: "i32",
    variadic: true,
  },
  fcntl: { parameters: ["i32", "i32", "u64"], result: "i32", variadic: true },
  // The variadic mode argument is read only with O_CREAT, which is never used.
  open: { parameters: ["buffer", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  read: { parameters: ["i32", "buffer", "u64"], result: "i32" },
  write: { parameters: ["i32", "buffer", "u64"], result: "i32" },
  lseek: { parameters: ["i32", "u64", "i32"], result: "i32" },
  pipe: { parameters: ["buffer"], result: "i32" },
  getpid: { parameters: [], result: "i32" },
  getpgrp: { parameters: [], result: "i32" },
  getsid: { parameters: ["i32"], result: "i32" },
  kill: { parameters: ["i32", "i32"], result: "i32" },
  sigaction: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  pthread_sigmask: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  strerror: { parameters: ["i32"], result: "u64" },
  strlen: { parameters: ["u64"], result: "i32" },
} as const;

type Libc = Bound<typeof SYMBOLS>;

let libraryPath = platform.library;
let bound: Libc | undefined;
let errnoView: Int32Array;

function load<T extends SymbolTable>(path: string, table: T): Bound<T> {
  assertSupported();
  try {
    return dlopen(path, table);
  } catch (cause) {
    if (!(cause instanceof Error) || cause.name === "NotCapable") throw cause;
    throw new Error(`Cannot load ${path}: ${cause.message}`, { cause });
  }
}

/**
 * Binds each function at its first call. Deno compiles a trampoline for every
 * one, and the whole table would add a quarter to a short script's run time.
 */
function loadOnDemand<T extends SymbolTable>(path: string, table: T): Bound<T> {
  const bind = (key: string): Call =>
    load(path, { [key]: table[key] })[key] as Call;
  const symbols: Record<string, Call> = Object.fromEntries(
    Object.keys(table).map((key) => [
      key,
      table[key].optional
        ? bind(key)
        : (...args: unknown[]) => (symbols[key] = bind(key))(...args),
    ]),
  );
  return symbols as unknown as Bound<T>;
}

/** Binds `path` as this thread's libc. By default it checks for every function now. */
export function openLibc(path: string, bind = load): Libc {
  if (bound) {
    throw new Error(
      `Cannot use ${path} as libc: ${libraryPath} is already in use`,
    );
  }
  const symbols = bind(path, SYMBOLS);
  errnoView = new Int32Array(view(symbols.errnoAddress(), 4));
  libraryPath = path;
  return bound = symbols;
}

/** libc's functions, opened at first use. */
export function libc(): Libc {
  return bound ?? openLibc(libraryPath, loadOnDemand);
}

/** More of libc's functions, bound when the result is first called. */
export function lazySymbols<const T extends SymbolTable>(
  table: T,
): () => Bound<T> {
  let symbols: Bound<T> | undefined;
  return () => {
    libc();
    return symbols ??= loadOnDemand(libraryPath, table);
  };
}

/** The value of one of libc's pointer-sized globals. */
export function libcGlobal(name: string): bigint {
  libc();
  return readGlobal(libraryPath, name);
}

/** This thread's errno. Read it straight after the call that failed. */
export function errno(): number {
  return errnoView[0];
}

/** Whether a call gave `result` because a signal cut it short. */
export function interrupted(result: number): boolean {
  return result < 0 && errnoView[0] === platform.errno.EINTR;
}

/** Makes a call until it ends for a reason other than a signal. */
export function retry(call: (c: Libc) => number): number {
  const c = libc();
  let result: number;
  do result = call(c); while (interrupted(result));
  return result;
}

/** `text` as a C string. The caller has checked that it holds no NUL. */
export function cString(text: string): Uint8Array {
  return new TextEncoder().encode(text + "\0");
}

/** The C string at the start of `buffer`. */
export function stringIn(buffer: Uint8Array): string {
  return new TextDecoder().decode(buffer.subarray(0, buffer.indexOf(0)));
}

/** The C string at `address`. */
export function stringAt(address: bigint): string {
  return stringIn(new Uint8Array(view(address, libc().strlen(address) + 1)));
}
