// @ts-nocheck: tests need no types
// A pty on which a test plays the terminal that is asked.

import { readEvents } from "@ttykit/termios";
import { openPty } from "@ttykit/termios/pty";
import { query } from "@ttykit/termios/query";
import { brief } from "./events.ts";
import { RAW } from "./reading.ts";
import { within } from "./session.ts";

export const [DONE, OF_KITTY, OF_TMUX] = ["62;22", "62;", "1;2"].map((text) =>
  `\x1b[?${text}c`
);
export const CLIPBOARD = "\x1b]52;c;?\x07";
export const BACKGROUND = "\x1b]11;rgb:1/2/3\x07";
export const DARK = "\x1b[?997;1n";
export const throughTmux = (text) =>
  `\x1bPtmux;${text.replaceAll("\x1b", "\x1b\x1b")}\x1b\\`;
export const clipboard = (size) => `\x1b]52;c;${"A".repeat(size)}\x1b\\`;
const texts = (replies) =>
  replies.map((bytes) => new TextDecoder().decode(bytes));

/** A pty, and a patient `ask` that gives the replies as text. */
export function terminal() {
  const pty = openPty(RAW);
  const options = { fd: pty.slave, timeout: 60_000 };
  return {
    pty,
    options,
    ask: (request, timeout = 60_000) =>
      within(query(request, { ...options, timeout })).then(texts),
    /** The events up to a full stop, which it types. */
    async eventsLeft(more = {}) {
      const typing = pty.write(".");
      const events = [];
      for await (const event of readEvents({ ...options, ...more })) {
        if (event.key === ".") break;
        events.push(
          event.type === "theme"
            ? `dark ${event.dark}`
            : brief(event).slice(0, 20),
        );
      }
      await typing;
      return events;
    },
    [Symbol.dispose]: () => pty.close(),
  };
}
