// The runtime adapter for Node and Bun: calling C.

import type { Call, ForeignFunction } from "../ffi/runtime/contract.ts";
import { koffi } from "./koffi.ts";
import { realProcess } from "./process.ts";

const C_TYPES = {
  i32: "int32_t",
  u64: "uint64_t",
  buffer: "void *",
  void: "void",
};

/** Bun before 1.4 aborts in the finalizer of a koffi object, so none is ever let go. */
const koffiObjects: unknown[] = [];

function kept<T>(object: T): T {
  koffiObjects.push(object);
  return object;
}

const prototypes = new Map<string, unknown>();

function prototypeOf({ parameters, result }: ForeignFunction): unknown {
  const key = `${result} ${parameters}`;
  if (!prototypes.has(key)) {
    const types: string[] = parameters.map((type) => C_TYPES[type]);
    prototypes.set(key, koffi().proto(C_TYPES[result], types));
  }
  return prototypes.get(key);
}

export function functionAt(address: bigint, declared: ForeignFunction): Call {
  const call = kept(koffi().decode(address, prototypeOf(declared)));
  // koffi returns a number for any 64-bit value that fits in one.
  const widen = (value: unknown): unknown =>
    declared.result === "u64" ? BigInt(value as number | bigint) : value;

  if (declared.nonblocking) {
    return (...args) =>
      new Promise((resolve, reject) => {
        call.async(...args, (error: unknown, value: unknown) => {
          // The thread used the buffers until now, so they had to stay alive.
          args.length = 0;
          if (error) reject(error);
          else resolve(widen(value));
        });
      });
  }
  return declared.result === "u64" ? (...args) => widen(call(...args)) : call;
}

export function compiledFunction(): undefined {
  return undefined;
}

export function mayCallAddresses(): boolean {
  return true;
}

/** Node and Bun ask for no permission once koffi is loaded. */
export function beforeRevoking(): void {}

const RTLD_NOW = 2;

let loader: { open: Call; find: Call } | undefined;

/**
 * koffi's own lookup throws for a missing symbol, which Node takes for uncaught
 * under --abort-on-uncaught-exception. So the system's loader is asked instead.
 */
function openLoader(): NonNullable<typeof loader> {
  const [path, open, find] = realProcess().platform === "win32"
    ? ["kernel32.dll", "LoadLibraryA", "GetProcAddress"]
    : [null, "dlopen", "dlsym"];
  const library = kept(koffi().load(path));
  return {
    open: library.func(open, "uint64_t", ["str", "int"]),
    find: library.func(find, "uint64_t", ["uint64_t", "str"]),
  };
}

/** The library stays loaded. */
export function addressesIn(path: string, names: string[]): bigint[] {
  const { open, find } = loader ??= openLoader();
  const handle = open(path, RTLD_NOW);
  // This throws the loader's reason.
  if (!handle) kept(koffi().load(path));
  return names.map((name) => BigInt(find(handle, name) as number | bigint));
}

/**
 * No view is ever let go. Node frees one on another thread, which then wakes the event
 * loop, and on Windows that aborts a process that has begun to exit.
 */
const views = new Map<string, ArrayBuffer>();

/** Electron allows no ArrayBuffer over memory that V8 did not allocate. */
export function view(address: bigint, length: number): ArrayBuffer | undefined {
  const key = `${address} ${length}`;
  try {
    if (!views.has(key)) views.set(key, koffi().view(address, length));
    return views.get(key);
  } catch {
    return undefined;
  }
}

export function errnoReader(): () => number {
  return koffi().errno;
}
