// @ts-nocheck: tests need no types
// Makes this process, Deno for Windows, the parent and judge of programs on a console
// of its own. It calls kernel32 by itself, and nothing of the library.

import { assert, assertEquals } from "@std/assert";
import { fileURLToPath } from "node:url";

const [H, I, B] = ["u64", "i32", "buffer"];
const declare = (result, table) =>
  Object.entries(table).map((
    [name, parameters],
  ) => [name, { parameters, result }]);

const { symbols: k } = Deno.dlopen(
  "kernel32.dll",
  Object.fromEntries([
    ...declare(H, {
      CreateFileW: [B, I, I, B, I, I, H],
      CreateNamedPipeW: [B, I, I, I, I, I, I, B],
      CreateRemoteThread: [H, H, H, H, H, I, H],
      GetStdHandle: [I],
      GetModuleHandleW: [B],
      GetProcAddress: [H, B],
    }),
    ...declare(I, {
      FreeConsole: [],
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

const wide = (text) =>
  Uint16Array.from(`${text}\0`.split(""), (unit) => unit.charCodeAt(0));
const INHERITED = BigUint64Array.of(24n, 0n, 1n);
const count = new Int32Array(1);

function ok(result, what) {
  assert(result && result !== 2n ** 64n - 1n, `${what} failed`);
  return result;
}

function addressOf(name) {
  const library = k.GetModuleHandleW(wide("kernel32.dll"));
  return ok(
    k.GetProcAddress(library, new TextEncoder().encode(`${name}\0`)),
    name,
  );
}

function open(path, disposition = 3) {
  const READ_WRITE = 0xc0000000 | 0;
  const args = [wide(path), READ_WRITE, 7, INHERITED, disposition, 0, 0n];
  return ok(k.CreateFileW(...args), `Opening ${path}`);
}

/** Gives the new process's handle and id. */
function create(command, flags, handles, folder = null) {
  const startup = new BigUint64Array(13);
  const USE_STANDARD_HANDLES = 0x100n << 32n;
  startup[0] = 104n;
  startup[7] = USE_STANDARD_HANDLES;
  startup.set(handles, 10);
  const line = command.map((word) => `"${word}"`).join(" ");
  const info = new BigUint64Array(3);
  const args = [0n, wide(line), 0n, 0n, 1, flags, 0n, folder && wide(folder)];
  ok(k.CreateProcessW(...args, startup, info), line);
  k.CloseHandle(info[1]);
  return [info[0], Number(info[2] & 0xffffffffn)];
}

// Only a new process can be given a console with no window, so that one's is taken over.
// The standard handles must stay, since the results go there.
const standard = [-10, -11, -12].map((id) => [id, k.GetStdHandle(id)]);
const [NO_WINDOW, DETACHED] = [0x8000000, 8];
const waits = [Deno.execPath(), "eval", "setTimeout(() => {}, 60_000)"];
const [holder, holderId] = create(waits, NO_WINDOW, []);
k.FreeConsole();
await until(() => k.AttachConsole(holderId), () => "a console");
k.TerminateProcess(holder, 0);
for (const [id, handle] of standard) k.SetStdHandle(id, handle);
// A parent may have left Ctrl-C ignored, and programs inherit that.
k.SetConsoleCtrlHandler(0n, 0);
// A program may raise it for the whole console. Any function that gives non-zero handles it.
k.SetConsoleCtrlHandler(addressOf("GetCurrentProcessId"), 1);
const [input, output] = ["CONIN$", "CONOUT$"].map((name) => open(name));

const env = (name) => Deno.env.get(`TERMIOS_WINDOWS_${name}`);
export const runtime = env("RUNTIME") ?? "deno";
const FOLDER = env("FOLDER") ??
  fileURLToPath(new URL("../..", import.meta.url));
const COMMAND = runtime === "deno"
  ? [Deno.execPath(), "run", "--quiet", "--no-prompt", "--allow-ffi"]
  : [env("EXE") ?? runtime];

export async function until(condition, what) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline;) {
    const result = condition();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 15));
  }
  throw new Error(`Timed out waiting for ${what()}`);
}

export const modes = () =>
  [input, output].map((handle) => (k.GetConsoleMode(handle, count), count[0]));

export function setModes([inputMode, outputMode]) {
  ok(k.SetConsoleMode(input, inputMode), "SetConsoleMode");
  ok(k.SetConsoleMode(output, outputMode), "SetConsoleMode");
}

function screenInfo() {
  const info = new Int16Array(11);
  ok(k.GetConsoleScreenBufferInfo(output, info), "GetConsoleScreenBufferInfo");
  return info;
}

export function windowSize() {
  const [left, top, right, bottom] = screenInfo().subarray(5);
  return { rows: bottom - top + 1, columns: right - left + 1 };
}

export function setRows(rows) {
  const window = Int16Array.of(0, 0, windowSize().columns - 1, rows - 1);
  ok(k.SetConsoleWindowInfo(output, 1, window), "SetConsoleWindowInfo");
}

/** All the cells, row after row. */
export function screen() {
  const [columns, rows] = screenInfo();
  const cells = new Uint16Array(columns * Math.min(rows, 300));
  k.ReadConsoleOutputCharacterW(output, cells, cells.length, 0, count);
  return String.fromCharCode(...cells.subarray(0, count[0])).trimEnd();
}

function clearScreen() {
  const [columns, rows] = screenInfo();
  k.FillConsoleOutputCharacterW(output, 32, columns * rows, 0, count);
  k.SetConsoleCursorPosition(output, 0);
}

/** With QuickEdit, and unlike the default in that insert mode is off. */
export const USER_MODES = [0x1d7, 7];

/** Wine's console keeps control sequences as text. A real one acts on them. */
export const actsOnSequences = (() => {
  setModes(USER_MODES);
  clearScreen();
  k.WriteConsoleW(output, wide("\x1b[m"), 3, count, 0n);
  return screen() === "";
})();

/** The private modes that the output so far has left changed. */
export function switchedOn() {
  if (actsOnSequences) {
    const info = new Int32Array(2);
    k.GetConsoleCursorInfo(output, info);
    return info[1] ? [] : [25];
  }
  const last = new Map(
    [...screen().matchAll(/\[\?(\d+)([hl])/g)]
      .map(([, mode, how]) => [Number(mode), how]),
  );
  return [...last.keys()].filter((mode) =>
    last.get(mode) === ([7, 25].includes(mode) ? "l" : "h")
  );
}

const RECORD_WORDS = 10;

/** Queues records of ./records.ts. One with a `type` is not a key's. */
export function press(records) {
  const words = Uint16Array.from(records.flatMap((one) => [
    ...[one.type ?? 1, 0, Number(one.isDown), 0, one.repeat],
    ...[one.virtualKey, one.scanCode, one.unit, one.state, 0],
  ]));
  ok(k.WriteConsoleInputW(input, words, records.length, count), "Typing");
}

/** The text of the key-downs that the next program would read. */
export function typeAhead() {
  const words = new Uint16Array(RECORD_WORDS * 4096);
  k.PeekConsoleInputW(input, words, 4096, count);
  return Array.from({ length: count[0] }, (_, i) => i * RECORD_WORDS)
    .filter((at) => words[at] === 1 && words[at + 2] && words[at + 7])
    .map((at) => String.fromCharCode(words[at + 7])).join("");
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

export const CONTROL_C_EXIT = 0xc000013a;

export class Program {
  #process;
  #log = Deno.makeTempFileSync();
  #seen = 0;

  /** Runs a file of the project. Its stdout and stderr go to a file, unless `onConsole`. */
  constructor(file, args = [], options = {}) {
    const { stdin = input, onConsole, detached, codePage = 437 } = options;
    setModes(this.before = options.modes ?? USER_MODES);
    k.FlushConsoleInputBuffer(input);
    k.SetConsoleOutputCP(codePage);
    clearScreen();
    press(options.typedAhead ?? [{ type: 0x10 }]);
    const log = open(this.#log);
    [this.#process] = create(
      [
        ...COMMAND,
        ...runtime === "deno" ? options.denoFlags ?? [] : [],
        file,
        ...args,
      ],
      detached ? DETACHED : 0,
      [stdin, onConsole ? output : log, log],
      FOLDER,
    );
    k.CloseHandle(log);
    if (stdin !== input) k.CloseHandle(stdin);
  }

  get output() {
    return Deno.readTextFileSync(this.#log);
  }

  until(condition) {
    return until(
      condition,
      () => `${condition}\nOutput: ${this.output}\nScreen: ${screen()}`,
    );
  }

  /** Waits for `text` in the output, beyond the last one, and gives the rest of its line. */
  async says(text) {
    const [index, rest] = await this.until(() => {
      const index = this.output.indexOf(text, this.#seen);
      const rest = /^(.*)\n/.exec(this.output.slice(index + text.length));
      return index >= 0 && rest && [index, rest[1]];
    });
    this.#seen = index + text.length;
    return rest.trim();
  }

  /** The value that ./program.ts says after `label`. */
  async said(label) {
    return JSON.parse(await this.says(label));
  }

  /** Raises Ctrl-C (0) or Ctrl-Break (1) as a console does: on a new thread of the program. */
  interrupt(event) {
    const entry = addressOf("CtrlRoutine");
    const args = [this.#process, 0n, 0n, entry, BigInt(event), 0, 0n];
    k.CloseHandle(ok(k.CreateRemoteThread(...args), "CreateRemoteThread"));
  }

  terminate() {
    k.TerminateProcess(this.#process, 1);
  }

  async ended() {
    await this.until(() => k.WaitForSingleObject(this.#process, 0) === 0);
    k.GetExitCodeProcess(this.#process, count);
    return count[0] >>> 0;
  }

  /** Asserts the exit code, and that the console is then as it began. */
  async endsRestored(code = 0) {
    assertEquals(
      [await this.ended(), modes(), switchedOn()],
      [code, this.before, []],
      this.output,
    );
  }

  async [Symbol.asyncDispose]() {
    this.terminate();
    await this.ended();
    k.CloseHandle(this.#process);
    Deno.removeSync(this.#log);
  }
}

/** Runs a scenario of ./program.ts. */
export const start = (scenario, options) =>
  new Program("tests/windows/program.ts", scenario.split(" "), options);
