// Makes callable functions of a table of a C library's symbols.

import { assertSupported, host } from "./platform.ts";
import {
  addressesIn,
  type Bound,
  type Call,
  compiledFunction,
  type ForeignFunction,
  functionAt,
  type SymbolTable,
} from "../runtime/mod.ts";

/**
 * At this call a function is bound again, the quicker way. That must be early: once V8 has seen
 * two different functions at a call site, it never makes that a direct call.
 */
const HOT_CALLS = 8;

/** Where `names` are in the library, or 0 for any that it lacks. With `keep`, it stays loaded. */
export function lookUp(path: string, names: string[], keep = false): bigint[] {
  assertSupported();
  try {
    return addressesIn(path, names, keep);
  } catch (cause) {
    // The runtime adapter's own errors say what to do already.
    const { name, message, code } = cause as Error & { code?: string };
    if (name === "NotCapable" || code === "ERR_NO_KOFFI") throw cause;
    throw new Error(`Cannot load ${path}: ${message}`, { cause });
  }
}

const ARGUMENT_REGISTERS = 8;

/**
 * A variadic function is called as a fixed one. Only Apple arm64 notices: it wants such
 * arguments on the stack, where a fixed one lands once the eight registers are filled.
 */
function asFixed(
  { variadic, ...declared }: ForeignFunction,
  bind: (declared: ForeignFunction) => Call | undefined,
): Call | undefined {
  const isPadded = variadic && host.os === "darwin" && host.arch === "aarch64";
  if (!isPadded) return bind(declared);
  const count = ARGUMENT_REGISTERS + 1 - declared.parameters.length;
  const beforeLast = <T>(list: readonly T[], filler: T): T[] => [
    ...list.slice(0, -1),
    ...Array(count).fill(filler),
    ...list.slice(-1),
  ];
  const parameters = beforeLast(declared.parameters, "u64");
  const call = bind({ ...declared, parameters });
  return call && ((...args) => call(...beforeLast(args, 0n)));
}

/** For each bound table, the steps that bind its functions the quicker way. */
const compilers = new WeakMap<object, (() => void)[]>();

/** Finds all of `table` now, and binds each function at its first call. */
export function bind<T extends SymbolTable>(
  path: string,
  table: T,
  keep = false,
): Bound<T> {
  const keys = Object.keys(table);
  const names = keys.map((key) => table[key].name ?? key);
  const addresses = lookUp(path, names, keep);
  const steps: (() => void)[] = [];
  const lazily = (key: string, i: number): Call | null => {
    const declared: ForeignFunction = table[key];
    if (!addresses[i] && !declared.optional) throw lacking(path, names[i]);
    if (!addresses[i]) return null;
    const byPointer = (fixed: ForeignFunction): Call =>
      functionAt(addresses[i], fixed);
    const compiled = (fixed: ForeignFunction): Call | undefined =>
      compiledFunction(path, names[i], fixed);
    let call: Call | undefined;
    let calls = 0;
    const compile = (): void => {
      call = asFixed(declared, compiled) ?? call;
      if (call) symbols[key] = call;
    };
    steps.push(compile);
    return (...args) => {
      call ??= asFixed(declared, byPointer)!;
      if (++calls === HOT_CALLS && !declared.isCold) compile();
      return call(...args);
    };
  };
  // Made in one go, since V8 keeps an object that grew key by key as a slow table.
  const symbols: Record<string, Call | null> = Object.fromEntries(
    keys.map((key, i) => [key, lazily(key, i)]),
  );
  compilers.set(symbols, steps);
  return symbols as Bound<T>;
}

/** Binds every function of a table from {@linkcode bind} in the way that needs no permission. */
export function compileAll(symbols: object): void {
  for (const compile of compilers.get(symbols) ?? []) compile();
}

export function lacking(path: string, name: string): Error {
  return new Error(`Cannot load ${path}: it has no function ${name}`);
}
