import { ignoreHangup } from "../../ffi/libc/errors.ts";
import type { Duplex } from "../channel/duplex.ts";

/** A program that asks and never reads gets no more answers once these many are stuck. */
const MOST_UNSENT = 65_536;

/** Returns a function that types a terminal's answers on `duplex`. Nobody waits for them. */
export function answererFor(duplex: Duplex): (text: string) => void {
  let unsentCount = 0;
  return async (text) => {
    if (!text || unsentCount > MOST_UNSENT || duplex.isClosed) return;
    unsentCount += text.length;
    try {
      await duplex.write(new TextEncoder().encode(text));
    } catch (error) {
      ignoreHangup(error);
    } finally {
      unsentCount -= text.length;
    }
  };
}
