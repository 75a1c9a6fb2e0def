// Puts the native guard of unix.c into executable memory, once in a process.

import { bytesAt, lazySymbols, libc, requireAddresses } from "../libc/libc.ts";
import { assertSupported, C, platform } from "../os/platform.ts";
import { sleepSync } from "../libc/poll.ts";
import { view } from "../runtime/mod.ts";
import { newDisposition } from "../libc/signals.ts";
import { comparedBits } from "../os/termios_struct.ts";
import { mapCode } from "./executable.ts";
import {
  chainOf,
  machineCode,
  machineWords,
  startOf,
} from "./handler_chain.ts";
import { type CODE, ENUMS, LAYOUT } from "./code.ts";

const symbols = lazySymbols({
  calloc: { parameters: ["u64", "u64"], result: "u64" },
  ftrylockfile: { parameters: ["u64"], result: "i32" },
  funlockfile: { parameters: ["u64"], result: "void" },
  pthread_self: { parameters: [], result: "u64" },
  __cxa_atexit: { parameters: ["u64", "u64", "u64"], result: "i32" },
  // Bun leaves by quick_exit. glibc exports only the first of these two.
  __cxa_at_quick_exit: {
    parameters: ["u64", "u64"],
    result: "i32",
    optional: true,
  },
  at_quick_exit: { parameters: ["u64"], result: "i32", optional: true },
});

const MEMORY_OFFSET = BigInt(ENUMS.MEMORY_OFFSET);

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

  const { size: _, ...fields } = LAYOUT.libc;
  const renamed: Partial<Record<string, string>> = {
    errno_location: platform.errnoAccessor,
    sigmask: platform.sigmaskSymbol,
  };
  const functions = requireAddresses(
    Object.keys(fields).map((name) => renamed[name] ?? name),
  );
  const start = mapCode(code, ENUMS.MEMORY_OFFSET, LAYOUT.guard.size);
  const native = start === undefined ? undefined : nativeGuardAt(start);
  if (!native) return undefined;
  const c = symbols();
  fillMemory(native, functions);
  const onExit = native.entry("on_exit");
  c.__cxa_atexit(onExit, 0n, 0n);
  if (c.__cxa_at_quick_exit) c.__cxa_at_quick_exit(onExit, 0n);
  else c.at_quick_exit?.(onExit);
  return native;
}
