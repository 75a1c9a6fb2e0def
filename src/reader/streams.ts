// The readers that return a stream.

import type {
  AnyEvent,
  InputStream,
  KeyEvent,
  ResizeEvent,
  ResumeEvent,
} from "../keys/events.ts";
import { themeOf } from "../keys/sequences.ts";
import { checkBoolean } from "../util/check.ts";
import { afterHangUp } from "./hang_up.ts";
import { closeWithLastReports } from "./last_reports.ts";
import {
  type Checked,
  checkReadOptions,
  EVENT_OPTIONS,
  type Given,
} from "./options.ts";
import { Reader, type ReaderSetup, type Take } from "./reader.ts";
import { type ReportOptions, switchesFor } from "./reports.ts";
import { takeKey } from "./single_key.ts";
import type { Source } from "./source.ts";

/**
 * Not an async generator, because one of those cannot be ended while it waits:
 * its `return()` would queue behind the `next()`, and cost the user a key.
 */
function stream<T>(
  source: Source,
  options: Checked,
  setup: ReaderSetup,
  take: Take<T>,
  onOpen?: (reader: Reader) => void,
): InputStream<T> {
  let reader: Reader | null = null;
  let done = false;
  let last: Promise<unknown> | undefined;

  const end = async (): Promise<IteratorReturnResult<undefined>> => {
    done = true;
    if (source.leavesLastReports && reader?.hasNoisyReports) {
      await closeWithLastReports(reader);
    }
    reader?.close();
    return { done: true, value: undefined };
  };
  const next = async (): Promise<IteratorResult<T>> => {
    if (done) return await end();
    try {
      if (!reader) {
        reader = Reader.open(source, options, setup);
        if (reader) onOpen?.(reader);
      }
      const value = reader
        ? await reader.read(take)
        : await afterHangUp(source, options.timeout);
      return value === null ? await end() : { done: false, value };
    } catch (error) {
      done = true;
      reader?.close();
      throw error;
    }
  };
  return {
    next(): Promise<IteratorResult<T>> {
      const value = last ? undefined : reader?.takeAtOnce(take);
      if (value !== undefined) return Promise.resolve({ done: false, value });
      const result = last ? last.then(next, next) : next();
      const forget = (): void => void (last === result && (last = undefined));
      (last = result).then(forget, forget);
      return result;
    },
    async return(): Promise<IteratorResult<T>> {
      const result = await end();
      await Promise.allSettled([last]);
      return result;
    },
    [Symbol.asyncIterator](): AsyncIterableIterator<T> {
      return this;
    },
  };
}

export function readKeysFrom(
  source: Source,
  options: Given,
): InputStream<KeyEvent> {
  const checked = checkReadOptions(source, options, EVENT_OPTIONS);
  const setup = { action: "read keys", purpose: "keys" } as const;
  return stream(source, checked, setup, takeKey);
}

export function readEventsFrom(
  source: Source,
  options: Given & ReportOptions & { resize?: boolean; resume?: boolean },
): InputStream<AnyEvent> {
  const checked = checkReadOptions(source, options, [
    ...["paste", "mouse", "focus", "kitty", "extendedKeys"],
    ...EVENT_OPTIONS,
    ...["resize", "resume", "theme"],
  ]);
  const resize = checkBoolean("resize", options.resize ?? false);
  const resume = checkBoolean("resume", options.resume ?? false);
  if (resize || resume) {
    source.assertCanListen?.("read resize or resume events");
  }

  // Only the latest of each kind waits for its turn.
  const notices = new Map<string, ResizeEvent | ResumeEvent>();
  const listen = ({ connection }: Reader): void => {
    const post = (notice: ResizeEvent | ResumeEvent): void => {
      notices.set(notice.type, notice);
      connection.wake();
    };
    if (resume) connection.onResume(() => post({ type: "resume" }));
    if (resize) {
      connection.onResize((size) => post({ type: "resize", ...size }));
    }
  };
  const { theme } = options;
  const take: Take<AnyEvent> = (parser) => {
    if (notices.size > 0) {
      const [notice] = notices.values();
      notices.delete(notice.type);
      return notice;
    }
    const event = parser.next("as one event");
    if (!theme || event?.type !== "unknown") return event;
    const { bytes } = event;
    const change = themeOf(bytes);
    return change && checked.bytes ? { ...change, bytes } : change ?? event;
  };
  const switches = switchesFor(options);
  const setup = { action: "read events", purpose: "keys", switches } as const;
  return stream(source, checked, setup, take, listen);
}

export function readBytesFrom(
  source: Source,
  options: Given,
): InputStream<Uint8Array> {
  const setup: ReaderSetup = {
    action: "read bytes",
    purpose: "bytes",
    readAhead: "always",
  };
  return stream(source, checkReadOptions(source, options), setup, (parser) => {
    const bytes = parser.takeBytes();
    return bytes.length > 0 ? bytes : undefined;
  });
}
