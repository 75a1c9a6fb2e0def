// @ts-nocheck: tests need no types
import { InputDecoder } from "@ttykit/termios/input";
import { bytesOf } from "./libc.ts";

/** An event in a few characters, such as "ctrl+ArrowUp". */
export function brief(event) {
  if (!event) return String(event);
  const held = ["ctrl", "alt", "shift", "meta"].filter((name) =>
    event[`${name}Key`]
  ).map((name) => `${name}+`).join("");
  switch (event.type) {
    case "key":
      return held + event.key +
        (event.action === "press" ? "" : ` ${event.action}`);
    case "mouse":
      return `${held}${event.button} ${event.action} ${event.column},${event.row}`;
    case "paste":
      return `paste ${event.text}`;
    case "focus":
      return `focus ${event.focused}`;
    default:
      return `unknown ${new TextDecoder().decode(event.bytes.subarray(1, 40))}`;
  }
}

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
