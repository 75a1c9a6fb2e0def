// Memory that another thread may use for as long as it likes. It is never freed. The memory of an
// ordinary ArrayBuffer goes when its Worker is terminated, even if a call is still writing to it.

import { view } from "../runtime/mod.ts";
import { lazySymbols } from "./libc.ts";

const symbols = lazySymbols({
  malloc: { parameters: ["u64"], result: "u64" },
});

const addresses = new WeakMap<ArrayBufferLike, bigint>();

/** Returns an ordinary ArrayBuffer where the runtime allows no view of C memory. */
export function lastingMemory(size: number): ArrayBuffer {
  const address = symbols().malloc(BigInt(size));
  const memory = address ? view(address, size) : undefined;
  if (!memory) return new ArrayBuffer(size);
  addresses.set(memory, address);
  return memory;
}

/** Returns the address of `bytes`, which must lie in {@linkcode lastingMemory}. */
export function addressOf({ buffer, byteOffset }: Uint8Array): bigint {
  const start = addresses.get(buffer);
  if (start === undefined) {
    throw new Error("Cannot allocate memory for a thread");
  }
  return start + BigInt(byteOffset);
}
