// From 3.5, tmux takes a reply that it does not know for keys. With modifyOtherKeys on,
// it then encodes them: `ESC [` comes as the key Alt+[, and a closing BEL as Ctrl+g.

import { CSI, isString, Scanner, type Sequence } from "../ansi/scanner.ts";

const [BEL, ESC, BACKSLASH, G, U, TILDE] = [7, 0x1b, 0x5c, 0x67, 0x75, 0x7e];
/** Modifiers, as a key's parameter. */
const [ALT, CTRL] = [3, 5];
const LONGEST_KEY = "\x1b[27;5;103~".length;

/** The bytes that begin or end a reply, if `sequence` is a key made from such bytes. */
function originalOf(sequence: Sequence): number[] | undefined {
  const { kind, marks, final, count, numbers } = sequence;
  const isXterms = final === TILDE && count === 3 && numbers[0] === 27;
  if (kind !== CSI || marks || !isXterms && !(final === U && count === 2)) {
    return undefined;
  }
  const [code, modifiers] = [numbers[isXterms ? 2 : 0], numbers[1]];
  if (modifiers === CTRL && code === G) return [BEL];
  const followsEscape = code === CSI || code === BACKSLASH || isString(code);
  return modifiers === ALT && followsEscape ? [ESC, code] : undefined;
}

/**
 * Turns those keys back into bytes, in place. Gives the input so repaired, and its last
 * bytes apart if they may be the start of such a key.
 */
export function repairReplies(
  bytes: Uint8Array,
): [repaired: Uint8Array, undecided: Uint8Array] {
  const scanner = new Scanner("input");
  const { length } = bytes;
  let [i, size] = [0, 0];
  while (i < length) {
    if (bytes[i] === ESC && (i + 1 === length || bytes[i + 1] === CSI)) {
      scanner.abandon();
      const next = scanner.sequence(
        bytes,
        i,
        Math.min(length, i + LONGEST_KEY),
      );
      if (!scanner.isIdle && next - i < LONGEST_KEY) break;
      const original = scanner.isWhole && originalOf(scanner);
      if (original) {
        bytes.set(original, size);
        [i, size] = [next, size + original.length];
        continue;
      }
    }
    bytes[size++] = bytes[i++];
  }
  return [bytes.subarray(0, size), bytes.subarray(i)];
}
