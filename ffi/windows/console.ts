// The Windows console, through kernel32: its modes, its queue of keys and its screen.

import { INVALID_HANDLE, kernel32, wide } from "./kernel32.ts";
import { type KeyRecord, KeyTranslator, RETURN, textOf } from "./keys.ts";
import { WIN32_INPUT_OFF, Win32InputDecoder } from "./win32_input.ts";
import { now } from "../runtime/mod.ts";

/** The bits of the input mode that the library changes. */
export const [PROCESSED, LINE, ECHO, VT_INPUT] = [1, 2, 4, 0x200];
const OUR_INPUT = PROCESSED | LINE | ECHO | VT_INPUT;
/** The one bit of the output mode that it changes: DISABLE_NEWLINE_AUTO_RETURN. */
export const BARE_LINEFEED = 8;
/** The output bits that control sequences need. libuv trusts that they stay on. */
const SEQUENCES = 5;

/** The library's bits of the two modes, and the rest. */
export interface Modes {
  input: number;
  output: number;
  /** The input mode's other bits, which the runtimes' raw modes overwrite. */
  others: number;
  /** Whether keys such as Shift+Enter are told apart. The library keeps this, not the console. */
  hasExtendedKeys: boolean;
}

export function modeOf(handle: bigint): number | undefined {
  const mode = new Int32Array(1);
  return kernel32().GetConsoleMode(handle, new Uint8Array(mode.buffer))
    ? mode[0]
    : undefined;
}

/** Replaces the bits under `mask`. Writing the others back as read keeps QuickEdit. */
function changeMode(handle: bigint, mask: number, bits: number): boolean {
  const mode = modeOf(handle);
  if (mode === undefined) return false;
  const wanted = mode & ~mask | bits;
  return wanted === mode || kernel32().SetConsoleMode(handle, wanted) !== 0;
}

const RECORD_SIZE = 20;
/** The offsets in an `INPUT_RECORD` of a key. */
const FIELD = {
  type: 0,
  isDown: 4,
  repeat: 8,
  virtualKey: 10,
  scanCode: 12,
  unit: 14,
  state: 16,
};
const KEY_EVENT = 1;
const MOST_RECORDS = 256;
/** Older consoles refuse a large write. */
const MOST_UNITS = 8192;
/** How long a thread of the runtime is given to begin a read that it has been asked for. */
const READ_START_MILLISECONDS = 100;

export class Console {
  readonly input: bigint;
  readonly output: bigint;
  readonly #translator = new KeyTranslator();
  readonly #win32Input = new Win32InputDecoder();
  #hasExtendedKeys = false;
  readonly #records = new Uint8Array(MOST_RECORDS * RECORD_SIZE);
  readonly #count = new Int32Array(1);
  readonly #countBytes = new Uint8Array(this.#count.buffer);
  /** The rest of the text of the records that were taken last. */
  #unread: Uint8Array = new Uint8Array(0);

  /** The process's console, wherever the standard handles lead, if it has one. */
  static open(): Console | undefined {
    const [READ_WRITE, SHARED, EXISTING] = [0xc0000000 | 0, 3, 3];
    const [input, output] = ["CONIN$", "CONOUT$"].map((name) =>
      kernel32()
        .CreateFileW(wide(name), READ_WRITE, SHARED, 0n, EXISTING, 0, 0n)
    );
    const opened = [input, output].filter((one) => one !== INVALID_HANDLE);
    if (opened.length === 2) return new Console(input, output);
    opened.forEach((handle) => kernel32().CloseHandle(handle));
    return undefined;
  }

  private constructor(input: bigint, output: bigint) {
    this.input = input;
    this.output = output;
  }

  /** Like the other methods, it gives `undefined` if the console has gone. */
  getModes(): Modes | undefined {
    const [input, output] = [modeOf(this.input), modeOf(this.output)];
    if (input === undefined || output === undefined) return undefined;
    return {
      input: input & OUR_INPUT,
      output: output & BARE_LINEFEED,
      others: input & ~OUR_INPUT,
      hasExtendedKeys: this.#hasExtendedKeys,
    };
  }

