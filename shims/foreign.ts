// The seam on Node and Bun: calling C.

import type { Call, ForeignFunction } from "../ffi/runtime/contract.ts";
import { type Koffi, koffi } from "./koffi.ts";

const C_TYPES = {
  i32: "int32_t",
  u64: "uint64_t",
  buffer: "void *",
  void: "void",
};

export function functionAt(address: bigint, declared: ForeignFunction): Call {
  const types: string[] = declared.parameters.map((type) => C_TYPES[type]);
  const call = koffi().decode(
    address,
    koffi().proto(C_TYPES[declared.result], types),
  );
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

/** koffi unloads a library once its handle is collected. */
const libraries = new Map<string, ReturnType<Koffi["load"]>>();

export function addressesIn(path: string, names: string[]): bigint[] {
  const library = libraries.get(path) ?? koffi().load(path);
  libraries.set(path, library);
  return names.map((name) => {
    try {
      return BigInt(library.symbol(name));
    } catch {
      return 0n;
    }
  });
}

/** Electron allows no ArrayBuffer over memory that V8 did not allocate. */
export function view(address: bigint, length: number): ArrayBuffer | undefined {
  try {
    return koffi().view(address, length);
  } catch {
    return undefined;
  }
}

export function errnoReader(): () => number {
  return koffi().errno;
}
