// Puts the native guard of windows.c into executable memory, once in a process.

import { bind } from "../os/bind.ts";
import { host } from "../os/platform.ts";
import { addressesIn, view } from "../runtime/mod.ts";
import { theConsole } from "../windows/descriptors.ts";
import { INVALID_HANDLE, KERNEL32, wide } from "../windows/kernel32.ts";
import { ENUMS, LAYOUT } from "./code.ts";
import type { NativeGuard } from "./install.ts";
import { CODE, LAYOUT as layout } from "./windows_code.ts";
import { wordsIn } from "./words.ts";

const [MEM_COMMIT_AND_RESERVE, MEM_RELEASE] = [0x3000, 0x8000];
const [PAGE_READWRITE, PAGE_EXECUTE_READ, FILE_MAP_WRITE] = [4, 0x20, 2];
const THIS_PROCESS = INVALID_HANDLE;
const HAS_MODES = 1n;
const [CTRL_C_EVENT, CTRL_BREAK_EVENT] = [0, 1];

/** Finds or installs the native guard. Returns `undefined` if the system refuses. */
export function installOnWindows(): NativeGuard | undefined {
  const k = bind(KERNEL32, {
    VirtualAlloc: { parameters: ["u64", "u64", "i32", "i32"], result: "u64" },
    VirtualFree: { parameters: ["u64", "u64", "i32"], result: "i32" },
    VirtualProtect: {
      parameters: ["u64", "u64", "i32", "buffer"],
      result: "i32",
    },
    FlushInstructionCache: { parameters: ["u64", "u64", "u64"], result: "i32" },
    CreateFileMappingW: {
      parameters: ["u64", "u64", "i32", "i32", "i32", "buffer"],
      result: "u64",
    },
    MapViewOfFile: {
      parameters: ["u64", "i32", "i32", "i32", "u64"],
      result: "u64",
    },
    FlsAlloc: { parameters: ["u64"], result: "i32" },
    FlsSetValue: { parameters: ["i32", "u64"], result: "i32" },
    SetConsoleCtrlHandler: { parameters: ["u64", "i32"], result: "i32" },
    SetUnhandledExceptionFilter: { parameters: ["u64"], result: "u64" },
    GetCurrentProcessId: { parameters: [], result: "i32" },
    GetCurrentThreadId: { parameters: [], result: "i32" },
  });
  const { words: text, entries } = CODE[host.arch as keyof typeof CODE];
  const words = wordsIn(text);
  const offset = BigInt(ENUMS.MEMORY_OFFSET);
  const allocate = (size: number): bigint | undefined =>
    k.VirtualAlloc(0n, BigInt(size), MEM_COMMIT_AND_RESERVE, PAGE_READWRITE) ||
    undefined;

  /** Where every thread and copy with this code finds the native guard's address. */
  const sharedAddressCell = (): ArrayBuffer | undefined => {
    const sum = words.reduce((sum: number, word) => sum * 31 + word >>> 0, 0);
    const name = wide(
      `Local\\ttykit-termios-${k.GetCurrentProcessId()}-${sum}`,
    );
    const mapping = k
      .CreateFileMappingW(INVALID_HANDLE, 0n, PAGE_READWRITE, 0, 8, name);
    const address = k.MapViewOfFile(mapping, FILE_MAP_WRITE, 0, 0, 8n);
    return address ? view(address, 8) : undefined;
  };

  const load = (): bigint | undefined => {
    const console = theConsole();
    const [isExiting] = addressesIn("ntdll.dll", [
      "RtlDllShutdownInProgress",
    ], false);
    const start = console && isExiting &&
      allocate(ENUMS.MEMORY_OFFSET + layout.console.size);
    if (!start) return undefined;
    new Uint32Array(view(start, 4 * words.length)!).set(words);
    const isExecutable = k
      .VirtualProtect(start, offset, PAGE_EXECUTE_READ, new Uint8Array(4));
    const slot = isExecutable
      ? k.FlsAlloc(start + BigInt(entries.on_exit))
      : -1;
    if (slot < 0) return void k.VirtualFree(start, 0n, MEM_RELEASE);
    k.FlushInstructionCache(THIS_PROCESS, start, offset);
    const memory = view(start + offset, layout.console.size)!;
    const { size: _, ...functions } = layout.kernel32;
    new BigUint64Array(memory, layout.console.kernel32).set([
      ...addressesIn(KERNEL32, Object.keys(functions), false),
      ...[isExiting, console.input, console.output],
    ]);
    new Int32Array(memory, layout.console.slot)[0] = slot;
    // Until the main thread says otherwise, the program may listen for Ctrl-C and Ctrl-Break.
    for (const event of [CTRL_C_EVENT, CTRL_BREAK_EVENT]) {
      const hook = LAYOUT.guard.hooks + event * LAYOUT.hook.size;
      new Uint8Array(memory)[hook + LAYOUT.hook.is_listened_for] = 1;
    }
    k.SetConsoleCtrlHandler(start + BigInt(entries.on_signal), 1);
    new BigUint64Array(memory, layout.console.previous_filter, 1)[0] = k
      .SetUnhandledExceptionFilter(start + BigInt(entries.on_crash));
    return start;
  };

  const place = sharedAddressCell();
  if (!place) return undefined;
  const cell = new BigUint64Array(place);
  // A native guard that loses the race stays, and never gets a record.
  if (!cell[0]) Atomics.compareExchange(cell, 0, 0n, load() ?? 0n);
  const start = Atomics.load(cell, 0);
  if (!start) return undefined;
  const [slot] = new Int32Array(
    view(start + offset + BigInt(layout.console.slot), 4)!,
  );
  k.FlsSetValue(slot, HAS_MODES);
  return {
    memory: view(start + offset, LAYOUT.guard.size)!,
    entry: (name) => start + BigInt(entries[name as keyof typeof entries]),
    thread: k.GetCurrentThreadId(),
    allocate,
  };
}
