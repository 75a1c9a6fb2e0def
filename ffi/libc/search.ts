import { lazySymbols } from "./libc.ts";

const symbols = lazySymbols({
  memchr: { parameters: ["buffer", "i32", "u64"], result: "u64" },
});

/** Below this length, a call into C costs more than it saves. */
const SHORTEST_FOR_C = 512;

/** V8's own `includes` looks at one byte at a time, and is some forty times slower than memchr. */
export function includesByte(bytes: Uint8Array, byte: number): boolean {
  if (bytes.length < SHORTEST_FOR_C) return bytes.includes(byte);
  return symbols().memchr(bytes, byte, BigInt(bytes.length)) !== 0n;
}
