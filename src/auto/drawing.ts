// A stop leaves the alternate screen blank, and a program such as one on Ink draws nothing
// until its frame changes. So its last output there is kept, to be drawn again.

import { CSI, ESCAPE, piecesOf, type Sequence } from "../keys/scanner.ts";
import { ALTERNATE } from "./screen_state.ts";

/** The newest write is kept whatever its size, and the older ones up to this much. */
const MOST_KEPT = 256 * 1024;
const [BEL, ESC] = ["\x07", 0x1b];
const CLEAR = "\x1b[0m\x1b[H\x1b[2J";

/** Whether it only moves, colours, erases or scrolls. A question must not be asked twice. */
function draws({ kind, marks, final }: Sequence): boolean {
  const name = marks + String.fromCharCode(final);
  return kind === CSI
    ? /^[@-MPSTXZ`abdefmrsu]$/.test(name)
    : kind === ESCAPE && /^([78DEM]|[()].)$/.test(name);
}

export interface Write {
  data: string | Uint8Array;
  /** 2 for stderr, and otherwise 1. */
  fd: number;
}

export class Drawing {
  #writes: Write[] = [];
  #size = 0;

  get writes(): readonly Write[] {
    return this.#writes;
  }

  add(data: string | Uint8Array, fd = 1): void {
    // A Buffer's own `slice` would not copy.
    const copy = typeof data === "string" ? data : new Uint8Array(data);
    this.#writes.push({ data: copy, fd });
    this.#size += data.length;
    if (this.#size < 2 * MOST_KEPT) return;
    let dropped = 0;
    while (this.#size > MOST_KEPT && dropped < this.#writes.length - 1) {
      this.#size -= this.#writes[dropped++].data.length;
    }
    this.#writes.splice(0, dropped);
  }

  clear(): void {
    if (this.#size > 0) [this.#writes, this.#size] = [[], 0];
  }

  /** The text that draws it all again on a screen in any state. */
  toString(): string {
    const stream = new TextDecoder();
    const written = this.#writes
      .map(({ data }) =>
        typeof data === "string" ? data : stream.decode(data, { stream: true })
      );
    const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
    let text = "";
    for (
      const [bytes, sequence] of piecesOf(encoder.encode(written.join("")))
    ) {
      // What came before the alternate screen was entered is on the main one.
      if (sequence && isEntry(sequence)) text = "";
      if (sequence ? draws(sequence) : bytes[0] !== ESC) {
        text += decoder
          .decode(bytes);
      }
    }
    return CLEAR + text.replaceAll(BEL, "");
  }
}

/** Whether it turns the alternate screen on. */
export function isEntry({ marks, final, numbers, count }: Sequence): boolean {
  return marks + String.fromCharCode(final) === "?h" &&
    numbers.slice(0, count).some((mode) => ALTERNATE.includes(mode));
}
