// The readers that return one key.

import { byteOf } from "../keys/characters.ts";
import type { KeyEvent } from "../keys/events.ts";
import type { Parser, PasteHandling } from "../keys/parser.ts";
import { afterHangUp, afterHangUpSync } from "./hang_up.ts";
import { checkReadOptions, EVENT_OPTIONS, type Given } from "./options.ts";
import { Reader } from "./reader.ts";
import type { KeySignal, Source, SpecialKey } from "./source.ts";

const ACTION = "read a key";

/** Returns the next key that goes down. Releases and other events are skipped. */
export function takeKey(
  parser: Parser,
  pastes: PasteHandling = "as keys",
): KeyEvent | undefined {
  for (let event; (event = parser.next(pastes));) {
    if (event.type === "key" && event.action !== "release") return event;
  }
  return undefined;
}

export function isSignal(key: SpecialKey | undefined): key is KeySignal {
  return key === "SIGINT" || key === "SIGQUIT" || key === "SIGTSTP";
}

export async function readKeyFrom(
  source: Source,
  options: Given,
): Promise<KeyEvent | null> {
  const checked = checkReadOptions(source, options, EVENT_OPTIONS);
  const setup = { action: ACTION, purpose: "keys" } as const;
  const reader = Reader.open(source, checked, setup);
  if (!reader) return await afterHangUp(source, checked.timeout);
  try {
    return await reader.read(takeKey);
  } finally {
    reader.close();
  }
}

/** A listener cannot run on a blocked thread, so this returns `null` for a signal that has one. */
export function readKeySyncFrom(
  source: Source,
  options: Given,
): KeyEvent | null {
  const checked = checkReadOptions(source, options, EVENT_OPTIONS);
  const setup = { action: ACTION, purpose: "blocking keys" } as const;
  const reader = Reader.open(source, checked, setup);
  if (!reader) return afterHangUpSync(source, checked.timeout);
  const { connection } = reader;
  try {
    for (;;) {
      const key = reader.readSync(takeKey);
      if (!key || !connection.hadSignalKeys) return key;
      const special = connection.specialKeyOf(byteOf(key));
      if (!isSignal(special)) return key;
      if (connection.raise(special)) return null;
    }
  } finally {
    reader.close();
  }
}
