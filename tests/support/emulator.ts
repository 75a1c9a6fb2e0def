// @ts-nocheck: tests need no types
// A program in front of a real terminal emulator, with a shell that outlasts it.

import { assertEquals } from "@std/assert";
import { ptsname } from "@ttykit/termios/posix";
import { openPty, spawnPty } from "@ttykit/termios/pty";
import xterm from "@xterm/headless";
import { snapshot } from "./judges.ts";
import { watchState } from "./screen_state.ts";
import { sleep, until, within } from "./session.ts";

export const AT_PROMPT = {
  screen: "normal",
  cursor: true,
  wraps: true,
  mouse: "none",
};

export const newEmulator = (size = {}) =>
  new xterm.Terminal({ rows: 24, cols: 80, ...size, allowProposedApi: true });

export class Emulator {
  /** How often the alternate screen has been entered. */
  entries = 0;
  /** All that it has been sent. */
  sent = "";
  #screen = newEmulator();
  #showsCursor = true;
  #delay;
  #reading;
  #inFlight = new Set();

  /** Bytes take `delay` milliseconds each way. `run` is a script with "$@" in it. */
  constructor(
    command,
    { run = '"$@" </dev/null >/dev/null', delay = 0, env } = {},
  ) {
    const script =
      `ulimit -c 0; trap : INT; echo before; ${run}; echo "status $?"; read -r line; echo "shell read [$line]" | cat -v; read -r line`;
    this.child = spawnPty("sh", {
      args: ["-c", script, "sh", ...command],
      env: { NO_COLOR: "1", ...env },
    });
    this.path = ptsname(this.child.master);
    // The program may have changed its own terminal by now.
    using twin = openPty({ settings: { iutf8: true } });
    this.before = snapshot(twin.path);
    this.#delay = delay;
    this.everything = watchState(this.#screen);
    this.atFirst = this.everything();
    const { parser } = this.#screen;
    for (const final of "hl") {
      parser.registerCsiHandler({ prefix: "?", final }, ([mode]) => {
        if (mode === 25) this.#showsCursor = final === "h";
        const isOnMain = this.#screen.buffer.active.type === "normal";
        if (mode === 1049 && final === "h" && isOnMain) this.entries++;
        return false;
      });
    }
    this.#screen.onData((reply) => this.type(reply));
    this.#reading = this.#read();
  }

  /** Timers of one length fire in order, so the link reorders nothing. */
  #overLink(action) {
    const arrival = sleep(this.#delay).then(action);
    this.#inFlight.add(arrival);
    return arrival.finally(() => this.#inFlight.delete(arrival));
  }

  async #read() {
    for await (const bytes of this.child.readable) {
      this.sent += new TextDecoder().decode(bytes);
      this.#overLink(() =>
        new Promise((parsed) => this.#screen.write(bytes, parsed))
      );
    }
  }

  type(keys) {
    return this.#overLink(() => this.isClosed || this.child.write(keys));
  }

  /** Moves the mouse for as long as it is reported. */
  async wiggle() {
    for (let i = 0; i < 2000 && this.state.mouse !== "none"; i++) {
      this.type("\x1b[<35;10;5M");
      await sleep(10);
    }
  }

  resize(rows) {
    this.#screen.resize(80, rows);
    this.child.resize({ rows, columns: 80 });
  }

  get text() {
    const { active } = this.#screen.buffer;
    const lines = Array.from(
      { length: active.length },
      (_, i) => active.getLine(i),
    );
    return lines.map((line) => line.translateToString(true)).join("\n")
      .trimEnd();
  }

  get state() {
    const { buffer, modes } = this.#screen;
    return {
      screen: buffer.active.type,
      cursor: this.#showsCursor,
      wraps: modes.wraparoundMode,
      mouse: modes.mouseTrackingMode,
    };
  }

  shows(pattern) {
    return until(
      () => pattern.exec(this.text),
      () => `${pattern} in:\n${this.text}`,
    );
  }

  /** Asserts that the shell has everything back, and reads only what is typed now. */
  async isBack(typedAhead = "") {
    const [, status] = await this.shows(/status (\d+)/);
    await until(
      () => snapshot(this.path) === this.before,
      () => "the user's settings",
    );
    await this.type("typed\r");
    assertEquals(
      (await this.shows(/shell read \[(.*)\]/))[1],
      `${typedAhead}typed`,
      this.text,
    );
    const { active } = this.#screen.buffer;
    const lastLine = active.getLine(this.text.split("\n").length - 1);
    assertEquals([this.state, lastLine.getCell(0).isAttributeDefault()], [
      AT_PROMPT,
      true,
    ]);
    assertEquals([this.everything(), this.everything.faults], [
      this.atFirst,
      [],
    ]);
    return Number(status);
  }

  async [Symbol.asyncDispose]() {
    this.isClosed = true;
    await within(Promise.all([this.child.close(), this.#reading]));
    while (this.#inFlight.size > 0) await within(Promise.all(this.#inFlight));
    this.#screen.dispose();
  }
}
