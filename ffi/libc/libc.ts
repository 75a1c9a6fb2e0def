import { bind, compileAll, lacking, lookUp } from "../os/bind.ts";
import { isWindows, platform } from "../os/platform.ts";
import {
  type Bound,
  environment,
  errnoReader,
  functionAt,
  type SymbolTable,
} from "../runtime/mod.ts";
import { errno as windowsErrno } from "../windows/descriptors.ts";
import { kernel32 } from "../windows/kernel32.ts";
import * as windows from "../windows/libc.ts";

const POLL = {
  name: "poll",
  parameters: ["buffer", "u64", "i32"],
  result: "i32",
} as const;

const SELECT = {
  name: platform.selectSymbol,
  parameters: ["i32", "buffer", "buffer", "buffer", "buffer"],
  result: "i32",
} as const;

// This table has all that the guard's hooks and an open mode or reader need, and is checked before
// any terminal is changed. Other jobs have their own, through lazySymbols.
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
  getpidOffThread: {
    name: "getpid",
    parameters: [],
    result: "i32",
    nonblocking: true,
  },
  getpgrp: { parameters: [], result: "i32" },
  getppid: { parameters: [], result: "i32" },
  getpgid: { parameters: ["i32"], result: "i32" },
  getsid: { parameters: ["i32"], result: "i32" },
  kill: { parameters: ["i32", "i32"], result: "i32" },
  sigaction: {
    parameters: ["i32", "buffer", "buffer"],
    result: "i32",
    isCold: true,
  },
  sigmask: {
    name: platform.sigmaskSymbol,
    parameters: ["i32", "buffer", "buffer"],
    result: "i32",
  },
  waitpid: { parameters: ["i32", "buffer", "i32"], result: "i32" },
  // FreeBSD's `id_t` has 64 bits.
  waitid: { parameters: ["i32", "u64", "buffer", "i32"], result: "i32" },
  getrusage: { parameters: ["i32", "buffer"], result: "i32" },
  poll: POLL,
  pollOffThread: { ...POLL, nonblocking: true },
  select: SELECT,
  selectOffThread: { ...SELECT, nonblocking: true },
  // glibc before 2.33 lacks these two.
  stat: { parameters: ["buffer", "buffer"], result: "i32", optional: true },
  fstat: { parameters: ["i32", "buffer"], result: "i32", optional: true },
  getenv: { parameters: ["buffer"], result: "u64" },
  memcpy: { parameters: ["buffer", "u64", "u64"], result: "void" },
  strerror: { parameters: ["i32"], result: "u64" },
  strlen: { parameters: ["u64"], result: "i32" },
} as const;

type Libc = Bound<typeof SYMBOLS>;

let libraryPath = platform.library;
let bound: Libc | undefined;
let readErrno: () => number;

function functionsIn<T extends SymbolTable>(
  path: string,
  table: T,
  keep = false,
): Bound<T> {
  return isWindows
    ? windows.consoleFunctions(Object.keys(table)) as Bound<T>
    : bind(path, table, keep);
}

const RTLD_LAZY = 1;

/** The runtimes unload a library before the exit, when the guard still calls it. */
function keepLoaded(path: string): void {
  // glibc has had dlopen itself only since 2.34.
  const address = lookUp(path, ["dlopen"])[0] ||
    lookUp("libdl.so.2", ["dlopen"])[0];
  const dlopen = functionAt(address, {
    parameters: ["buffer", "i32"],
    result: "u64",
  });
  dlopen(cString(path), RTLD_LAZY);
}

/** Binds `path` as this thread's libc. */
export function openLibc(path: string): Libc {
  if (bound) {
    throw new Error(
      `Cannot use ${path} as libc: ${libraryPath} is already in use`,
    );
  }
  const symbols = functionsIn(path, SYMBOLS, path !== platform.library);
  if (path !== platform.library) keepLoaded(path);
  readErrno = isWindows ? windowsErrno : errnoReader(symbols.errnoAddress());
  libraryPath = path;
  return bound = symbols;
}

/** libc's functions, opened at first use. */
export function libc(): Libc {
  return bound ?? openLibc(libraryPath);
}

/** Makes the functions of {@linkcode libc} outlast the permission to call C. No others do. */
export function keepLibc(): void {
  compileAll(isWindows ? kernel32() : libc());
}

/** More of libc's functions, found when the result is first called. */
export function lazySymbols<const T extends SymbolTable>(
  table: T,
): () => Bound<T> {
  let symbols: Bound<T> | undefined;
  return () => {
    libc();
    return symbols ??= functionsIn(libraryPath, table);
  };
}

/** Where these symbols are in libc, or 0 for any that it lacks. */
export function addressesOf(names: string[], path?: string): bigint[] {
  libc();
  return lookUp(path ?? libraryPath, names, path !== undefined);
}

/** {@linkcode addressesOf}, for symbols that must be there. */
export function requireAddresses(names: string[]): bigint[] {
  const addresses = addressesOf(names);
  const missing = addresses.indexOf(0n);
  if (missing >= 0) throw lacking(libraryPath, names[missing]);
  return addresses;
}

/** This thread's errno. Read it straight after the call that failed. */
export function errno(): number {
  return readErrno();
}

/** Whether a call gave `result` because a signal cut it short. */
export function interrupted(result: number): boolean {
  return result < 0 && readErrno() === platform.errno.EINTR;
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

/** A copy of C memory. */
export function bytesAt(address: bigint, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  libc().memcpy(bytes, address, BigInt(length));
  return bytes;
}

/** The C string at `address`. */
export function stringAt(address: bigint): string {
  return stringIn(bytesAt(address, libc().strlen(address) + 1));
}

/** An environment variable, read in a way that needs no permission of its own. */
export function getVariable(name: string): string | undefined {
  const own = environment();
  if (own) return own[name];
  if (isWindows) return windows.getVariable(name);
  const address = libc().getenv(cString(name));
  return address ? stringAt(address) : undefined;
}

/** What an errno means. */
export function describeErrno(code: number): string {
  return isWindows
    ? windows.describeErrno(code)
    : stringAt(libc().strerror(code));
}
