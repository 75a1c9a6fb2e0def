// Encodes a write for scanning. Most writes are short, and for those a call of TextEncoder and a
// new typed array would each cost more than the scan.

const SHORT_WRITE = 256;
/** A longer text gets a buffer of its own. */
export const LARGE_WRITE = 4096;
const LAST_ASCII = 0x7f;

/** One reused array for each length. */
const shortArrays: Uint8Array[] = [];
let encoder: TextEncoder | undefined;
let buffer: Uint8Array | undefined;

function encode(text: string): Uint8Array {
  encoder ??= new TextEncoder();
  if (text.length > LARGE_WRITE) return encoder.encode(text);
  // One UTF-16 unit takes at most three bytes.
  buffer ??= new Uint8Array(3 * LARGE_WRITE);
  return buffer.subarray(0, encoder.encodeInto(text, buffer).written);
}

/** Returns `data` as bytes, which are valid until the next call. */
export function bytesOf(data: string | Uint8Array): Uint8Array {
  if (typeof data !== "string") return data;
  const { length } = data;
  if (length > SHORT_WRITE) return encode(data);
  const bytes = shortArrays[length] ??= new Uint8Array(length);
  for (let i = 0; i < length; i++) {
    const code = data.charCodeAt(i);
    if (code > LAST_ASCII) return encode(data);
    bytes[i] = code;
  }
  return bytes;
}
