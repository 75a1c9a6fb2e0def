// A quick test for the commonest write: a line with colours that it turns off again. Following
// such a line in full would cost more than writing it.

import { CSI, Scanner, type Sequence } from "./scanner.ts";
import { bytesOf } from "./bytes.ts";
import { Pen } from "./pen.ts";

/** The final byte of a sequence that sets colours. Those below it only move or erase. */
const SGR = 0x6d;

class Check {
  readonly scanner = new Scanner("output");
  pen = new Pen();
  hasOtherSequence = false;

  on(sequence: Sequence): void {
    const { kind, marks, final } = sequence;
    if (kind !== CSI || marks !== "" || final > SGR) {
      this.hasOtherSequence = true;
    } else if (final === SGR) {
      this.pen.apply(sequence);
    }
  }
}

let check: Check | undefined;

/** Whether `data` only draws, ends between sequences, and leaves `pen` as it is. */
export function switchesNothing(data: string | Uint8Array, pen: Pen): boolean {
  check ??= new Check();
  check.scanner.abandon();
  check.pen = pen.copy();
  check.hasOtherSequence = false;
  check.scanner.scan(bytesOf(data), check);
  return !check.hasOtherSequence && check.scanner.isIdle &&
    check.pen.equals(pen);
}
