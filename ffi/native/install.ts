// Puts the native guard of unix.c into executable memory, once in a process.

import { failure } from "../libc/errors.ts";
import {
  addressesOf,
  bytesAt,
  lazySymbols,
  libc,
  requireAddresses,
} from "../libc/libc.ts";
import { assertSupported, C, platform } from "../os/platform.ts";
import { sleepSync } from "../libc/poll.ts";
import { type ForeignFunction, functionAt, view } from "../runtime/mod.ts";
import { newDisposition } from "../libc/signals.ts";
import { comparedBits } from "../os/termios_struct.ts";
import {
  chainOf,
  machineCode,
  machineWords,
  startOf,
} from "./handler_chain.ts";
import { type CODE, ENUMS, LAYOUT } from "./code.ts";

const symbols = lazySymbols({
  mmap: {
    parameters: ["u64", "u64", "i32", "i32", "i32", "u64"],
    result: "u64",
  },
  munmap: { parameters: ["u64", "u64"], result: "i32" },
  mprotect: { parameters: ["u64", "u64", "i32"], result: "i32" },
  calloc: { parameters: ["u64", "u64"], result: "u64" },
  ftrylockfile: { parameters: ["u64"], result: "i32" },
  funlockfile: { parameters: ["u64"], result: "void" },
  csops: {
    parameters: ["i32", "i32", "buffer", "u64"],
    result: "i32",
    optional: true,
  },
  pthread_self: { parameters: [], result: "u64" },
  __cxa_atexit: { parameters: ["u64", "u64", "u64"], result: "i32" },
  // Bun leaves by quick_exit. glibc exports only the first of these two.
  __cxa_at_quick_exit: {
    parameters: ["u64", "u64"],
    result: "i32",
    optional: true,
  },
  at_quick_exit: { parameters: ["u64"], result: "i32", optional: true },
  sys_icache_invalidate: {
    parameters: ["u64", "u64"],
    result: "void",
    optional: true,
  },
});

const [PROT_READ, PROT_WRITE, PROT_EXEC] = [1, 2, 4];
const MAP_PRIVATE = 2;
const MAP_FAILED = 2n ** 64n - 1n;
const CS_ENFORCEMENT = 0x1000;

const MEMORY_OFFSET = BigInt(ENUMS.MEMORY_OFFSET);
const SIZE = MEMORY_OFFSET + BigInt(LAYOUT.guard.size);

/** The native guard, ready to run. */
export interface NativeGuard {
  /** Its `struct guard`. */
  readonly memory: ArrayBuffer;
  /** The address of each entry point. */
  entry(name: keyof typeof CODE.x86_64.entries): bigint;
  /** This thread, as the native guard's lock names it. */
  readonly thread: number;
  /** Zeroed memory that is never freed, or `undefined` if there is none. */
  allocate(size: number): bigint | undefined;
}

function nativeGuardAt(start: bigint): NativeGuard | undefined {
  const memory = view(start + MEMORY_OFFSET, LAYOUT.guard.size);
  return memory && {
    memory,
    entry: (name) => start + BigInt(machineCode().entries[name]),
    thread: Number(BigInt.asIntN(32, symbols().pthread_self() >> 4n)) | 1,
    allocate: (size) => symbols().calloc(1n, BigInt(size)) || undefined,
  };
}

/** Another thread or copy of the library leaves only its handlers to be found. */
function findInstalled(code: Uint8Array): bigint | undefined {
  const seen = new Set<bigint>();
  for (const signal of Object.values(platform.signals)) {
    for (const { handler } of chainOf(signal!)) seen.add(startOf(handler));
  }
  return [...seen].find((start) =>
    bytesAt(start, code.length).every((byte, i) => byte === code[i])
  );
}

