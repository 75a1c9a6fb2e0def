// Shows each key, paste, click and change of focus.

import {
  formatKey,
  matchesKey,
  rawMode,
  readEvents,
  suspend,
} from "@ttykit/termios";

using _mode = rawMode({ opost: true });
console.log("Press keys, paste or click. Ctrl-Z suspends; q or Ctrl-C quits.");

const wanted = { paste: true, mouse: true, focus: true, kitty: true };
for await (const event of readEvents({ ...wanted, detail: true })) {
  if (event.type === "key") {
    console.log(`key ${formatKey(event)}`);
    if (matchesKey(event, "q", "ctrl+c")) break;
    if (matchesKey(event, "ctrl+z")) suspend();
  } else if (event.type === "paste") {
    console.log(`paste ${JSON.stringify(event.text)}`);
  } else if (event.type === "mouse") {
    console.log(
      `mouse ${event.action} ${event.button} at ${event.column},${event.row}`,
    );
  } else if (event.type === "focus") {
    console.log(event.focused ? "focus gained" : "focus lost");
  } else {
    console.log(
      `unknown ${JSON.stringify(new TextDecoder().decode(event.bytes))}`,
    );
  }
}
