import {
  close,
  closingOnError,
  setNonblocking,
} from "../../ffi/libc/descriptors.ts";
import { assertPosix, checked, failure } from "../../ffi/libc/errors.ts";
import { getAttributes } from "../../ffi/libc/termios_calls.ts";
import { getWindowSize } from "../../ffi/libc/tty.ts";
import { platform } from "../../ffi/os/platform.ts";
import type { Exit } from "../../ffi/libc/processes.ts";
import {
  checkBoolean,
  checkChoice,
  checkData,
  checkListener,
  checkMilliseconds,
  checkObject,
  checkSignal,
  show,
} from "../util/check.ts";
import { type Channel, channelWith } from "../channel/channel.ts";
import { ChildTerminal } from "./child.ts";
import { adopt, isRunning, type Parent } from "./children.ts";
import { resolveCommand, type SpawnPtyOptions } from "./command.ts";
import { checkEmulator } from "./emulator.ts";
import { Group } from "./group.ts";
import { interact } from "./interact.ts";
import { openPair } from "./open.ts";
import { Pipes } from "./pipes.ts";
import type { PtyProcess, PtyStatus } from "./types.ts";
import { start } from "./start.ts";

function statusOf({ code, signal }: Exit): PtyStatus {
  if (signal === 0) return { success: code === 0, code, signal: null };
  const name = Object.keys(platform.signals).find((name) =>
    platform.signals[name] === signal
  );
  return { success: false, code: 128 + signal, signal: name ?? `SIG${signal}` };
}

const OPTION_NAMES = [
  "args",
  "argv0",
  "cwd",
  "env",
  "clearEnv",
  "settings",
  "size",
  "answerQueries",
  "onOutput",
  "emulator",
  "stdin",
  "stdout",
  "signal",
  "killAfter",
];
const KILL_AFTER_MILLISECONDS = 1000;

/** Checks the options that `resolveCommand` and `openPair` do not. */
function checkOptions(
  options: SpawnPtyOptions,
): { input?: Uint8Array; killAfter: number } {
  checkObject("options", options, OPTION_NAMES);
  const { answerQueries = false, onOutput, emulator, stdin, stdout } = options;
  const { killAfter = KILL_AFTER_MILLISECONDS } = options;
  checkBoolean("answerQueries", answerQueries);
  if (onOutput !== undefined) checkListener(onOutput, "onOutput");
  if (emulator !== undefined) checkEmulator(emulator);
  if (stdout !== undefined) checkChoice("stdout", stdout, ["piped"], '"piped"');
  checkSignal(options.signal)?.throwIfAborted();
  return {
    // The caller may change its bytes while they are being sent.
    input: stdin === undefined
      ? stdin
      : new Uint8Array(checkData("stdin", stdin)),
    killAfter: checkMilliseconds("killAfter", killAfter),
  };
}

/**
 * Starts a program on a new pseudo-terminal, with its stdout on a pipe. Everything else is as in
 * the other overload.
 *
 * @param command The program's path, or a name to search for in the child's `PATH`.
 * @param options The options, with `stdout: "piped"`.
 * @returns The running child. The result of its `wait` also has `stdout`.
 * @throws {unknown} What the other overload throws.
 *
 * @example Test `list | program > choice`
 * ```ts
 * import { spawnPty } from "@ttykit/termios/pty";
 *
 * await using child = spawnPty("sort", { stdin: "b\na\n", stdout: "piped" });
 * console.log((await child.wait()).stdout); // "a\nb\n"
 * ```
 */
export function spawnPty(
  command: string,
  options: SpawnPtyOptions & { stdout: "piped" },
): PtyProcess<{ stdout: string }>;
/**
 * Starts a program on a new pseudo-terminal. It serves the same purpose as C's `forkpty`.
 *
 * The child starts in this state:
 *
 * - It leads a new session, whose controlling terminal is the pseudo-terminal.
 * - Its standard input, output and error are that terminal, unless the options `stdin` and `stdout`
 *   ask for pipes. It inherits no other descriptor.
 * - Its signals have their default handling.
 * - The terminal's `iutf8` setting is enabled, unless `options.settings` disables it.
 *
 * On Deno, the function does not need `--allow-run`, because `--allow-ffi` already grants full
 * access to the system.
 *
 * @param command The program's path, or a name to search for in the child's `PATH`.
 * @param options The arguments, the environment and the terminal's initial state.
 * @returns The running child. Close it, or declare it with `await using`, even if it exits by
 * itself.
 * @throws {TermiosError} If the child cannot be started. The usual codes are:
 * - `ENOENT`: the command or `cwd` does not exist.
 * - `EACCES`: the command is not executable, or `cwd` may not be entered.
 * - `EINVAL`: the driver refuses one of the settings.
 * - `ENOTSUP`: the system is FreeBSD or Windows, or cannot pass `argv0` on.
 * @throws {TypeError} If `command` is empty, an option or a setting is unknown or has the wrong
 * type, or a string contains a NUL character.
 * @throws {RangeError} If a setting or the size is out of range.
 * @throws {unknown} The reason of `options.signal`, if that signal has aborted already.
 *
 * @example Capture what a program prints on a terminal
 * ```ts
 * import { spawnPty } from "@ttykit/termios/pty";
 *
 * await using child = spawnPty("ls", { args: ["-l"] });
 * console.log((await child.wait()).output);
 * ```
 */
