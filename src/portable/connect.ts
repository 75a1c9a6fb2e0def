import { checkSize, type Size } from "../settings/size.ts";
import { checkInput } from "../sources/streams/input.ts";
import { checkOutput } from "../sources/streams/output.ts";
import { StreamTerminal } from "../sources/streams/terminal.ts";
import { checkObject, invalid } from "../util/check.ts";
import { pushedBackend } from "./pushed.ts";
import { Portable } from "./terminal.ts";
import type { PortableTerminal } from "./types.ts";

/** Options for {@linkcode connectTerminal}. */
export interface ConnectOptions {
  /**
   * What the terminal sends, as bytes or strings. It can be a `ReadableStream`, a Node stream or any
   * other async iterable. Its end is the terminal's hang-up.
   */
  input:
    | ReadableStream<Uint8Array | string>
    | AsyncIterable<Uint8Array | string>;
  /**
   * Where to write to the terminal: a `WritableStream`, or any object with a `write` method, such as
   * a Node stream. If that method returns a promise, the next write waits for it.
   */
  output: WritableStream<Uint8Array> | { write(bytes: Uint8Array): unknown };
  /**
   * The size of the terminal's window. Report later changes with `resize`.
   *
   * @default {{ rows: 24, columns: 80 }}
   */
  size?: Size;
  /** The terminal's type, as in the variable TERM. A few keys and queries depend on it. */
  term?: string;
}

/** Anyone may be at the far end of a stream, and must not be able to fill the memory. */
const LONGEST_PASSWORD = 1_048_576;

/**
 * Returns a terminal that is reached through a pair of streams, as over SSH or a WebSocket, or in a
 * unit test.
 *
 * The input is read only while a reader or a query waits, one chunk at a time. The far end must be
 * in raw mode already, as an SSH client with a pty is. Ctrl-C is then an ordinary key, and bytes
 * are written unchanged, so end your lines with `"\r\n"`. This function needs no permission.
 *
 * @param options The two streams, and what is known of the terminal.
 * @returns The terminal. Close it, or declare it with `using`, to let go of the streams.
 * @throws {TypeError} If an option is missing, is unknown or has the wrong type.
 * @throws {RangeError} If `options.size` has a value that is not allowed.
 * @throws {Error} With the code `EBUSY` if a stream is locked, or another terminal has the input.
 *
 * @example Read a key in a test
 * ```ts
 * import { connectTerminal, encodeKey } from "@ttykit/termios/portable";
 *
 * using terminal = connectTerminal({
 *   input: ReadableStream.from([encodeKey("ArrowUp")]),
 *   output: new WritableStream(),
 * });
 * console.log((await terminal.readKey())?.key); // ArrowUp
 * ```
 */
export function connectTerminal(options: ConnectOptions): PortableTerminal {
  checkObject("options", options, ["input", "output", "size", "term"]);
  const { size = { rows: 24, columns: 80 }, term } = options;
  if (term !== undefined && typeof term !== "string") {
    throw invalid(TypeError, "term", term, "a string");
  }
  const streams = {
    input: checkInput(options.input),
    output: checkOutput(options.output),
  };
  const terminal = new StreamTerminal(streams, checkSize(size), term);
  return new Portable({
    ...pushedBackend("stream", terminal, { longestPassword: LONGEST_PASSWORD }),
    resize: (size) => terminal.resize(size),
    close: () => terminal.close(),
  });
}
