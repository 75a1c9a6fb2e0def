// A program on a pseudo-terminal, and a user in front of it.

import { assertEquals } from "@std/assert";
import { ptsname } from "@ttykit/termios/posix";
import { openPty, spawnPty } from "@ttykit/termios/pty";
import { isEmulated } from "./environment.ts";
import { snapshot, words } from "./judges.ts";
import { bytesOf } from "./libc.ts";

const DEADLINE = isEmulated ? 90_000 : 20_000;

export const sleep = (milliseconds) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function within(promise, what = () => "a promise") {
  let timer;
  const late = new Promise((_, reject) => {
    timer = setTimeout(
      () => reject(new Error(`Timed out waiting for ${what()}`)),
      DEADLINE,
    );
  });
  try {
    return await Promise.race([promise, late]);
  } finally {
    clearTimeout(timer);
  }
}

export async function until(condition, what = () => String(condition)) {
  const deadline = Date.now() + DEADLINE;
  for (;;) {
    const result = condition();
    if (result) return result;
    if (Date.now() > deadline) {
      throw new Error(`Timed out waiting for ${what()}`);
    }
    await sleep(5);
  }
}

export function quote(command) {
  return command.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
}

/** `command` as "$@" in a shell script. */
export const inShell = (
  script,
  command,
) => ["sh", "-c", `ulimit -c 0; ${script}`, "sh", ...command];

/** For inShell. Node and Bun reset their standard streams at exit, which would hide a fault. */
export const DETACHED = 'exec "$@" </dev/null >/dev/null 2>&1';

// Unlike any default, so that only a real restore brings it back.
const USER_SETTINGS = { eol2: "^B", imaxbel: true, echok: false };
let userSnapshot;

export class Session {
  output = "";
  #seen = 0;
  #writer;
  #reading;

  constructor([command, ...args], options = {}) {
    const settings = { ...USER_SETTINGS, ...options.settings };
    if (options.settings || !userSnapshot) {
      using twin = openPty({ settings });
      this.before = snapshot(twin.path);
      if (!options.settings) userSnapshot = this.before;
    } else this.before = userSnapshot;
    const env = { NO_COLOR: "1", TERM: "xterm", ...options.env };
    this.child = spawnPty(command, { ...options, args, env, settings });
    this.path = ptsname(this.child.master);
    this.#writer = this.child.writable.getWriter();
    this.#reading = this.#read();
  }

  async #read() {
    const decoder = new TextDecoder();
    for await (const bytes of this.child.readable) {
      this.output += decoder.decode(bytes, { stream: true });
    }
  }

  #context = (what) => () =>
    `${what}. The terminal shows ${JSON.stringify(this.output.slice(-2000))}`;

  type(keys) {
    return within(
      this.#writer.write(bytesOf(keys)),
      this.#context("the keys to be taken"),
    );
  }

  /** Waits for text or a pattern beyond the last match, and gives the match. */
  async expect(wanted) {
    const pattern = typeof wanted === "string"
      ? new RegExp(
        wanted.replace(/[^\w ]/g, (c) =>
          c < "\x80"
            ? `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`
            : c),
      )
      : wanted;
    const match = await until(
      () => pattern.exec(this.output.slice(this.#seen)),
      this.#context(wanted),
    );
    this.#seen += match.index + match[0].length;
    return match;
  }

  /** Waits until `stty -a` shows `word`. */
  async shows(word) {
    await until(
      () => words(this.path).has(word),
      this.#context(`stty to show ${word}`),
    );
  }

  /** Waits for the end of the program and its output: its code, or its signal. */
  async ended() {
    const [{ code, signal }] = await within(
      Promise.all([this.child.status, this.#reading]),
      this.#context("the end"),
    );
    return signal ?? code;
  }

  get isRestored() {
    return snapshot(this.path) === this.before;
  }

  /** Asserts how the program ends, and that the terminal is then as it began. */
  async endsRestored(how = 0) {
    assertEquals(await this.ended(), how, this.output.slice(-2000));
    assertEquals(snapshot(this.path), this.before);
  }

  async [Symbol.asyncDispose]() {
    await within(
      Promise.all([this.child.close(), this.#reading]),
      this.#context("the child to close"),
    );
  }
}
