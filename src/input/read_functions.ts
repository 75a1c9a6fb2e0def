import { C } from "../../ffi/platform.ts";
import type { InputEvent, KeyEvent } from "./events.ts";
import {
  type Checked,
  checkReadOptions,
  type ReadEventsOptions,
  type ReadOptions,
  reportsFor,
} from "./options.ts";
import type { Parser } from "./parser.ts";
import { Reader, type ReaderSetup, type Take } from "./reader.ts";
import { raiseFromKey, signalOf, withoutSignals } from "./signal_keys.ts";

/** The next key going down. Releases and other events are passed over. */
export function takeKey(parser: Parser): KeyEvent | undefined {
  for (let event; (event = parser.next(false));) {
    if (event.type === "key" && event.action !== "release") return event;
  }
  return undefined;
}

/**
 * Not an async generator, because one of those cannot be ended while it waits:
 * its `return()` would queue behind the `next()`, and cost the user a key.
 */
function stream<T>(
  options: Checked,
  setup: ReaderSetup,
  take: Take<T>,
): AsyncIterableIterator<T> {
  let reader: Reader | null = null;
  let done = false;
  let last: Promise<unknown> | undefined;

  const end = (): IteratorReturnResult<undefined> => {
    done = true;
    reader?.close();
    return { done: true, value: undefined };
  };
  const next = async (): Promise<IteratorResult<T>> => {
    if (done) return end();
    try {
      reader ??= Reader.open(options, setup);
      const value = reader && await reader.read(take);
      return value === null ? end() : { done: false, value };
    } catch (error) {
      end();
      throw error;
    }
  };
  return {
    next(): Promise<IteratorResult<T>> {
      const result = last ? last.then(next, next) : next();
      const forget = (): void => void (last === result && (last = undefined));
      (last = result).then(forget, forget);
      return result;
    },
    async return(): Promise<IteratorResult<T>> {
      const result = end();
      await Promise.allSettled([last]);
      return result;
    },
    [Symbol.asyncIterator](): AsyncIterableIterator<T> {
      return this;
    },
  };
}

/**
 * Waits for one key, and takes no byte beyond it from the terminal. A canonical
 * terminal is in cbreak mode meanwhile.
 *
 * @returns The key, or `null` on timeout or at the end of input.
 *
 * @example
 * ```ts
 * import { readKey } from "@ttykit/termios";
 *
 * console.log("Press any key");
 * await readKey();
 * ```
 */
export async function readKey(
  options: ReadOptions = {},
): Promise<KeyEvent | null> {
  const reader = Reader.open(checkReadOptions(options), {
    action: "read a key",
  });
  if (!reader) return null;
  try {
    return await reader.read(takeKey);
  } finally {
    reader.close();
  }
}

/**
 * {@linkcode readKey}, blocking the thread. Outside raw mode, Ctrl-C restores the
 * terminal and ends the process by SIGINT. If the program handles that signal,
 * this gives `null` so that the handler can run.
 *
 * @example
 * ```ts
 * import { readKeySync } from "@ttykit/termios";
 *
 * if (readKeySync({ timeout: 5000 })?.key === "y") console.log("Going ahead");
 * ```
 */
export function readKeySync(options: ReadOptions = {}): KeyEvent | null {
  // The program's own listener cannot run on a blocked thread, so this has to
  // know of a signal key in order to return.
  const reader = Reader.open(checkReadOptions(options), {
    action: "read a key",
    edit: withoutSignals,
  });
  if (!reader) return null;
  try {
    for (;;) {
      const key = reader.readSync(takeKey);
      if (!key || !(reader.claim.placed.saved.lflag & C.ISIG)) return key;
      const signal = signalOf(key, reader.claim);
      if (!signal) return key;
      if (raiseFromKey(signal, reader.claim)) return null;
    }
  } finally {
    reader.close();
  }
}

/**
 * The keys, until the loop is left, the time is up or the terminal hangs up. A
 * canonical terminal is in cbreak mode meanwhile.
 *
 * @example
 * ```ts
 * import { readKeys } from "@ttykit/termios";
 *
 * for await (const { key } of readKeys()) {
 *   if (key === "Escape") break;
 * }
 * ```
 */
export function readKeys(
  options: ReadOptions = {},
): AsyncIterableIterator<KeyEvent> {
  return stream(checkReadOptions(options), {
    action: "read keys",
  }, takeKey);
}

/**
 * Like {@linkcode readKeys}, with every kind of event. The reports asked for are
 * on while it reads, and off wherever modes are restored.
 *
 * @example
 * ```ts
 * import { readEvents } from "@ttykit/termios";
 *
 * for await (const event of readEvents({ paste: true, mouse: true })) {
 *   if (event.type === "paste") console.log(event.text.length);
 * }
 * ```
 */
export function readEvents(
  options: ReadEventsOptions = {},
): AsyncIterableIterator<InputEvent> {
  const checked = checkReadOptions(options, "paste", "mouse", "focus", "kitty");
  const setup = {
    action: "read events",
    reports: reportsFor(options),
  };
  return stream(checked, setup, (parser) => parser.next(true));
}

/**
 * Like {@linkcode readKeys}, with the bytes undecoded.
 *
 * @example
 * ```ts
 * import { readBytes } from "@ttykit/termios";
 *
 * for await (const bytes of readBytes({ timeout: 100 })) console.log(bytes);
 * ```
 */
export function readBytes(
  options: ReadOptions = {},
): AsyncIterableIterator<Uint8Array> {
  return stream(checkReadOptions(options), {
    action: "read bytes",
    greedy: true,
  }, (parser) => {
    const bytes = parser.takeBytes();
    return bytes.length > 0 ? bytes : undefined;
  });
}
