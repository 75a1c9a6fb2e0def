// Puts machine code into memory that can be run, and runs it on a new thread.

import { failure } from "../libc/errors.ts";
import { addressesOf, lazySymbols, libc } from "../libc/libc.ts";
import { C, platform } from "../os/platform.ts";
import {
  type Call,
  type ForeignFunction,
  functionAt,
  view,
} from "../runtime/mod.ts";

const symbols = lazySymbols({
  mmap: {
    parameters: ["u64", "u64", "i32", "i32", "i32", "u64"],
    result: "u64",
  },
  munmap: { parameters: ["u64", "u64"], result: "i32" },
  mprotect: { parameters: ["u64", "u64", "i32"], result: "i32" },
  csops: {
    parameters: ["i32", "i32", "buffer", "u64"],
    result: "i32",
    optional: true,
  },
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

/** A hardened macOS binary may make a page executable, and is killed for running it. */
function isHardened(): boolean {
  const flags = new Int32Array(1);
  symbols().csops?.(libc().getpid(), 0, new Uint8Array(flags.buffer), 4n);
  return (flags[0] & CS_ENFORCEMENT) !== 0;
}

/**
 * Maps `codeSize` read-only bytes that start with `code`, and `dataSize` writable ones after them.
 * Returns where they start, or `undefined` if the system or the runtime refuses.
 */
export function mapCode(
  code: Uint8Array,
  codeSize: number,
  dataSize: number,
): bigint | undefined {
  if (isHardened()) return undefined;
  const c = symbols();
  const size = BigInt(codeSize + dataSize);
  const flags = MAP_PRIVATE | C.MAP_ANON;
  const start = c.mmap(0n, size, PROT_READ | PROT_WRITE, flags, -1, 0n);
  if (start === MAP_FAILED) return undefined;
  const memory = view(start, code.length);
  if (memory) new Uint8Array(memory).set(code);
  const isMapped = memory &&
    c.mprotect(start, BigInt(codeSize), PROT_READ | PROT_EXEC) === 0;
  if (!isMapped) {
    c.munmap(start, size);
    return undefined;
  }
  // On arm64, Linux and FreeBSD do this as a page first becomes executable.
  c.sys_icache_invalidate?.(start, BigInt(code.length));
  return start;
}

/** Returns a function that binds `name` at its first call, from libc or else the thread library. */
function threadFunction(name: string, declared: ForeignFunction): () => Call {
  let bound: Call | undefined;
  return () =>
    bound ??= functionAt(
      addressesOf([name])[0] || addressesOf([name], platform.threadLibrary)[0],
      declared,
    );
}

const pthreadCreate = threadFunction("pthread_create", {
  parameters: ["buffer", "u64", "u64", "u64"],
  result: "i32",
});

const pthreadJoin = threadFunction("pthread_join", {
  parameters: ["u64", "u64"],
  result: "i32",
});

/** Runs the C function at `entry` on a new thread, and returns that thread's id. */
export function startThread(
  entry: bigint,
  argument: bigint,
  action: string,
): bigint {
  const id = new BigUint64Array(1);
  const idBytes = new Uint8Array(id.buffer);
  const code = pthreadCreate()(idBytes, 0n, entry, argument) as number;
  if (code === 0) return id[0];
  throw failure(action, { syscall: "pthread_create", code });
}

/** Blocks until the thread has ended, and frees it. */
export function joinThread(id: bigint): void {
  const code = pthreadJoin()(id, 0n) as number;
  if (code === 0) return;
  throw failure("end a thread", { syscall: "pthread_join", code });
}
