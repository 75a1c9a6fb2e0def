// @ts-nocheck: tests need no types
// The judge's own way into kernel32, apart from the library under test.

import { assert } from "@std/assert";

const [H, I, B] = ["u64", "i32", "buffer"];
const declare = (result, table) =>
  Object.entries(table).map((
    [name, parameters],
  ) => [name, { parameters, result }]);

export const { symbols: k } = Deno.dlopen(
  "kernel32.dll",
  Object.fromEntries([
    ...declare(H, {
      CreateFileW: [B, I, I, B, I, I, H],
      CreateNamedPipeW: [B, I, I, I, I, I, I, B],
      CreateRemoteThread: [H, H, H, H, H, I, H],
      GetStdHandle: [I],
      GlobalAlloc: [I, H],
      GetModuleHandleW: [B],
      GetProcAddress: [H, B],
    }),
    ...declare(I, {
      FreeConsole: [],
      lstrcpyW: [H, B],
      AttachConsole: [I],
      SetStdHandle: [I, H],
      CloseHandle: [H],
      CreatePipe: [B, B, B, I],
      SetHandleInformation: [H, I, I],
      WriteFile: [H, B, I, B, H],
      CreateProcessW: [H, B, H, H, I, I, H, B, B, B],
      WaitForSingleObject: [H, I],
      GetExitCodeProcess: [H, B],
      TerminateProcess: [H, I],
      SetConsoleCtrlHandler: [H, I],
      GetConsoleMode: [H, B],
      SetConsoleMode: [H, I],
      SetConsoleOutputCP: [I],
      SetConsoleWindowInfo: [H, I, B],
      SetConsoleCursorPosition: [H, I],
      GetConsoleCursorInfo: [H, B],
      GetConsoleScreenBufferInfo: [H, B],
      FillConsoleOutputCharacterW: [H, I, I, I, B],
      ReadConsoleOutputCharacterW: [H, B, I, I, B],
      WriteConsoleW: [H, B, I, B, H],
      WriteConsoleInputW: [H, B, I, B],
      PeekConsoleInputW: [H, B, I, B],
      FlushConsoleInputBuffer: [H],
    }),
  ]),
);

export const wide = (text) =>
  Uint16Array.from(`${text}\0`.split(""), (unit) => unit.charCodeAt(0));
export const INHERITED = BigUint64Array.of(24n, 0n, 1n);
export const count = new Int32Array(1);

export function ok(result, what) {
  assert(result && result !== 2n ** 64n - 1n, `${what} failed`);
  return result;
}

export function addressOf(name) {
  const library = k.GetModuleHandleW(wide("kernel32.dll"));
  return ok(
    k.GetProcAddress(library, new TextEncoder().encode(`${name}\0`)),
    name,
  );
}

export function open(path, disposition = 3) {
  const READ_WRITE = 0xc0000000 | 0;
  const args = [wide(path), READ_WRITE, 7, INHERITED, disposition, 0, 0n];
  return ok(k.CreateFileW(...args), `Opening ${path}`);
}

/** Gives the new process's handle and id. */
export function create(command, flags, handles, folder = null) {
  const startup = new BigUint64Array(13);
  // The first hides the window of a new console, since the way to show it is left at 0.
  const [USE_SHOW_WINDOW, USE_STANDARD_HANDLES] = [1n, 0x100n];
  startup[0] = 104n;
  startup[7] = (USE_SHOW_WINDOW | USE_STANDARD_HANDLES) << 32n;
  startup.set(handles, 10);
  const line = command.map((word) => `"${word}"`).join(" ");
  const info = new BigUint64Array(3);
  const args = [0n, wide(line), 0n, 0n, 1, flags, 0n, folder && wide(folder)];
  ok(k.CreateProcessW(...args, startup, info), line);
  k.CloseHandle(info[1]);
  return [info[0], Number(info[2] & 0xffffffffn)];
}

export async function until(condition, what) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline;) {
    const result = condition();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 15));
  }
  throw new Error(`Timed out waiting for ${what()}`);
}

/** A pipe that holds `text` and then ends. */
export function pipeOf(text) {
  const [reader, writer] = [new BigUint64Array(1), new BigUint64Array(1)];
  ok(k.CreatePipe(reader, writer, INHERITED, 0), "CreatePipe");
  const bytes = new TextEncoder().encode(text);
  k.WriteFile(writer[0], bytes, bytes.length, count, 0n);
  k.CloseHandle(writer[0]);
  return reader[0];
}

/** A pipe such as Git Bash gives a program for its terminal. */
export function minttyPipe() {
  const name = `\\\\.\\pipe\\msys-1888ae32e00d56aa-pty${Deno.pid}-from-master`;
  const server = k.CreateNamedPipeW(wide(name), 3, 0, 8, 0, 0, 0, INHERITED);
  return ok(server, "CreateNamedPipeW");
}
