// @ts-nocheck: tests need no types
// Gives this process, Deno for Windows, a console of its own, and looks at that.

import {
  addressOf,
  count,
  create,
  k,
  ok,
  open,
  until,
  wide,
} from "./kernel32.ts";

// Only a new process can be given a console whose window is not shown, so that one's is taken over.
// The standard handles must stay, since the results go there.
const standard = [-10, -11, -12].map((id) => [id, k.GetStdHandle(id)]);
const NEW_CONSOLE = 0x10;
const waits = [Deno.execPath(), "eval", "setTimeout(() => {}, 60_000)"];
const [holder, holderId] = create(waits, NEW_CONSOLE, []);
k.FreeConsole();
await until(() => k.AttachConsole(holderId), () => "a console");
k.TerminateProcess(holder, 0);
for (const [id, handle] of standard) k.SetStdHandle(id, handle);
// A parent may have left Ctrl-C ignored, and programs inherit that.
k.SetConsoleCtrlHandler(0n, 0);
// A program may raise it for the whole console. Any function that gives non-zero handles it.
k.SetConsoleCtrlHandler(addressOf("GetCurrentProcessId"), 1);
export const [input, output] = ["CONIN$", "CONOUT$"].map((name) => open(name));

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

/** Undoes what a terminated program has left on. */
export function resetScreen() {
  setModes(USER_MODES);
  const text = "\x1b[?1049l\x1b[?25h\x1b[?1000;1002;1003;1004;1006;2004;9001l";
  k.WriteConsoleW(output, wide(text), text.length, count, 0n);
  clearScreen();
}

/** The text on the screen, without the control sequences that Wine shows. */
export function shownText() {
  // deno-lint-ignore no-control-regex -- it removes control sequences
  return screen().replaceAll(/\x1b\[[\d;?>]*\w/g, "").trimEnd();
}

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
