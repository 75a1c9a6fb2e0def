// A chat-style prompt. Enter sends, Shift+Enter or Ctrl+j starts a new line, Escape
// cancels an answer, and Ctrl+c quits.

import { matchesKey, rawMode, readEvents, suspend } from "@ttykit/termios";

async function chat(): Promise<void> {
  using mode = rawMode({ altScreen: true });
  const said: string[] = [];
  let draft = "";
  let answering: ReturnType<typeof setInterval> | undefined;

  const draw = (): void => {
    const lines = [...said, `> ${draft.replaceAll("\n", "\n  ")}`].join("\n");
    mode.write(`\x1b[H\x1b[J${lines.replaceAll("\n", "\r\n")}`);
  };
  const endAnswer = (note: string): void => {
    clearInterval(answering);
    answering = undefined;
    said[said.length - 1] += note;
  };
  const send = (): void => {
    const answer = `You wrote ${JSON.stringify(draft)}.${
      " And so on.".repeat(50)
    }`;
    const words = answer.split(/(?= )/);
    said.push(`you: ${draft}`, "bot: ");
    draft = "";
    answering = setInterval(() => {
      said[said.length - 1] += words.shift();
      if (words.length === 0) endAnswer("");
      draw();
    }, 100);
  };

  draw();
  const events = readEvents({
    extendedKeys: true,
    // Without this, a plain terminal's Ctrl+j would be Enter.
    detail: true,
    paste: true,
    resize: true,
    resume: true,
  });
  for await (const event of events) {
    if (matchesKey(event, "ctrl+c")) break;
    if (matchesKey(event, "ctrl+z")) suspend();
    else if (matchesKey(event, "Escape") && answering) {
      endAnswer(" [cancelled]");
    } else if (matchesKey(event, "shift+Enter", "ctrl+j")) draft += "\n";
    else if (matchesKey(event, "Enter") && draft && !answering) send();
    else if (matchesKey(event, "Backspace")) draft = draft.replace(/.$/su, "");
    else if (event.type === "key") draft += event.text;
    else if (event.type === "paste") {
      draft += event.text.replace(/\r\n?/g, "\n").replace(
        /(?!\n)\p{Cc}/gu,
        " ",
      );
    }
    draw();
  }
  clearInterval(answering);
}

await chat();
