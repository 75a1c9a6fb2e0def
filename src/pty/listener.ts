// The little that a pty's terminal does beyond carrying bytes: it notes what the program's output
// switches on, and may answer its questions.

import { includesByte } from "../../ffi/libc/search.ts";
import { ScreenState } from "../ansi/screen_state.ts";
import { SearchBuffer } from "../channel/search_buffer.ts";
import type { KeyboardModes } from "../keys/encoder.ts";
import { CSI, OSC, piecesOf, Scanner, type Sequence } from "../ansi/scanner.ts";

const [BEL, ESC] = [0x07, 0x1b];
const APPLICATION_CURSOR = 1;
const [WHITE, BLACK] = ["rgb:ffff/ffff/ffff", "rgb:0000/0000/0000"];

/** By a question's marks, first number and final byte. */
const ANSWERS: Partial<Record<string, string>> = {
  "0c": "\x1b[?62;22c",
  ">0c": "\x1b[>1;10;0c",
  "5n": "\x1b[0n",
  "6n": "\x1b[1;1R",
};

/** The foreground, the background and the cursor. */
const COLOURS: Partial<Record<number, string>> = {
  10: WHITE,
  11: BLACK,
  12: WHITE,
};

/** `10;?;?` asks for colour 10 and the one after it. */
function colourAnswers({ marks, final }: Sequence): string {
  const [first, ...parts] = marks.split(";");
  const end = final === BEL ? "\x07" : "\x1b\\";
  return parts.map((part, i) => {
    const number = Number(first) + i;
    const colour = part === "?" && COLOURS[Number(first)] && COLOURS[number];
    return colour ? `\x1b]${number};${colour}${end}` : "";
  }).join("");
}

function answerTo(sequence: Sequence): string {
  const { kind, marks, numbers, count, final } = sequence;
  if (kind === OSC) return colourAnswers(sequence);
  const name = marks + numbers[0] + String.fromCharCode(final);
  return kind === CSI && count === 1 && ANSWERS[name] || "";
}

export class OutputListener implements KeyboardModes {
  readonly state: ScreenState;
  readonly #scanner = new Scanner("output");
  #answers = "";

  /** `rows` returns the height of the window. */
  constructor(rows: () => number) {
    this.state = new ScreenState(rows);
  }

  get hasApplicationCursor(): boolean {
    return this.state.newestOf([APPLICATION_CURSOR]) !== undefined;
  }

  get modifiesOtherKeys(): boolean {
    return this.state.otherKeys === 2;
  }

  /** Takes the next chunk of the child's output, and gives the answers to it. */
  hear(chunk: Uint8Array): string {
    this.#answers = "";
    if (!this.#scanner.isIdle || includesByte(chunk, ESC)) {
      this.#scanner.scan(chunk, this);
    }
    return this.#answers;
  }

  on(sequence: Sequence): void {
    this.state.on(sequence);
    const { kind, final } = sequence;
    // Frames are made of the others, so those get no further than they must.
    const mayBeQuestion = kind !== CSI || final === 0x63 || final === 0x6e;
    if (mayBeQuestion) this.#answers += answerTo(sequence);
  }
}

/** `output` without the questions that a listener answers. */
export function withoutQuestions(output: Uint8Array): Uint8Array {
  const rest = new SearchBuffer(Infinity);
  for (const [bytes, sequence] of piecesOf(output)) {
    if (!sequence || !answerTo(sequence)) rest.add(bytes);
  }
  return rest.bytes;
}
