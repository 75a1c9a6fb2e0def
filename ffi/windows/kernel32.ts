// The functions of kernel32 that the console needs.

import { bind } from "../os/bind.ts";
import type { Bound } from "../runtime/mod.ts";

export const KERNEL32 = "kernel32.dll";

function declarations() {
  const transfer = ["u64", "buffer", "i32", "buffer"] as const;
  const wait = ["i32", "buffer", "i32", "i32"] as const;
  return {
    GetStdHandle: { parameters: ["i32"], result: "u64" },
    GetFileType: { parameters: ["u64"], result: "i32" },
    GetFileInformationByHandleEx: {
      parameters: ["u64", "i32", "buffer", "i32"],
      result: "i32",
    },
    CreateFileW: {
      parameters: ["buffer", "i32", "i32", "u64", "i32", "i32", "u64"],
      result: "u64",
    },
    CloseHandle: { parameters: ["u64"], result: "i32" },
    GetConsoleMode: { parameters: ["u64", "buffer"], result: "i32" },
    SetConsoleMode: { parameters: ["u64", "i32"], result: "i32" },
    GetConsoleScreenBufferInfo: {
      parameters: ["u64", "buffer"],
      result: "i32",
    },
    FlushConsoleInputBuffer: { parameters: ["u64"], result: "i32" },
    PeekConsoleInputW: { parameters: transfer, result: "i32" },
    ReadConsoleInputW: { parameters: transfer, result: "i32" },
    WriteConsoleInputW: { parameters: transfer, result: "i32" },
    SetConsoleCursorPosition: { parameters: ["u64", "i32"], result: "i32" },
    GetConsoleWindow: { parameters: [], result: "u64" },
    GlobalLock: { parameters: ["u64"], result: "u64" },
    GlobalSize: { parameters: ["u64"], result: "u64" },
    GlobalUnlock: { parameters: ["u64"], result: "i32" },
    RtlMoveMemory: { parameters: ["buffer", "u64", "u64"], result: "void" },
    WriteConsoleW: { parameters: [...transfer, "u64"], result: "i32" },
    GenerateConsoleCtrlEvent: { parameters: ["i32", "i32"], result: "i32" },
    CreateEventW: { parameters: ["u64", "i32", "i32", "u64"], result: "u64" },
    SetEvent: { parameters: ["u64"], result: "i32" },
    ResetEvent: { parameters: ["u64"], result: "i32" },
    GetEnvironmentVariableW: {
      parameters: ["buffer", "buffer", "i32"],
      result: "i32",
    },
    Sleep: { parameters: ["i32"], result: "void" },
    WaitForMultipleObjects: { parameters: wait, result: "i32" },
    waitOffThread: {
      name: "WaitForMultipleObjects",
      parameters: wait,
      result: "i32",
      nonblocking: true,
    },
  } as const;
}

let bound: Bound<ReturnType<typeof declarations>> | undefined;

export function kernel32(): NonNullable<typeof bound> {
  return bound ??= bind(KERNEL32, declarations());
}

/** `text` as UTF-16, ended by a NUL. */
export function wide(text: string): Uint8Array {
  const units = new Uint16Array(text.length + 1);
  for (let i = 0; i < text.length; i++) units[i] = text.charCodeAt(i);
  return new Uint8Array(units.buffer);
}

export const INVALID_HANDLE = 2n ** 64n - 1n;
