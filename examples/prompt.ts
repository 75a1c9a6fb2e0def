// A prompt that a library could offer. It needs no permission, and works on any terminal.
// ask_name.ts uses it, and prompt_test.ts tests it.

import { matchesKey, type PortableTerminal } from "@ttykit/termios/portable";

/** Returns the line that the user types, or `null` at Escape or a hang-up. */
export async function prompt(
  terminal: PortableTerminal,
  question: string,
): Promise<string | null> {
  // The mode comes first, so that a key is not shown twice.
  using mode = terminal.cbreakMode();
  let line = "";
  const draw = () => mode.write(`\r${question} ${line}\x1b[K`);

  draw();
  for await (
    const event of terminal.readEvents({ paste: true, resume: true })
  ) {
    // On a stream, Ctrl-C is a key.
    if (matchesKey(event, "Escape", "ctrl+c")) break;
    if (matchesKey(event, "Enter")) {
      mode.write("\r\n");
      return line;
    }
    if (matchesKey(event, "Backspace")) line = line.replace(/.$/u, "");
    else if ("text" in event) line += event.text.replace(/\p{Cc}/gu, " ");
    draw();
  }
  mode.write("\r\n");
  return null;
}
