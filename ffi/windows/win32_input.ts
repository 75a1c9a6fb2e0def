// With VT input on, the console turns Shift+Enter into a plain CR before anyone can read it. In
// *win32-input-mode* it queues each key going down or up as text instead, with all its fields:
//
//   ESC [ virtual key ; scan code ; UTF-16 unit ; is down ; state ; repeat _
//
// This file turns that text back into key records. Older consoles encode even a paste's markers and
// mouse reports like this, one character at a time, so it must happen before any other decoding.

import type { KeyRecord } from "./keys.ts";

/** Older consoles pass this on to their terminal if VT input is on, which ends their own use of it. */
export const WIN32_INPUT_OFF = "\x1b[?9001l";

// deno-lint-ignore no-control-regex -- a whole sequence, and the start of one
const [WHOLE, BEGUN] = [/^\x1b\[([\d;]*)_$/, /^\x1b(\[[\d;]{0,40})?$/];

function recordOf(parameters: string): KeyRecord {
  const [
    virtualKey,
    scanCode = 0,
    unit = 0,
    isDown = 0,
    state = 0,
    repeat = 1,
  ] = parameters.split(";").map(Number);
  return { isDown: isDown !== 0, repeat, virtualKey, scanCode, unit, state };
}

export class Win32InputDecoder {
  /** The records of a sequence that has begun. */
  #held: KeyRecord[] = [];

  /** Returns the records that `record` completes. */
  push(record: KeyRecord): KeyRecord[] {
    const isText = record.isDown && record.virtualKey === 0;
    if (!isText) return [...this.flush(), record];
    const text = String.fromCharCode(
      ...this.#held.map(({ unit }) => unit),
      record.unit,
    );
    if (BEGUN.test(text)) {
      this.#held.push(record);
      return [];
    }
    const whole = WHOLE.exec(text);
    const before = this.flush();
    if (whole) return [recordOf(whole[1])];
    // The record that broke one sequence off may begin the next.
    return before.length > 0 ? [...before, ...this.push(record)] : [record];
  }

  /** Returns the records held back. Call it when the queue is empty: a sequence comes all at once. */
  flush(): KeyRecord[] {
    return this.#held.splice(0);
  }
}
