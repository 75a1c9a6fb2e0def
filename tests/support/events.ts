// @ts-nocheck: tests need no types
import { InputDecoder } from "@ttykit/termios/input";
import { bytesOf } from "./libc.ts";

export { brief } from "./brief.ts";

/** All the events in `input`, when it arrives `size` bytes at a time. */
export function decode(input, size = Infinity, options = {}) {
  const bytes = input instanceof Uint8Array ? input : bytesOf(input);
  const decoder = new InputDecoder(options);
  const events = [];
  for (let i = 0; i < bytes.length; i += size) {
    for (const event of decoder.push(bytes.subarray(i, i + size))) {
      events.push(event);
    }
  }
  return [...events, ...decoder.flush()];
}
