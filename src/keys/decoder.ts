import { checkBoolean, checkObject, invalid } from "../util/check.ts";
import type { DetailedInputEvent, InputEvent, WithBytes } from "./events.ts";
import { Parser } from "./parser.ts";

/**
 * Decodes the bytes that a terminal sends into keys and other events.
 *
 * Use it for input that you already have, such as a recording. It does no I/O and has no timers. The
 * events are the same however the bytes are split into chunks. For a live connection, use
 * `connectTerminal` from `@ttykit/termios/portable`, which also knows how long to wait.
 *
 * @typeParam Detail The type of `options.detail`, from which the type of the keys follows.
 * @typeParam Bytes The type of `options.bytes`, from which the type of the events follows.
 *
 * @example Decode an arrow key and the Escape key
 * ```ts
 * import { InputDecoder } from "@ttykit/termios/input";
 *
 * const decoder = new InputDecoder();
 * console.log(decoder.push(new TextEncoder().encode("\x1b[A\x1b"))); // ArrowUp
 * console.log(decoder.flush()); // Escape
 * ```
 */
export class InputDecoder<
  Detail extends boolean = false,
  Bytes extends boolean = false,
> {
  readonly #parser = new Parser();

  /**
   * Creates a decoder.
   *
   * @param options With `detail: true`, LF is Ctrl+j instead of Enter, BS is Ctrl+h instead of
   * Backspace, and keys have the further fields of {@linkcode DetailedKeyEvent}. With
   * `bytes: true`, each event has the bytes that it was decoded from. Both are `false` by default.
   * @throws {TypeError} If an option is unknown, or is not a boolean.
   *
   * @example Decode LF as Ctrl+j
   * ```ts
   * import { InputDecoder, matchesKey } from "@ttykit/termios/input";
   *
   * const decoder = new InputDecoder({ detail: true });
   * const [event] = decoder.push(Uint8Array.of(0x0a));
   * console.log(matchesKey(event, "ctrl+j")); // true
   * ```
   */
  constructor(options: { detail?: Detail; bytes?: Bytes } = {}) {
    checkObject("options", options, ["detail", "bytes"]);
    this.#parser.detail = checkBoolean("detail", options.detail ?? false);
    this.#parser.keepsBytes = checkBoolean("bytes", options.bytes ?? false);
  }

  /**
   * What the decoder has kept, and so what {@linkcode InputDecoder.flush} would cut short.
   *
   * - `"nothing"`: no bytes.
   * - `"escape"`: bytes that may be whole keys as they are, such as a lone ESC. Flush these after a
   *   short silence, such as 50 ms.
   * - `"sequence"`: a part of a character or a control sequence. The rest will come, so wait long.
   * - `"paste"`: the start of a paste. Its end will come too.
   */
  get pending(): "nothing" | "escape" | "sequence" | "paste" {
    return this.#parser.pending;
  }

  /**
   * Decodes the next chunk of input.
   *
   * If the chunk ends in the middle of a character, a sequence or a paste, the decoder keeps that
   * part for the next call. Bytes that are not valid UTF-8 become the character U+FFFD.
   *
   * @param bytes The next bytes from the terminal.
   * @returns The events that these bytes complete, in order. The array may be empty.
   * @throws {TypeError} If `bytes` is not a `Uint8Array`.
   *
   * @example Decode a key that arrives in two chunks
   * ```ts
   * import { InputDecoder } from "@ttykit/termios/input";
   *
   * const decoder = new InputDecoder();
   * const encoder = new TextEncoder();
   * console.log(decoder.push(encoder.encode("\x1b["))); // []
   * console.log(decoder.push(encoder.encode("A"))); // ArrowUp
   * ```
   */
  push(
    bytes: Uint8Array,
  ): WithBytes<Detail extends true ? DetailedInputEvent : InputEvent, Bytes>[] {
    if (!(bytes instanceof Uint8Array)) {
      throw invalid(TypeError, "bytes", bytes, "a Uint8Array");
    }
    this.#parser.add(bytes);
    return this.#parser.all() as never[];
  }

  /**
   * Decodes the bytes that the decoder has kept, on the assumption that nothing follows them.
   *
   * A lone ESC becomes the Escape key, and an unfinished paste is returned as it is. Call this
   * method when the input has paused or ended. You can go on using the decoder afterwards. This
   * method never throws.
   *
   * @returns The remaining events. The array is empty if no bytes were kept.
   *
   * @example Take a lone ESC as the Escape key
   * ```ts
   * import { InputDecoder } from "@ttykit/termios/input";
   *
   * const decoder = new InputDecoder();
   * console.log(decoder.push(Uint8Array.of(0x1b))); // [], as a sequence may follow
   * console.log(decoder.flush()); // Escape
   * ```
   */
  flush(): WithBytes<
    Detail extends true ? DetailedInputEvent : InputEvent,
    Bytes
  >[] {
    this.#parser.seal();
    return this.#parser.all() as never[];
  }
}
