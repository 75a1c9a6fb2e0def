import { C } from "../../ffi/os/platform.ts";
import { checkBoolean } from "../util/check.ts";
import { assertMainThread, onResume } from "../guard/job_control.ts";
import type { Handle } from "../util/handle.ts";
import { onResize } from "../modes/resize.ts";
import type {
  DetailedInputEvent,
  DetailedKeyEvent,
  InputEvent,
  InputStream,
  KeyEvent,
  ResizeEvent,
  ResumeEvent,
  ThemeEvent,
} from "../keys/events.ts";
import {
  type Checked,
  checkReadOptions,
  type DetailOptions,
  type ExtraEventOptions,
  type ReadEventsOptions,
  type ReadOptions,
  switchesFor,
} from "../reader/options.ts";
import type { Parser, PasteHandling } from "../keys/parser.ts";
import { themeOf } from "../keys/sequences.ts";
import { afterHangUp, afterHangUpSync } from "../reader/hang_up.ts";
import { Reader, type ReaderSetup, type Take } from "../reader/reader.ts";
import { raiseFromKey, signalOf, withoutSignals } from "./signal_keys.ts";

type AnyEvent = InputEvent | ResizeEvent | ResumeEvent | ThemeEvent;

/** The next key going down. Releases and other events are passed over. */
export function takeKey(
  parser: Parser,
  pastes: PasteHandling = "as keys",
): KeyEvent | undefined {
  for (let event; (event = parser.next(pastes));) {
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
  onOpen?: (reader: Reader) => void,
): InputStream<T> {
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
      if (!reader && (reader = Reader.open(options, setup))) onOpen?.(reader);
      const value = await (reader?.read(take) ?? afterHangUp(options.timeout));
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
export function readKey(
  options: ReadOptions & Required<DetailOptions>,
): Promise<DetailedKeyEvent | null>;
/** Waits for one key. */
export function readKey(options?: ReadOptions): Promise<KeyEvent | null>;
export async function readKey(
  options: ReadOptions = {},
): Promise<KeyEvent | null> {
  const checked = checkReadOptions(options, "detail");
  const reader = Reader.open(checked, { action: "read a key" });
  if (!reader) return await afterHangUp(checked.timeout);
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
export function readKeySync(
  options: ReadOptions & Required<DetailOptions>,
): DetailedKeyEvent | null;
/** Waits for one key, blocking the thread. */
export function readKeySync(options?: ReadOptions): KeyEvent | null;
export function readKeySync(options: ReadOptions = {}): KeyEvent | null {
  const checked = checkReadOptions(options, "detail");
  // The program's own listener cannot run on a blocked thread, so this has to
  // know of a signal key in order to return.
  const reader = Reader.open(checked, {
    action: "read a key",
    edit: withoutSignals,
  });
  if (!reader) return afterHangUpSync(checked.timeout);
  try {
    for (;;) {
      const key = reader.readSync(takeKey);
      if (!key || !(reader.lease.saved.lflag & C.ISIG)) return key;
      const signal = signalOf(key, reader.lease);
      if (!signal) return key;
      if (raiseFromKey(signal, reader.lease)) return null;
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
  options: ReadOptions & Required<DetailOptions>,
): InputStream<DetailedKeyEvent>;
/** The keys, until the loop is left. */
export function readKeys(options?: ReadOptions): InputStream<KeyEvent>;
export function readKeys(options: ReadOptions = {}): InputStream<KeyEvent> {
  return stream(checkReadOptions(options, "detail"), {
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
export function readEvents<
  Detail extends boolean = false,
  Resize extends boolean = false,
  Resume extends boolean = false,
  Theme extends boolean = false,
>(
  options:
    & ReadEventsOptions
    & DetailOptions<Detail>
    & ExtraEventOptions<Resize, Resume, Theme>,
): InputStream<
  | (Detail extends true ? DetailedInputEvent : InputEvent)
  | (Resize extends true ? ResizeEvent : never)
  | (Resume extends true ? ResumeEvent : never)
  | (Theme extends true ? ThemeEvent : never)
>;
/** The keys and other events, until the loop is left. */
export function readEvents(
  options?: ReadEventsOptions,
): InputStream<InputEvent>;
export function readEvents(
  options: ReadEventsOptions & ExtraEventOptions = {},
): InputStream<AnyEvent> {
  const action = "read events";
  const checked = checkReadOptions(
    options,
    ...["paste", "mouse", "focus", "kitty", "extendedKeys"],
    ...["detail", "resize", "resume", "theme"],
  );
  const resize = checkBoolean("resize", options.resize ?? false);
  const resume = checkBoolean("resume", options.resume ?? false);
  if (resize || resume) assertMainThread("read resize or resume events");
  // Only the latest of each kind waits for its turn.
  const notices = new Map<string, ResizeEvent | ResumeEvent>();
  const handles: Handle[] = [];
  const listen = (reader: Reader): void => {
    const post = (notice: ResizeEvent | ResumeEvent): void => {
      notices.set(notice.type, notice);
      reader.wake();
    };
    const { fd } = reader.lease;
    if (resume) handles.push(onResume(() => post({ type: "resume" })));
    if (!resize) return;
    handles.push(onResize((size) => post({ type: "resize", ...size }), { fd }));
  };
  const { theme } = options;
  const take: Take<AnyEvent> = (parser) => {
    if (notices.size > 0) {
      const [notice] = notices.values();
      notices.delete(notice.type);
      return notice;
    }
    const event = parser.next("as one event");
    return theme && event?.type === "unknown" && themeOf(event.bytes) || event;
  };
  const beforeClose = (): void => handles.forEach((handle) => handle.close());
  const switches = switchesFor(options);
  return stream(checked, { action, switches, beforeClose }, take, listen);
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
): InputStream<Uint8Array> {
  return stream(checkReadOptions(options), {
    action: "read bytes",
    readAhead: "always",
    readsSequences: true,
  }, (parser) => {
    const bytes = parser.takeBytes();
    return bytes.length > 0 ? bytes : undefined;
  });
}
