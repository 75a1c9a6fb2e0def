// The thin object that gives the readers, modes and queries of one terminal.

import type { WindowSize } from "../../ffi/libc/tty.ts";
import { SCREEN_OPTION_NAMES } from "../ansi/screen_options.ts";
import type { InputStream } from "../keys/events.ts";
import {
  type TerminalCapabilities,
  terminalCapabilitiesOn,
} from "../reader/capabilities.ts";
import type { Given } from "../reader/options.ts";
import { readPasswordFrom } from "../reader/password.ts";
import { type GivenToQuery, queryOn } from "../reader/query.ts";
import {
  type CursorPosition,
  cursorPositionOn,
  kittyFlagsOn,
  type TerminalColors,
  terminalColorsOn,
} from "../reader/questions.ts";
import { readKeyFrom } from "../reader/single_key.ts";
import type { ReaderScope, Source } from "../reader/source.ts";
import {
  readBytesFrom,
  readEventsFrom,
  readKeysFrom,
} from "../reader/streams.ts";
import { checkSize, type Size } from "../settings/size.ts";
import { checkData, checkListener, checkObject } from "../util/check.ts";
import { codedError } from "../util/coded_error.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import type { Backend, Written } from "./backend.ts";
import type { PortableMode, PortableModeOptions } from "./mode_types.ts";
import type { PortableTerminal, TerminalKind } from "./types.ts";

/** Gives a write's failure to a caller who waits for it, and to nobody otherwise. */
function settled(write: () => Written): Promise<void> {
  const result = new Promise<void>((resolve) => resolve(write()));
  result.catch(() => {});
  return result;
}

/** The caller may use its buffer again before a slow output has taken it. */
function copyOf(data: unknown): Uint8Array {
  const bytes = checkData("data", data);
  return bytes === data ? new Uint8Array(bytes) : bytes;
}

export class Portable implements PortableTerminal {
  readonly kind: TerminalKind;
  readonly #backend: Backend;
  readonly #scope: ReaderScope = { isClosed: false, readers: new Set() };
  readonly #source: Source;
  /** The modes and listeners that are on, oldest first. */
  readonly #handles = new Set<Handle>();
  #closed: Promise<void> | undefined;

  constructor(backend: Backend) {
    this.kind = backend.kind;
    this.#backend = backend;
    this.#source = backend.sourceFor(this.#scope);
  }

  #checkOpen(action: string): void {
    if (!this.#scope.isClosed) return;
    throw codedError(action, "EBADF", "the terminal has been closed");
  }

  #sourceTo(action: string): Source {
    this.#checkOpen(action);
    return this.#source;
  }

  /** Returns a handle that the terminal closes along with itself. */
  #own(undo: () => void): Handle {
    const handle = handleFor(() => {
      this.#handles.delete(handle);
      undo();
    });
    this.#handles.add(handle);
    return handle;
  }

  // The types of the events follow from the options, as `PortableTerminal` declares.
  async readKey(options: Given = {}): Promise<never> {
    return await readKeyFrom(this.#sourceTo("read a key"), options) as never;
  }

  readKeys(options: Given = {}): never {
    return readKeysFrom(this.#sourceTo("read keys"), options) as never;
  }

  readEvents(options: Given = {}): never {
    return readEventsFrom(this.#sourceTo("read events"), options) as never;
  }

  readBytes(options: Given = {}): InputStream<Uint8Array> {
    return readBytesFrom(this.#sourceTo("read bytes"), options);
  }

  async readPassword(
    prompt = "Password: ",
    options: Given = {},
  ): Promise<string | null> {
    const source = this.#sourceTo("read a password");
    return await readPasswordFrom(source, prompt, options);
  }

  get #sourceToAsk(): Source {
    return this.#sourceTo("query the terminal");
  }

  async query(
    request: string,
    options?: GivenToQuery,
  ): Promise<Uint8Array[] | null> {
    return await queryOn(this.#sourceToAsk, request, options);
  }

  async cursorPosition(options?: GivenToQuery): Promise<CursorPosition | null> {
    return await cursorPositionOn(this.#sourceToAsk, options);
  }

  async terminalColors(options?: GivenToQuery): Promise<TerminalColors> {
    return await terminalColorsOn(this.#sourceToAsk, options);
  }

  async kittyFlags(options?: GivenToQuery): Promise<number | null> {
    return await kittyFlagsOn(this.#sourceToAsk, options);
  }

  async terminalCapabilities(
    options?: GivenToQuery,
  ): Promise<TerminalCapabilities | null> {
    return await terminalCapabilitiesOn(this.#sourceToAsk, options);
  }

  #enter(kind: "raw" | "cbreak", options: PortableModeOptions): PortableMode {
    this.#checkOpen(`enter ${kind} mode`);
    checkObject("options", options, [...SCREEN_OPTION_NAMES, "guard"]);
    const mode = this.#backend.enter(kind, options);
    const handle = this.#own(() => mode.restore());
    return {
      get ownsTerminal(): boolean {
        return mode.ownsTerminal;
      },
      write: (data) => {
        const bytes = copyOf(data);
        if (this.#handles.has(handle)) return settled(() => mode.write(bytes));
        throw codedError(
          "write to the terminal",
          "EBADF",
          "the mode has ended",
        );
      },
      pause: () => this.#own(mode.pause().close),
      restore: handle.close,
      [Symbol.dispose]: handle.close,
    };
  }

  rawMode(options: PortableModeOptions = {}): PortableMode {
    return this.#enter("raw", options);
  }

  cbreakMode(options: PortableModeOptions = {}): PortableMode {
    return this.#enter("cbreak", options);
  }

  write(data: string | Uint8Array): Promise<void> {
    const bytes = copyOf(data);
    this.#checkOpen("write to the terminal");
    return settled(() => this.#backend.write(bytes));
  }

  windowSize(): WindowSize {
    this.#checkOpen("get the window size");
    return this.#backend.windowSize();
  }

  onResize(listener: (size: WindowSize) => void): Handle {
    checkListener(listener);
    this.#checkOpen("listen for resizing");
    return this.#own(this.#backend.onResize(listener));
  }

  resize(size: Size): void {
    const checked = checkSize(size);
    if (this.#backend.resize) return this.#backend.resize(checked);
    const reason = "only the size of a stream's terminal is set by its owner";
    throw codedError("resize the terminal", "ENOTSUP", reason);
  }

  /** One failure does not skip the other steps. The first is thrown at the end. */
  close(): Promise<void> {
    if (this.#closed) return this.#closed;
    this.#scope.isClosed = true;
    const errors: unknown[] = [];
    // A mode ends before its pause, which would otherwise put it back for a moment.
    for (const one of [...this.#scope.readers, ...this.#handles]) {
      try {
        one.close();
      } catch (error) {
        errors.push(error);
      }
    }
    this.#closed = this.#backend.close?.() ?? Promise.resolve();
    if (errors.length > 0) throw errors[0];
    return this.#closed;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
