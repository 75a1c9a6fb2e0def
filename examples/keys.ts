// Shows each key, paste, click and change of focus.

import { rawMode, readEvents, suspend } from "@ttykit/termios";

using _mode = rawMode({ opost: true });
console.log("Press keys, paste or click. Ctrl-Z suspends; q or Ctrl-C quits.");

for await (
  const event of readEvents({
    paste: true,
    mouse: true,
    focus: true,
    kitty: true,
  })
) {
  if (event.type === "key") {
    const { key, ctrlKey, altKey, shiftKey, metaKey } = event;
    const held = [
      ctrlKey && "Ctrl",
      altKey && "Alt",
      shiftKey && "Shift",
      metaKey && "Meta",
    ];
    const name = [...held, key === " " ? "Space" : key].filter(Boolean).join(
      "+",
    );
    console.log(`key ${name}`);
    if (name === "q" || name === "Ctrl+c") break;
    if (name === "Ctrl+z") suspend();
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
