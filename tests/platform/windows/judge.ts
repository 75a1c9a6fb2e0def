// @ts-nocheck: tests need no types
// Starts programs on the console of ./console.ts, and judges how they leave it.

import { assertEquals } from "@std/assert";
import { fileURLToPath } from "node:url";
import {
  input,
  modes,
  output,
  press,
  resetScreen,
  screen,
  setModes,
  switchedOn,
  USER_MODES,
} from "./console.ts";
import { addressOf, count, create, k, ok, open, until } from "./kernel32.ts";

export * from "./console.ts";
export { setClipboard, strike } from "./conhost.ts";
export { minttyPipe, pipeOf } from "./kernel32.ts";

const env = (name) => Deno.env.get(`TERMIOS_WINDOWS_${name}`);
export const runtime = env("RUNTIME") ?? "deno";
const FOLDER = env("FOLDER") ??
  fileURLToPath(new URL("../../..", import.meta.url));
const COMMAND = runtime === "deno"
  ? [Deno.execPath(), "run", "--quiet", "--no-prompt", "--allow-ffi"]
  : [env("EXE") ?? runtime];

// The programs inherit this environment, and ./auto does nothing where CI is set.
Deno.env.delete("CI");

const US_CODE_PAGE = 437;
/** Flags for a new process. The second is what `windowsHide` asks for. */
export const [DETACHED, NO_WINDOW] = [8, 0x8000000];
export const CONTROL_C_EXIT = 0xc000013a;

export class Program {
  #process;
  #log = Deno.makeTempFileSync();
  #seen = 0;

  /** Runs a file of the project. Its stdout and stderr go to a file, unless `onConsole`. */
  constructor(file, args = [], options = {}) {
    const { stdin = input, onConsole, creation = 0 } = options;
    resetScreen();
    setModes(this.before = options.modes ?? USER_MODES);
    k.FlushConsoleInputBuffer(input);
    k.SetConsoleOutputCP(US_CODE_PAGE);
    press(options.typedAhead ?? [{ type: 0x10 }]);
    const log = open(this.#log);
    [this.#process] = create(
      [
        ...COMMAND,
        ...runtime === "deno" ? options.denoFlags ?? [] : [],
        ...runtime === "node" ? options.nodeFlags ?? [] : [],
        file,
        ...args,
      ],
      creation,
      [stdin, onConsole ? output : log, options.stderr ?? log],
      FOLDER,
    );
    k.CloseHandle(log);
    if (stdin !== input) k.CloseHandle(stdin);
  }

  get output() {
    return Deno.readTextFileSync(this.#log);
  }

  until(condition) {
    return until(
      condition,
      () => `${condition}\nOutput: ${this.output}\nScreen: ${screen()}`,
    );
  }

  /** Waits for `text` in the output, beyond the last one, and gives the rest of its line. */
  async says(text) {
    const [index, rest] = await this.until(() => {
      const index = this.output.indexOf(text, this.#seen);
      const rest = /^(.*)\n/.exec(this.output.slice(index + text.length));
      return index >= 0 && rest && [index, rest[1]];
    });
    this.#seen = index + text.length;
    return rest.trim();
  }

  /** The value that ./program.ts says after `label`. */
  async said(label) {
    return JSON.parse(await this.says(label));
  }

  /** Waits for its `times`th request for the device attributes. */
  asks(times) {
    return this.until(() => screen().split("\x1b[c").length > times);
  }

  /** Raises Ctrl-C (0) or Ctrl-Break (1) as a console does: on a new thread of the program. */
  interrupt(event) {
    const entry = addressOf("CtrlRoutine");
    const args = [this.#process, 0n, 0n, entry, BigInt(event), 0, 0n];
    k.CloseHandle(ok(k.CreateRemoteThread(...args), "CreateRemoteThread"));
  }

  terminate() {
    k.TerminateProcess(this.#process, 1);
  }

  async ended() {
    await this.until(() => k.WaitForSingleObject(this.#process, 0) === 0);
    k.GetExitCodeProcess(this.#process, count);
    return count[0] >>> 0;
  }

  /** Asserts the exit code, and that the console is then as it began. */
  async endsRestored(code = 0) {
    assertEquals(
      [await this.ended(), modes(), switchedOn()],
      [code, this.before, []],
      this.output,
    );
  }

  async [Symbol.asyncDispose]() {
    this.terminate();
    await this.ended();
    k.CloseHandle(this.#process);
    Deno.removeSync(this.#log);
  }
}

/** Runs a scenario of ./program.ts. */
export const start = (scenario, options) =>
  new Program(
    "tests/platform/windows/program.ts",
    scenario.split(" "),
    options,
  );
