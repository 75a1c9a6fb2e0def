// A fuzzy picker. It reads lines from stdin and prints the one that you choose.
//
//   ls | deno run --allow-ffi examples/pick.ts | xargs echo

import {
  hasTerminal,
  matchesKey,
  rawMode,
  readEvents,
  suspend,
  windowSize,
} from "@ttykit/termios";
import { terminalColors } from "@ttykit/termios/query";
import process from "node:process";
import { text } from "node:stream/consumers";

/** Whether the letters of `wanted` occur in `line`, in order. */
function isMatch(line: string, wanted: string): boolean {
  const letters = [...wanted.toLowerCase()];
  for (const letter of line.toLowerCase()) {
    if (letter === letters[0]) letters.shift();
  }
  return letters.length === 0;
}

async function pick(lines: string[]): Promise<string | undefined> {
  using mode = rawMode({
    altScreen: true,
    hideCursor: true,
    // Long lines are cut off, not wrapped.
    sequences: { enter: "\x1b[?7l", leave: "\x1b[?7h" },
  });
  const { background } = await terminalColors();
  const isLight = background !== null && background.green > 127;
  const highlight = isLight ? "\x1b[1;34m" : "\x1b[1;33m";
  let wanted = "";
  let selected = 0;

  const draw = (): string[] => {
    const shown = lines.filter((line) => isMatch(line, wanted))
      .slice(0, (windowSize().rows || 24) - 1);
    selected = Math.max(0, Math.min(selected, shown.length - 1));
    const rows = shown.map((line, i) =>
      (i === selected ? `${highlight}> ` : "  ") + line.replace(/\p{Cc}/gu, "?")
    );
    mode.write(
      `\x1b[H\x1b[J${[`? ${wanted}`, ...rows].join("\x1b[0m\r\n")}\x1b[0m`,
    );
    return shown;
  };

  let shown = draw();
  const events = readEvents({
    paste: true,
    mouse: true,
    kitty: true,
    resize: true,
    resume: true,
  });
  for await (const event of events) {
    if (matchesKey(event, "Enter")) return shown[selected];
    if (matchesKey(event, "Escape", "ctrl+c")) return undefined;
    if (matchesKey(event, "ctrl+z")) suspend();
    else if (matchesKey(event, "ArrowDown", "ctrl+n")) selected++;
    else if (matchesKey(event, "ArrowUp", "ctrl+p")) selected--;
    else if (matchesKey(event, "Backspace")) wanted = wanted.replace(/.$/u, "");
    else if (event.type === "key") wanted += event.text;
    else if (event.type === "paste") {
      wanted += event.text.replace(/\p{Cc}/gu, "");
    } else if (event.type === "mouse" && event.action === "press") {
      if (shown[event.row - 2]) return shown[event.row - 2];
    }
    shown = draw();
  }
}

if (process.stdin.isTTY || !hasTerminal()) {
  console.error("Usage, from a terminal: ls | pick");
  process.exit(2);
}
const choice = await pick(
  (await text(process.stdin)).split("\n").filter(Boolean),
);
if (choice === undefined) process.exitCode = 1;
else console.log(choice);
