// Writes a terminal's output to a stream, in order however slow that is.

import { invalid } from "../../util/check.ts";
import { codedError } from "../../util/coded_error.ts";

/** The part of a Node stream that is used. */
interface NodeWritable {
  readonly writable: boolean;
  write(bytes: Uint8Array, done: (error?: unknown) => void): unknown;
  on(event: "error", listener: (error: unknown) => void): unknown;
  off(event: "error", listener: (error: unknown) => void): unknown;
}

interface Writer {
  write(bytes: Uint8Array): unknown;
}

/** One kind of output. It takes each write at once, and keeps them in order itself. */
interface Sink {
  write(bytes: Uint8Array): Promise<void>;
  /** `last` resolves when the last write has settled, and tells whether it has succeeded. */
  close(last: Promise<boolean>): void;
}

function toWebStream(
  stream: WritableStream,
  fail: (error: unknown) => void,
): Sink {
  const writer = stream.getWriter();
  writer.closed.catch(fail);
  return {
    write: (bytes) => writer.write(bytes),
    // The writes that are queued go on.
    close: () => writer.releaseLock(),
  };
}

function toNodeStream(
  stream: NodeWritable,
  fail: (error: unknown) => void,
): Sink {
  stream.on("error", fail);
  return {
    write: (bytes) =>
      new Promise((resolve, reject) => {
        // Writing to it now would make it emit an error of our making.
        if (stream.writable === false) {
          throw codedError(
            "write to the terminal",
            "EPIPE",
            "its output has ended",
          );
        }
        stream.write(bytes, (error) => error ? reject(error) : resolve());
      }),
    // The error of a write is emitted afterwards, and would be fatal with no listener.
    close: (last) =>
      void last.then((hasSucceeded) =>
        hasSucceeded && stream.off("error", fail)
      ),
  };
}

/** Its `write` may return a promise, and like Deno's may take only some of the bytes. */
function toWriter(writer: Writer): Sink {
  let last: Promise<void> | undefined;
  const writeRest = (bytes: Uint8Array): Promise<void> | undefined => {
    const goOn = (count: unknown): Promise<void> | undefined =>
      typeof count === "number" && count > 0 && count < bytes.length
        ? writeRest(bytes.subarray(count))
        : undefined;
    const result = writer.write(bytes);
    const isLater = typeof Object(result).then === "function";
    return isLater ? Promise.resolve(result).then(goOn) : goOn(result);
  };
  return {
    async write(bytes): Promise<void> {
      const own = last ? last.then(() => writeRest(bytes)) : writeRest(bytes);
      if (!own) return;
      await (last = own);
      if (last === own) last = undefined;
    },
    close(): void {},
  };
}

export function checkOutput(output: unknown): object {
  const { getWriter, write, locked } = Object(output);
  if (typeof getWriter !== "function" && typeof write !== "function") {
    const expected = "a WritableStream or an object with a write method";
    throw invalid(TypeError, "output", output, expected);
  }
  if (locked !== true) return output as object;
  const reason = "another terminal or writer has its output";
  throw codedError("connect a terminal", "EBUSY", reason);
}

export class StreamOutput {
  /** The first error of the stream, if it has had one. */
  failure: { error: unknown } | undefined;
  readonly #sink: Sink;
  #last: Promise<void> = Promise.resolve();
  #onFailure: (() => void) | undefined;

  /** Call {@linkcode checkOutput} first. */
  constructor(output: object, onFailure: () => void) {
    this.#onFailure = onFailure;
    this.#sink = "getWriter" in output
      ? toWebStream(output as WritableStream, this.#fail)
      : "on" in output && "writable" in output
      ? toNodeStream(output as NodeWritable, this.#fail)
      : toWriter(output as Writer);
  }

  readonly #fail = (error: unknown): void => {
    this.failure ??= { error };
    this.#onFailure?.();
  };

  /** The result may be ignored: it is never an unhandled rejection. */
  write(bytes: Uint8Array): Promise<void> {
    this.#last = this.failure
      ? Promise.reject(this.failure.error)
      : this.#sink.write(bytes);
    this.#last.catch(this.#fail);
    return this.#last;
  }

  /** Lets go of the stream, and leaves it open. Resolves when the last write has settled. */
  async close(): Promise<void> {
    this.#onFailure = undefined;
    const last = this.#last.then(() => true, () => false);
    this.#sink.close(last);
    await last;
  }
}