  /** Sets what the console takes. One from before Windows 10 knows no VT bit. */
  setModes({ input, output, hasExtendedKeys }: Modes): boolean {
    this.#hasExtendedKeys = hasExtendedKeys;
    changeMode(this.output, BARE_LINEFEED, output);
    return changeMode(this.input, OUR_INPUT, input) ||
      changeMode(this.input, OUR_INPUT, input & ~VT_INPUT);
  }

  /** The words of a `CONSOLE_SCREEN_BUFFER_INFO`. */
  #screenInfo(): Int16Array | undefined {
    const info = new Int16Array(11);
    const bytes = new Uint8Array(info.buffer);
    const isThere = kernel32().GetConsoleScreenBufferInfo(this.output, bytes);
    return isThere ? info : undefined;
  }

  size(): { rows: number; columns: number } | undefined {
    const info = this.#screenInfo();
    if (!info) return undefined;
    const [left, top, right, bottom] = info.subarray(5);
    return { rows: bottom - top + 1, columns: right - left + 1 };
  }

  write(text: string): boolean {
    changeMode(this.output, 0, SEQUENCES);
    const [first, ...others] = text.split(WIN32_INPUT_OFF);
    return this.#writeAll(first) &&
      others.every((part) => this.#endWin32Input() && this.#writeAll(part));
  }

  #endWin32Input(): boolean {
    const vtInput = (modeOf(this.input) ?? 0) & VT_INPUT;
    changeMode(this.input, VT_INPUT, 0);
    const isWritten = this.#writeAll(WIN32_INPUT_OFF);
    changeMode(this.input, VT_INPUT, vtInput);
    return isWritten;
  }

  #writeAll(text: string): boolean {
    while (text !== "") {
      let size = Math.min(text.length, MOST_UNITS);
      if (size > 1 && text.charCodeAt(size - 1) >> 10 === 0x36) size--;
      const units = wide(text.slice(0, size));
      const { WriteConsoleW } = kernel32();
      if (!WriteConsoleW(this.output, units, size, this.#countBytes, 0n)) {
        return false;
      }
      text = text.slice(this.#count[0] || size);
    }
    return true;
  }

  /** The first records in the queue. One that is not a key's is `undefined`. */
  #transfer(
    how: "PeekConsoleInputW" | "ReadConsoleInputW",
    most: number,
  ): (KeyRecord | undefined)[] | undefined {
    if (most === 0) return [];
    if (!kernel32()[how](this.input, this.#records, most, this.#countBytes)) {
      return undefined;
    }
    const view = new DataView(this.#records.buffer);
    return Array.from({ length: this.#count[0] }, (_, i) => {
      const word = (at: number): number =>
        view.getUint16(i * RECORD_SIZE + at, true);
      return word(FIELD.type) !== KEY_EVENT ? undefined : {
        isDown: word(FIELD.isDown) !== 0,
        repeat: word(FIELD.repeat),
        virtualKey: word(FIELD.virtualKey),
        scanCode: word(FIELD.scanCode),
        unit: word(FIELD.unit),
        state: word(FIELD.state),
      };
    });
  }

  /**
   * Drops the records at the front that give no text, since any record ends a wait.
   * Gives how many of the others it has seen.
   */
  #skipToText(): number | undefined {
    for (;;) {
      const records = this.#transfer("PeekConsoleInputW", MOST_RECORDS);
      if (!records?.length) return records?.length;
      const first = records.findIndex((one) => one && textOf(one) !== "");
      this.#transfer("ReadConsoleInputW", first < 0 ? records.length : first);
      if (first >= 0) return records.length - first;
    }
  }

  /** Whether a key is waiting. It stays in the queue. */
  hasInput(): boolean | undefined {
    if (this.#unread.length > 0) return true;
    const count = this.#skipToText();
    return count === undefined ? count : count > 0;
  }

  #decoded(records: KeyRecord[]): KeyRecord[] {
    if (!this.#hasExtendedKeys) {
      return [...this.#win32Input.flush(), ...records];
    }
    return records.flatMap((record) => this.#win32Input.push(record));
  }

  /** Reads without waiting. For one byte it takes no more than one key. */
  read(buffer: Uint8Array): number | undefined {
    while (this.#unread.length === 0) {
      const waiting = this.#skipToText();
      if (waiting === undefined) return undefined;
      const most = Math.min(waiting, buffer.length);
      const records = this.#transfer("ReadConsoleInputW", most);
      if (!records) return undefined;
      const keys = records.flatMap((one) => one ?? []);
      this.#unread = this.#translator.translate(
        waiting === 0 ? this.#win32Input.flush() : this.#decoded(keys),
        this.#hasExtendedKeys,
      );
      if (waiting === 0) break;
    }
    const bytes = this.#unread.subarray(0, buffer.length);
    buffer.set(bytes);
    this.#unread = this.#unread.subarray(bytes.length);
    return bytes.length;
  }

  #type(units: string): void {
    const view = new DataView(this.#records.buffer);
    this.#records.fill(0);
    [...units].forEach((unit, i) => {
      const setWord = (at: number, value: number): void =>
        view.setUint16(i * RECORD_SIZE + at, value, true);
      setWord(FIELD.type, KEY_EVENT);
      setWord(FIELD.isDown, 1);
      setWord(FIELD.repeat, 1);
      setWord(FIELD.virtualKey, unit === "\r" ? RETURN : 0);
      setWord(FIELD.unit, unit.charCodeAt(0));
    });
    kernel32()
      .WriteConsoleInputW(
        this.input,
        this.#records,
        units.length,
        this.#countBytes,
      );
  }

  /** Puts the cursor back where `before` has it, and erases the mark that may be shown there. */
  #undoEcho(before: Int16Array): void {
    const [, height, column, row] = before;
    // The echo of Enter has moved the cursor down, or on the last row has moved the text up.
    const hasScrolled = row === height - 1;
    const position = column | (hasScrolled ? row - 1 : row) << 16;
    kernel32().SetConsoleCursorPosition(this.output, position);
    this.#writeAll(" ");
    kernel32().SetConsoleCursorPosition(this.output, position);
  }

  /**
   * Ends a read that another thread has waiting, by typing `mark` and Enter. It returns whether a
   * read took them. The console serves a waiting read before the typing call returns. But the other
   * thread may not have begun its read yet, and if that read were missed, it would take a key.
   */
  endWaitingRead(mark: string): boolean {
    // A waiting read would have taken any key that is in the queue.
    const before = this.#screenInfo();
    if (this.#skipToText() !== 0 || !before) return false;
    const mode = modeOf(this.input) ?? 0;
    // With VT input on, the console might queue them as something longer.
    changeMode(this.input, VT_INPUT, 0);
    this.#type(`${mark}\r`);
    changeMode(this.input, VT_INPUT, mode & VT_INPUT);

    const isNext = (unit: string): boolean =>
      this.#transfer("PeekConsoleInputW", 1)?.[0]?.unit === unit.charCodeAt(0);
    const deadline = now() + READ_START_MILLISECONDS;
    while (isNext(mark) && now() < deadline) kernel32().Sleep(1);
    const isTaken = !isNext(mark);
    for (const unit of [mark, "\r"]) {
      if (isNext(unit)) this.#transfer("ReadConsoleInputW", 1);
    }
    if (isTaken && mode & ECHO) this.#undoEcho(before);
    return isTaken;
  }

  flushInput(): void {
    this.#win32Input.flush();
    this.#unread = new Uint8Array(0);
    kernel32().FlushConsoleInputBuffer(this.input);
  }
}