function fillMemory({ memory, entry }: NativeGuard, functions: bigint[]): void {
  const { guard } = LAYOUT;
  const words = new Int32Array(memory);
  const {
    SIG_BLOCK,
    SIG_UNBLOCK,
    SIG_SETMASK,
    TCOOFF,
    TCOON,
    TIOCOUTQ,
    ICANON,
  } = C;
  const { signals: { SIGTSTP, SIGCONT }, errno: { EAGAIN } } = platform;
  const numbers = {
    ...{ SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK, TCOOFF, TCOON, TIOCOUTQ, ICANON },
    ...{ SIGTSTP, SIGCONT, EAGAIN, pid: libc().getpid() },
    lflag_index: platform.termios.lflag >> 2,
    is_linux: Number(platform.os === "linux"),
  };
  for (const [name, value] of Object.entries(numbers)) {
    words[guard[name as keyof typeof numbers] >> 2] = value;
  }
  new BigUint64Array(memory, guard.libc).set(functions);
  const bytes = new Uint8Array(memory);
  bytes.fill(0xff, guard.all_signals, guard.all_signals + ENUMS.SIGSET_SIZE);
  bytes.set(comparedBits(), guard.compared_bits);
  bytes.set(
    newDisposition(entry("on_signal"), C.SA_SIGINFO | C.SA_RESTART),
    guard.own,
  );
}

/** A hardened macOS binary may make a page executable, and is killed for running it. */
function isHardened(): boolean {
  const flags = new Int32Array(1);
  symbols().csops?.(libc().getpid(), 0, new Uint8Array(flags.buffer), 4n);
  return (flags[0] & CS_ENFORCEMENT) !== 0;
}

/**
 * How long to wait for a lock. After that we assume that its holder, such as a terminated Worker,
 * will never release it.
 */
export const LOCK_MILLISECONDS = 1000;

/**
 * Runs `action` on one thread at a time. Before the guard's memory exists, the only lock that
 * every thread can find is one of libc's, and no runtime uses that of C's stdin.
 */
export function onOneThread<T>(action: () => T): T {
  assertSupported();
  const [address] = requireAddresses([platform.stdinSymbol]);
  const [stdin] = new BigUint64Array(bytesAt(address, 8).buffer);
  let tries = 0;
  while (symbols().ftrylockfile(stdin) && ++tries < LOCK_MILLISECONDS) {
    sleepSync(1);
  }
  try {
    return action();
  } finally {
    if (tries < LOCK_MILLISECONDS) symbols().funlockfile(stdin);
  }
}

/**
 * Finds or installs the native guard, or returns `undefined` if the system refuses. Call it
 * within {@linkcode onOneThread}, and catch a signal in the same call, so that other threads can
 * find it.
 */
export function installOnUnix(): NativeGuard | undefined {
  const code = new Uint8Array(machineWords().buffer);
  const installed = findInstalled(code);
  if (installed) return nativeGuardAt(installed);
  if (isHardened()) return undefined;

  const { size: _, ...fields } = LAYOUT.libc;
  const renamed: Partial<Record<string, string>> = {
    errno_location: platform.errnoAccessor,
    sigmask: platform.sigmaskSymbol,
  };
  const functions = requireAddresses(
    Object.keys(fields).map((name) => renamed[name] ?? name),
  );
  const c = symbols();
  const flags = MAP_PRIVATE | C.MAP_ANON;
  const start = c.mmap(0n, SIZE, PROT_READ | PROT_WRITE, flags, -1, 0n);
  if (start === MAP_FAILED) return undefined;
  const native = nativeGuardAt(start);
  if (native) new Uint8Array(view(start, code.length)!).set(code);
  if (!native || c.mprotect(start, MEMORY_OFFSET, PROT_READ | PROT_EXEC) < 0) {
    c.munmap(start, SIZE);
    return undefined;
  }
  // On arm64, Linux and FreeBSD do this as a page first becomes executable.
  c.sys_icache_invalidate?.(start, BigInt(code.length));
  fillMemory(native, functions);
  const onExit = native.entry("on_exit");
  c.__cxa_atexit(onExit, 0n, 0n);
  if (c.__cxa_at_quick_exit) c.__cxa_at_quick_exit(onExit, 0n);
  else c.at_quick_exit?.(onExit);
  return native;
}

const PTHREAD_CREATE: ForeignFunction = {
  parameters: ["buffer", "u64", "u64", "u64"],
  result: "i32",
};

/** Runs the C function at `entry` on a new thread. */
export function startThread(entry: bigint): void {
  const address = addressesOf(["pthread_create"])[0] ||
    addressesOf(["pthread_create"], platform.threadLibrary)[0];
  const create = functionAt(address, PTHREAD_CREATE);
  const code = create(new Uint8Array(8), 0n, entry, 0n) as number;
  if (code === 0) return;
  throw failure("guard the terminal", { syscall: "pthread_create", code });
}
