// Picks from a list with the arrow keys.

import { cbreakMode, matchesKey, onResume, readKeys } from "@ttykit/termios";

async function choose(items: string[]): Promise<string | undefined> {
  let selected = 0;
  const draw = (prefix = ""): void => {
    console.log(
      prefix +
        items.map((item, i) => `${i === selected ? ">" : " "} ${item}`).join(
          "\n",
        ),
    );
  };
  using _mode = cbreakMode({ hideCursor: true });
  using _resume = onResume(draw);
  draw();
  for await (const key of readKeys()) {
    if (matchesKey(key, "Enter")) return items[selected];
    if (matchesKey(key, "Escape", "q")) break;
    if (matchesKey(key, "ArrowDown", "j")) {
      selected = (selected + 1) % items.length;
    }
    if (matchesKey(key, "ArrowUp", "k")) {
      selected = (selected + items.length - 1) % items.length;
    }
    draw(`\x1b[${items.length}A`);
  }
}

console.log(`Chosen: ${await choose(["Deno", "Node", "Bun"]) ?? "nothing"}`);
