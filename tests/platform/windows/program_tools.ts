// @ts-nocheck: tests need no types
// What the programs of ./program.ts share.

import { writeSync } from "node:fs";
import { createRequire } from "node:module";

export const say = (label, value = "") =>
  writeSync(2, `${label} ${JSON.stringify(value)}\n`);
export const sleep = (milliseconds) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));
export const linger = () => sleep(90_000);

/** Binds functions of kernel32 that take and give pointers or handles. */
function kernel32(parameters) {
  const each = (make) =>
    Object.fromEntries(
      Object.entries(parameters).map((
        [name, types],
      ) => [name, make(name, types)]),
    );
  if (globalThis.Deno) {
    const symbols = each((_, parameters) => ({ parameters, result: "u64" }));
    return Deno.dlopen("kernel32.dll", symbols).symbols;
  }
  const koffi = createRequire(import.meta.url)("@koromix/koffi-win32-x64");
  const library = koffi.load("kernel32.dll");
  const TYPES = { buffer: "void *", u64: "uint64" };
  return each((name, types) =>
    library.func(name, "uint64", types.map((type) => TYPES[type]))
  );
}

/** Makes a function of a DLL a control handler, as a native addon might. */
export function addControlHandler(dll, name) {
  const k = kernel32({
    LoadLibraryA: ["buffer"],
    GetProcAddress: ["u64", "buffer"],
    SetConsoleCtrlHandler: ["u64", "u64"],
  });
  const bytesOf = (text) => new TextEncoder().encode(`${text}\0`);
  const handler = k.GetProcAddress(k.LoadLibraryA(bytesOf(dll)), bytesOf(name));
  k.SetConsoleCtrlHandler(handler, 1n);
}
