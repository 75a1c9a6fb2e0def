// Machine code is shipped as text, with five digits in base 85 for each 32-bit word. Deno's own
// decoders would have to be loaded first, or allocate enough to start a garbage collection.

export const BASE = 85;
export const DIGITS = 5;
/** The code of the character that stands for the digit 0. */
export const ZERO = 0x28;

export function wordsIn(text: string): Uint32Array {
  const words = new Int32Array(text.length / DIGITS);
  for (let index = 0, at = 0; index < words.length; index++) {
    let word = 0;
    for (const end = at + DIGITS; at < end; at++) {
      word = Math.imul(word, BASE) + text.charCodeAt(at) - ZERO | 0;
    }
    words[index] = word;
  }
  return new Uint32Array(words.buffer);
}
