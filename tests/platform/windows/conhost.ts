// @ts-nocheck: tests need no types
// What conhost does to a key before any program reads it. Wine's console does none of this, so
// there it is modelled, after terminalInput.cpp of microsoft/terminal.

import { actsOnSequences, modes, press, switchedOn } from "./console.ts";
import { k, ok, wide } from "./kernel32.ts";
import { CTRL, NAMED, vt } from "./records.ts";

const [VT_INPUT, WIN32_INPUT_MODE, RETURN] = [0x200, 9001, 0x0d];

const ARROWS = {
  [NAMED.ArrowUp]: "\x1b[A",
  [NAMED.ArrowDown]: "\x1b[B",
  [NAMED.ArrowRight]: "\x1b[C",
  [NAMED.ArrowLeft]: "\x1b[D",
};

function inWin32InputMode(record) {
  const { virtualKey, scanCode, unit, isDown, state, repeat } = record;
  const fields = [virtualKey, scanCode, unit, Number(isDown), state, repeat];
  return `\x1b[${fields.join(";")}_`;
}

function asVtInput({ isDown, virtualKey, unit, state }) {
  if (!isDown) return "";
  if (virtualKey === RETURN) return state & CTRL ? "\n" : "\r";
  return ARROWS[virtualKey] ?? (unit ? String.fromCharCode(unit) : "");
}

/** Queues keys as conhost would in the modes that are on now. */
export function strike(records) {
  if (actsOnSequences || !(modes()[0] & VT_INPUT)) return press(records);
  const encode = switchedOn().includes(WIN32_INPUT_MODE)
    ? inWin32InputMode
    : asVtInput;
  press(vt(records.map(encode).join("")));
}

/** Replaces what is on the clipboard. */
export function setClipboard(text) {
  const user32 = Deno.dlopen("user32.dll", {
    OpenClipboard: { parameters: ["u64"], result: "i32" },
    EmptyClipboard: { parameters: [], result: "i32" },
    SetClipboardData: { parameters: ["i32", "u64"], result: "u64" },
    CloseClipboard: { parameters: [], result: "i32" },
  });
  const UNICODE_TEXT = 13;
  const units = wide(text);
  const memory = ok(k.GlobalAlloc(0, BigInt(units.byteLength)), "GlobalAlloc");
  k.lstrcpyW(memory, units);
  ok(user32.symbols.OpenClipboard(0n), "OpenClipboard");
  user32.symbols.EmptyClipboard();
  ok(user32.symbols.SetClipboardData(UNICODE_TEXT, memory), "SetClipboardData");
  user32.symbols.CloseClipboard();
  user32.close();
}