export function spawnPty(
  command: string,
  options?: SpawnPtyOptions,
): PtyProcess;
export function spawnPty(
  command: string,
  options: SpawnPtyOptions = {},
): PtyProcess {
  const { input, killAfter } = checkOptions(options);
  const { emulator, signal, stdout } = options;
  const action = `spawn ${show(command)}`;
  assertPosix(action, "posix_spawn");
  const resolved = resolveCommand(command, options, action);
  const { size = emulator && { rows: emulator.rows, columns: emulator.cols } } =
    options;
  const { master, slave, path } = openPair({ ...options, size }, {
    iutf8: true,
  });
  const pipes = new Pipes();

  let onExit!: (exit: Exit | "lost") => void;
  const status = new Promise<PtyStatus>((resolve, reject) => {
    onExit = (exit) => {
      // Held until now, so that the output does not end while the child runs.
      close(slave);
      group.noteLeaderGone();
      terminal.noteExit();
      pipes.stop();
      if (exit !== "lost") return resolve(statusOf(exit));
      reject(
        failure(`wait for ${show(command)}`, {
          syscall: "waitpid",
          code: "ECHILD",
          reason: "other code reaped it",
        }),
      );
    };
  });
  const ended = status.then(() => {}, () => {});
  const parent: Parent = {
    onExit,
    onBlocked: () => duplex.incoming.readAtOnce(),
  };
  const { pid, ...atFirst } = closingOnError([slave, master], () => {
    try {
      setNonblocking(master);
      if (input) pipes.open("stdin", action);
      if (stdout) pipes.open("stdout", action);
      const redirected = { ...resolved, redirections: pipes.forChild };
      return {
        attributes: getAttributes(slave, action),
        size: getWindowSize(slave),
        pid: adopt(() => start(redirected, path, action), parent),
      };
    } catch (error) {
      pipes.closeAll();
      throw error;
    }
  });
  pipes.start(input);
  const group = new Group(pid);
  const terminal = new ChildTerminal({
    ...atFirst,
    master,
    slave,
    name: `the terminal of ${show(command)}`,
    checkExit: () => void isRunning(pid, parent),
  }, options);
  const { duplex } = terminal;

  let closing: Promise<void> | undefined;
  const hangUpAndReap = async (): Promise<void> => {
    signal?.removeEventListener("abort", dispose);
    await terminal.close();
    close(master);
    await group.end(ended, killAfter);
    await pipes.stop();
  };
  const dispose = (): Promise<void> => closing ??= hangUpAndReap();
  signal?.addEventListener("abort", dispose);

  return channelWith<Omit<PtyProcess, keyof Channel>>(duplex, {
    pid,
    master,
    path,
    status,
    waitNoEcho: (options = {}) =>
      terminal.waitNoEcho(
        `wait for ${show(command)} to turn echo off`,
        options,
      ),
    press: (...shortcuts) => terminal.press(shortcuts),
    paste: (text, options = {}) => terminal.paste(text, options),
    click: (click, options = {}) => terminal.click(click, options),
    screen: async (options = {}) => await terminal.screen.read(options),
    expectScreen: async (pattern, options = {}) =>
      await terminal.screen.expect(pattern, options),
    leftBehind: () => new Promise((resolve) => resolve(terminal.leftBehind())),
    async wait(options = {}) {
      const output = await terminal.readToExit(
        `wait for ${show(command)}`,
        options,
      );
      const result = { ...await status, output };
      return stdout ? { ...result, stdout: await pipes.output() } : result;
    },
    async interact(options = {}) {
      await interact({ terminal, hangUp: dispose }, options);
      return await status;
    },
    resize: (size) => terminal.resize(size),
    kill(signal = "SIGTERM"): void {
      const name = checkChoice(
        "signal",
        signal,
        Object.keys(platform.signals),
        'a name such as "SIGTERM"',
      );
      if (!isRunning(pid, parent)) return;
      checked(
        `signal ${show(command)}`,
        "kill",
        undefined,
        (c) => c.kill(pid, platform.signals[name]!),
      );
    },
    close: dispose,
    [Symbol.asyncDispose]: dispose,
  });
}
