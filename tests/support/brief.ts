// @ts-nocheck: tests need no types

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
