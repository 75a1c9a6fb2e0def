import { invalid } from "../check.ts";
import type { InputEvent } from "./events.ts";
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
export class InputDecoder {
  readonly #parser = new Parser();

  /** Gives the events that `bytes` complete, and keeps any unfinished one. */
  push(bytes: Uint8Array): InputEvent[] {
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
  flush(): InputEvent[] {
    this.#parser.seal();
    return this.#parser.all();
  }
}
