// The web stream for writing. Each chunk takes its place among the writes as soon as it is given to
// the stream, and not only when the stream passes it on. So a later `drain` waits for it.

import { checkBufferSource } from "../util/check.ts";
import type { Place, WriteQueue } from "./write_queue.ts";

/** Text, which is sent as UTF-8, or bytes in any form. */
export type Sendable = string | ArrayBuffer | ArrayBufferView;

type Send = (
  bytes: Uint8Array,
  place: Place,
  signal: AbortSignal | undefined,
) => Promise<void>;

export class Writable {
  readonly stream: WritableStream<Sendable>;
  #controller: WritableStreamDefaultController | undefined;
  /** The places of the chunks that the stream holds, oldest first. */
  #places: Place[] = [];
  /** Whether the stream will pass on no further chunk. */
  isOver = false;

  constructor(queue: WriteQueue, send: Send) {
    const end = (): void => this.#end();
    this.stream = new WritableStream({
      start: (controller) => void (this.#controller = controller),
      write: async (chunk, controller) => {
        const place = this.#places.shift() ?? queue.join();
        const { signal } = controller as { signal?: AbortSignal };
        try {
          await send(checkBufferSource("chunk", chunk), place, signal);
        } catch (error) {
          place.leave();
          end();
          throw error;
        }
      },
      close: end,
      abort: end,
    }, {
      // A stream calls this at once for each chunk, even for one that it then refuses.
      size: () => {
        if (!this.isOver) this.#places.push(queue.join());
        return 1;
      },
    });
  }

  #end(): void {
    this.isOver = true;
    for (const place of this.#places.splice(0)) place.leave();
  }

  fail(error: Error): void {
    this.#controller?.error(error);
    this.#end();
  }
}
