import type { Bound, Call, ForeignFunction, SymbolTable } from "./contract.ts";

export const os: string = Deno.build.os;
export const arch: string = Deno.build.arch;
// A node:worker_threads Worker has no WorkerGlobalScope to go by.
export const isWorker: boolean = !("Window" in globalThis);

/** The key under which `console.log` looks for an object's printed form. */
export const inspect: symbol = Symbol.for("Deno.customInspect");

/**
 * The program's environment, where the runtime keeps it apart from libc's. Deno
 * does not, and reading libc's needs no `--allow-env`.
 */
export const environment: Record<string, string | undefined> | null = null;

const ARGUMENT_REGISTERS = 8;

/**
 * Deno has no variadic calls. Only Apple arm64 notices: it wants such arguments
 * on the stack, where a fixed one lands once the eight registers are filled.
 */
function fillersFor({ variadic, parameters }: ForeignFunction): bigint[] {
  return variadic && os === "darwin" && arch === "aarch64"
    ? Array(ARGUMENT_REGISTERS + 1 - parameters.length).fill(0n)
    : [];
}

function beforeLast<T>(list: readonly T[], inserted: T[]): T[] {
  return [...list.slice(0, -1), ...inserted, ...list.slice(-1)];
}

function needingFfi<T>(action: () => T): T {
  try {
    return action();
  } catch (cause) {
    // Under a list of paths Deno looks for libc in the working directory.
    if (Deno.permissions.querySync({ name: "ffi" }).state === "granted") {
      throw cause;
    }
    throw new Deno.errors.NotCapable(
      "Cannot call libc: run again with the --allow-ffi flag, without a list of paths",
      { cause },
    );
  }
}

export function dlopen<T extends SymbolTable>(
  path: string,
  table: T,
): Bound<T> {
  const padded = Object.keys(table).filter((key) =>
    fillersFor(table[key])[0] === 0n
  );
  const declared: SymbolTable = { ...table };
  for (const key of padded) {
    const { parameters } = table[key];
    const fillers = fillersFor(table[key]).map(() => "u64" as const);
    declared[key] = {
      ...table[key],
      parameters: beforeLast(parameters, fillers),
    };
  }
  const library = needingFfi(() => Deno.dlopen(path, declared));
  const symbols = { ...library.symbols } as Record<string, Call>;
  for (const key of padded) {
    const call = symbols[key];
    const fillers = fillersFor(table[key]);
    symbols[key] = (...args) => call(...beforeLast(args, fillers));
  }
  return symbols as Bound<T>;
}

/** A live view of C memory. */
export function view(address: bigint, length: number): ArrayBuffer {
  return needingFfi(() => {
    const pointer = Deno.UnsafePointer.create(address);
    if (!pointer) {
      throw new TypeError("Cannot read memory: the address is null");
    }
    return Deno.UnsafePointerView.getArrayBuffer(pointer, length);
  });
}

/** The value of a pointer-sized C global. */
export function readGlobal(path: string, name: string): bigint {
  const library = Deno.dlopen(path, { value: { name, type: "u64" } });
  const { value } = library.symbols;
  library.close();
  return value;
}

/** Keeps a timer from holding the process open. */
export function unrefTimer(timer: ReturnType<typeof setInterval>): void {
  Deno.unrefTimer(timer);
}
