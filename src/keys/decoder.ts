import { checkBoolean, checkObject, invalid } from "../util/check.ts";
import type { DetailedInputEvent, InputEvent } from "./events.ts";
import { Parser } from "./parser.ts";

/**
 * Turns a terminal's bytes into events, the same however the bytes are cut. It
 * does no I/O and has no timers.
 *
 * @example
 * ```ts
 * import { InputDecoder } from "@ttykit/termios/input";
 *
 * const decoder = new InputDecoder();
 * decoder.push(new TextEncoder().encode("\x1b[A\x1b")); // ArrowUp
 * decoder.flush(); // Escape
 * ```
 */
export class InputDecoder<Detail extends boolean = false> {
  readonly #parser = new Parser();

  /** With `detail`, LF is Ctrl+j, BS is Ctrl+h, and keys have further fields. */
  constructor(options: { detail?: Detail } = {}) {
    checkObject("options", options, ["detail"]);
    this.#parser.detail = checkBoolean("detail", options.detail ?? false);
  }

  /** Gives the events that `bytes` complete, and keeps any unfinished one. */
  push(
    bytes: Uint8Array,
  ): (Detail extends true ? DetailedInputEvent : InputEvent)[] {
    if (!(bytes instanceof Uint8Array)) {
      throw invalid(TypeError, "bytes", bytes, "a Uint8Array");
    }
    this.#parser.add(bytes);
    return this.#parser.all();
  }

  /**
   * Gives what was kept, taken as finished: a lone ESC becomes Escape. Call it
   * when input has paused or ended.
   */
  flush(): (Detail extends true ? DetailedInputEvent : InputEvent)[] {
    this.#parser.seal();
    return this.#parser.all();
  }
}
