// The console's window, and the clipboard.

import { bind } from "../os/bind.ts";
import type { Bound } from "../runtime/mod.ts";
import { kernel32 } from "./kernel32.ts";

// Wine makes a system call of two of these at once, and reads six arguments for any such call.
// koffi's stack ends right after the declared ones, so they are declared with spare ones.
const SIX_WORDS = ["u64", "u64", "u64", "u64", "u64", "u64"] as const;
const ZEROS = [0n, 0n, 0n, 0n, 0n, 0n] as const;

const USER32 = {
  GetClassNameW: { parameters: ["u64", "buffer", "i32"], result: "i32" },
  OpenClipboard: { parameters: SIX_WORDS, result: "i32" },
  GetClipboardData: { parameters: ["i32"], result: "u64" },
  CloseClipboard: { parameters: SIX_WORDS, result: "i32" },
} as const;

let bound: Bound<typeof USER32> | undefined;

function user32(): Bound<typeof USER32> {
  return bound ??= bind("user32.dll", USER32, true);
}

/**
 * Whether the console has no window, as that of a child started with `windowsHide` has not. Under
 * ConPTY it has an invisible one, so visibility says nothing.
 */
export function isConsoleHidden(): boolean {
  return kernel32().GetConsoleWindow() === 0n;
}

/** Under ConPTY a terminal has the keyboard and its own key to paste, maybe on another machine. */
function isOwnWindow(): boolean {
  const name = new Uint16Array(64);
  const length = user32().GetClassNameW(
    kernel32().GetConsoleWindow(),
    new Uint8Array(name.buffer),
    name.length,
  );
  const className = String.fromCharCode(...name.subarray(0, length));
  return className !== "" && className !== "PseudoConsoleWindow";
}

const CF_UNICODETEXT = 13;
/** Another program may have the clipboard open for a moment. */
const OPENING = { tries: 10, milliseconds: 10 };

function openClipboard(): boolean {
  for (let tries = 0; tries < OPENING.tries; tries++) {
    if (user32().OpenClipboard(...ZEROS)) return true;
    kernel32().Sleep(OPENING.milliseconds);
  }
  return false;
}

function textOf(memory: bigint): string {
  const k = kernel32();
  const address = k.GlobalLock(memory);
  if (!address) return "";
  const bytes = new Uint8Array(Number(k.GlobalSize(memory)));
  k.RtlMoveMemory(bytes, address, BigInt(bytes.length));
  k.GlobalUnlock(memory);
  return new TextDecoder("utf-16le").decode(bytes).split("\0")[0];
}

/**
 * Returns what Ctrl+V should paste, if the console has passed that key on. Its own window does so
 * while it does not act on Ctrl-C, or has VT input on.
 */
export function textToPaste(): string {
  if (!isOwnWindow() || !openClipboard()) return "";
  try {
    const memory = user32().GetClipboardData(CF_UNICODETEXT);
    return memory ? textOf(memory) : "";
  } finally {
    user32().CloseClipboard(...ZEROS);
  }
}
