// A fuzzy picker for any terminal. pick.ts and pick_over_ssh.ts use it.

import { matchesKey, type PortableTerminal } from "@ttykit/termios/portable";

/** Whether the letters of `wanted` occur in `line`, in order. */
function isMatch(line: string, wanted: string): boolean {
  const letters = [...wanted.toLowerCase()];
  for (const letter of line.toLowerCase()) {
    if (letter === letters[0]) letters.shift();
  }
  return letters.length === 0;
}

/** Returns the line that the user chooses. `suspend` is called at Ctrl-Z. */
export async function pick(
  terminal: PortableTerminal,
  lines: string[],
  suspend?: () => void,
): Promise<string | undefined> {
  using mode = terminal.rawMode({
    altScreen: true,
    hideCursor: true,
    // Long lines are cut off, not wrapped.
    sequences: { enter: "\x1b[?7l", leave: "\x1b[?7h" },
  });
  const { background } = await terminal.terminalColors();
  const isLight = background !== null && background.green > 127;
  const highlight = isLight ? "\x1b[1;34m" : "\x1b[1;33m";
  let wanted = "";
  let selected = 0;

  const draw = (): string[] => {
    const shown = lines.filter((line) => isMatch(line, wanted))
      .slice(0, (terminal.windowSize().rows || 24) - 1);
    selected = Math.max(0, Math.min(selected, shown.length - 1));
    const rows = shown.map((line, i) =>
      (i === selected ? `${highlight}> ` : "  ") + line.replace(/\p{Cc}/gu, "?")
    );
    if (!mode.ownsTerminal) return shown;
    mode.write(
      `\x1b[H\x1b[J${[`? ${wanted}`, ...rows].join("\x1b[0m\r\n")}\x1b[0m`,
    );
    return shown;
  };

  let shown = draw();
  const events = terminal.readEvents({
    paste: true,
    mouse: true,
    kitty: true,
    resize: true,
    resume: true,
  });
  for await (const event of events) {
    if (matchesKey(event, "Enter")) return shown[selected];
    if (matchesKey(event, "Escape", "ctrl+c")) return undefined;
    if (matchesKey(event, "ctrl+z")) suspend?.();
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
