// @ts-nocheck: tests need no types
// A real interactive shell, with jobs from tests/programs/jobs.ts.

import { assertEquals } from "@std/assert";
import { constants } from "node:os";
import { program, runtime, trustedProgram } from "./environment.ts";
import { masked, snapshot } from "./judges.ts";
import { libc } from "./libc.ts";
import { stateOf } from "./processes.ts";
import { cue, quote, Session, until } from "./session.ts";

export const { SIGKILL, SIGSTOP, SIGTSTP } = constants.signals;
export const SHELLS = {
  bash: ["bash", "--norc", "--noprofile", "-i"],
  dash: ["dash", "-i"],
};

// Node and Bun reset their standard streams as they exit, even from the background.
export const DETACH = runtime !== "deno" ? "</dev/null >/dev/null 2>&1" : "";

export class Shell extends Session {
  pids = [];

  static async open(name) {
    const shell = new Shell(SHELLS[name], {
      // A shell is its own leader, and stays.
      led: false,
      env: {
        TERM: "dumb",
        PS1: "prompt> ",
        HISTFILE: "/dev/null",
        ENV: "",
        INPUTRC: "/dev/null",
      },
    });
    await shell.expect("prompt> ");
    shell.atPrompt = snapshot(shell.path);
    return shell;
  }

  async start(args, { before = "", after = DETACH } = {}) {
    await this.type(
      `${before} ${quote(trustedProgram("jobs", ...args))} ${after}\n`,
    );
    return await this.ready();
  }

  /** Starts a job that waits for its cue, and gives that once the prompt is back. */
  async startInBackground(scenario) {
    const job = quote(program("jobs", scenario));
    await this.type(`${job} ${DETACH} & echo "job $!"\n`);
    const pid = Number((await this.expect(/job (\d+)\r[^]*prompt> /))[1]);
    this.pids.push(pid);
    cue(pid);
    return pid;
  }

  async ready() {
    this.pids.push(Number((await this.expect(/ready (\d+)\r/))[1]));
    return this.pids.at(-1);
  }

  async stopped(pid) {
    await this.expect("prompt> ");
    await until(() => stateOf(pid) === "T");
    assertEquals(snapshot(this.path), this.atPrompt);
  }

  /** Waits until the shell knows that its job has stopped. Until then `fg` would not continue it. */
  async noticesStop() {
    await until(async () => {
      await this.type('jobs; echo "list""ed"\n');
      return (await this.expect(/^[^]*listed[^]*prompt> /))[0].includes(
        "Stopped",
      );
    });
  }

  async key(key) {
    await this.type(key);
    await this.expect(`key ${key}`);
  }

  /** Asserts that the next command gets the user's settings, and the last one's status. */
  async sane(status = 0) {
    await this.expect("prompt> ");
    await this.type('echo "[$? $(stty -g)]"\n');
    const [, shown, settings] = await this.expect(/\[(\d+) ([\w:=]+)\]/);
    assertEquals([Number(shown), masked(settings)], [status, this.before]);
  }

  async [Symbol.asyncDispose]() {
    for (const pid of this.pids) {
      if (["T", "R"].includes(stateOf(pid))) libc.kill(pid, SIGKILL);
    }
    await super[Symbol.asyncDispose]();
  }
}
