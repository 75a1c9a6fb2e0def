import process from "node:process";
import { isMainThread } from "node:worker_threads";
import type {
  Bound,
  Call,
  ForeignFunction,
  SymbolTable,
} from "../ffi/runtime/contract.ts";

const DENO_NAMES: Partial<Record<string, string>> = {
  win32: "windows",
  x64: "x86_64",
  arm64: "aarch64",
};

export const os: string = DENO_NAMES[process.platform] ?? process.platform;
export const arch: string = DENO_NAMES[process.arch] ?? process.arch;
export const isWorker: boolean = !isMainThread;
export const inspect: symbol = Symbol.for("nodejs.util.inspect.custom");

/** In Bun and in Node's Workers, changes to this never reach libc. */
export const environment: Record<string, string | undefined> | null =
  process.env;

interface KoffiLibrary {
  func(
    name: string,
    result: string,
    parameters: string[],
  ): Call & { async: Call };
  symbol(name: string): bigint;
}

interface Koffi {
  load(path: string): KoffiLibrary;
  view(address: bigint, length: number): ArrayBuffer;
}

// The npm package is CommonJS, which lets koffi load at the first call.
declare const require: (name: "koffi") => Koffi;

const C_TYPES = {
  i32: "int32_t",
  u64: "uint64_t",
  buffer: "void *",
  void: "void",
};

function bind(
  library: KoffiLibrary,
  name: string,
  declared: ForeignFunction,
): Call {
  const types: string[] = declared.parameters.map((type) => C_TYPES[type]);
  const variadicType = declared.variadic && types.splice(-1, 1, "...")[0];
  const call = library.func(name, C_TYPES[declared.result], types);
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
  if (variadicType) {
    return (...args) => {
      const last = args.pop();
      return widen(call(...args, variadicType, last));
    };
  }
  return declared.result === "u64" ? (...args) => widen(call(...args)) : call;
}

export function dlopen<T extends SymbolTable>(
  path: string,
  table: T,
): Bound<T> {
  const library = require("koffi").load(path);
  const symbols: Record<string, Call | null> = {};
  for (const [key, declared] of Object.entries(table)) {
    try {
      symbols[key] = bind(library, declared.name ?? key, declared);
    } catch (error) {
      if (!declared.optional) throw error;
      symbols[key] = null;
    }
  }
  return symbols as Bound<T>;
}

export function view(address: bigint, length: number): ArrayBuffer {
  return require("koffi").view(address, length);
}

export function readGlobal(path: string, name: string): bigint {
  const address = require("koffi").load(path).symbol(name);
  return new BigUint64Array(view(address, 8))[0];
}

export function unrefTimer(timer: ReturnType<typeof setInterval>): void {
  (timer as unknown as { unref(): void }).unref();
}
