// @ts-nocheck: tests need no types
// A program on a pseudo-terminal, and a user in front of it.

import { assertEquals, assertRejects } from "@std/assert";
import { ptsname } from "@ttykit/termios/posix";
import { openPty, spawnPty } from "@ttykit/termios/pty";
import { writeFileSync } from "node:fs";
import { constants } from "node:os";
import process from "node:process";
import { isEmulated, os } from "./environment.ts";
import { snapshot, words } from "./judges.ts";
import { bytesOf, cueFile, libc } from "./libc.ts";
import { compile } from "./tools.ts";

export const DEADLINE = isEmulated
  ? 90_000
  : Number(process.env.TERMIOS_DEADLINE ?? 20_000);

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
  for (let pause = 2;; pause = Math.min(2 * pause, 32)) {
    const result = await condition();
    if (result) return result;
    if (Date.now() > deadline) {
      throw new Error(`Timed out waiting for ${what()}`);
    }
    await sleep(pause);
  }
}

/** Lets the program `pid` go on from its `cued()`. */
export const cue = (pid) => writeFileSync(cueFile(pid), "");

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
const USER_SETTINGS = { eol2: "^B", imaxbel: true, echok: false, iutf8: true };
let userSnapshot;

const signalName = (number) =>
  Object.keys(constants.signals).find((name) =>
    constants.signals[name] === number
  ) ?? `SIG${number}`;

// deno-lint-ignore no-control-regex -- what tests/c/leader.c writes
const FROM_LEADER = /\x1b_(pid|end) ([\d ]+)\x1b\\/g;

export class Session {
  #shown = "";
  #isLed;

  /**
   * With `led`, tests/c/leader.c starts the program, which is then no session leader.
   * With `led: "as a job"`, the program can be stopped, and is continued at once.
   */
  constructor(command, { led = os !== "linux", ...options } = {}) {
    const settings = { ...USER_SETTINGS, ...options.settings };
    if (options.settings || !userSnapshot) {
      using twin = openPty({ settings });
      this.before = snapshot(twin.path);
      if (!options.settings) userSnapshot = this.before;
    } else this.before = userSnapshot;
    const env = { NO_COLOR: "1", TERM: "xterm", ...options.env };
    this.#isLed = led;
    if (led === "as a job") env.LEADER_MAKES_JOB = "1";
    const [file, ...args] = led ? [compile("leader"), ...command] : command;
    this.child = spawnPty(file, { ...options, args, env, settings });
    this.path = ptsname(this.child.master);
  }

  /** The output as far as it has been waited for. */
  get output() {
    return this.#shown.replace(FROM_LEADER, "");
  }

  #fromLeader(kind) {
    return [...this.#shown.matchAll(FROM_LEADER)]
      .find((match) => match[1] === kind)?.[2].split(" ").map(Number);
  }

  /** Under a leader, it is known once some output has been waited for. */
  get pid() {
    return this.#isLed ? this.#fromLeader("pid")[0] : this.child.pid;
  }

  kill(signal, { mayBeGone = false, pid = this.pid } = {}) {
    const result = libc.kill(pid, constants.signals[signal] ?? signal);
    if (!mayBeGone) assertEquals(result, 0);
  }

  #context = (what) => () =>
    `${what}. The terminal shows ${JSON.stringify(this.output.slice(-2000))}`;

  type(keys) {
    return within(
      this.child.write(bytesOf(keys)),
      this.#context("the keys to be taken"),
    );
  }

  /** Waits for text or a pattern beyond the last match, and gives a pattern's match. */
  async expect(wanted) {
    const text = await this.child.expect(wanted, { timeout: DEADLINE });
    this.#shown += text;
    return wanted.exec?.(text);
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
    if (this.#isLed) {
      if (!this.#fromLeader("end")) {
        await this.expect(/_end [\d ]+.\\/);
      }
      const [code, signal, same] = this.#fromLeader("end");
      this.wasRestoredAtEnd = same === 1;
      return signal ? signalName(signal) : code;
    }
    const read = async () => {
      const decoder = new TextDecoder();
      for await (const bytes of this.child.readable) {
        this.#shown += decoder.decode(bytes, { stream: true });
      }
    };
    const [{ code, signal }] = await within(
      Promise.all([this.child.status, read()]),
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
    // Otherwise the output's end has shown that a watchdog has finished too.
    if (this.#isLed && how === "SIGKILL") {
      await until(() => this.isRestored);
      // The echo of this comes after all that the watchdog wrote.
      await this.type("%");
      await this.expect("%");
    }
    assertEquals(snapshot(this.path), this.before);
  }

  async [Symbol.asyncDispose]() {
    // A hang-up does not end every program, and a leader takes none with it.
    const isLeft = this.#isLed && this.#fromLeader("pid") &&
      !this.#fromLeader("end");
    if (isLeft) {
      for (const group of [this.pid, this.child.pid]) {
        libc.kill(-group, constants.signals.SIGKILL);
      }
    }
    await within(this.child.close(), this.#context("the child to close"));
  }
}

/** Keeps the thread busy, so that no timer and no callback runs. */
export function block(milliseconds) {
  for (const end = Date.now() + milliseconds; Date.now() < end;);
}

/** The `code` of the error that `promise` rejects with. */
export async function codeOf(promise) {
  return (await assertRejects(() => within(promise))).code;
}
