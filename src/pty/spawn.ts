import {
  close,
  closingOnError,
  setNonblocking,
} from "../../ffi/libc/descriptors.ts";
import { assertPosix, checked, failure } from "../../ffi/libc/errors.ts";
import { platform } from "../../ffi/os/platform.ts";
import type { Exit } from "../../ffi/libc/processes.ts";
import {
  checkBoolean,
  checkChoice,
  checkObject,
  invalid,
  show,
} from "../util/check.ts";
import { type Channel, channelWith } from "../channel/channel.ts";
import type { Size } from "../settings/size.ts";
import { ChildTerminal } from "./child.ts";
import { adopt, isRunning, type Parent } from "./children.ts";
import { resolveCommand, type SpawnPtyOptions } from "./command.ts";
import { Group } from "./group.ts";
import { interact } from "./interact.ts";
import { openPair, resize } from "./open.ts";
import type { PtyProcess, PtyStatus } from "./types.ts";
import { start } from "./start.ts";

function statusOf({ code, signal }: Exit): PtyStatus {
  if (signal === 0) return { success: code === 0, code, signal: null };
  const name = Object.keys(platform.signals).find((name) =>
    platform.signals[name] === signal
  );
  return { success: false, code: 128 + signal, signal: name ?? `SIG${signal}` };
}

/**
 * Starts a program on a new pseudo-terminal. It serves the same purpose as C's `forkpty`.
 *
 * The child starts in this state:
 *
 * - It leads a new session, whose controlling terminal is the pseudo-terminal.
 * - Its standard input, output and error are that terminal. It inherits no other descriptor.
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
 * - `ENOTSUP`: the system is FreeBSD or Windows.
 * @throws {TypeError} If `command` is empty, an option or a setting is unknown or has the wrong
 * type, or a string contains a NUL character.
 * @throws {RangeError} If a setting or the size is out of range.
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
  options: SpawnPtyOptions = {},
): PtyProcess {
  checkObject("options", options, [
    "args",
    "cwd",
    "env",
    "clearEnv",
    "settings",
    "size",
    "answerQueries",
    "onOutput",
  ]);
  const { answerQueries = false, onOutput } = options;
  checkBoolean("answerQueries", answerQueries);
  if (onOutput !== undefined && typeof onOutput !== "function") {
    throw invalid(TypeError, "onOutput", onOutput, "a function");
  }
  const action = `spawn ${show(command)}`;
  assertPosix(action, "posix_spawn");
  const resolved = resolveCommand(command, options, action);
  const { master, slave, path } = openPair(options, { iutf8: true });

  let onExit!: (exit: Exit | "lost") => void;
  const status = new Promise<PtyStatus>((resolve, reject) => {
    onExit = (exit) => {
      // Held until now, so that the output does not end while the child runs.
      close(slave);
      group.noteLeaderGone();
      terminal.noteExit();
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
  const pid = closingOnError([slave, master], () => {
    setNonblocking(master);
    return adopt(() => start(resolved, path, action), parent);
  });
  const group = new Group(pid);
  const name = `the terminal of ${show(command)}`;
  const checkExit = (): void => void isRunning(pid, parent);
  const terminal = new ChildTerminal(master, name, options, checkExit);
  const { duplex } = terminal;

  let closing: Promise<void> | undefined;
  const hangUpAndReap = async (): Promise<void> => {
    await duplex.close();
    close(master);
    await group.end(ended);
  };
  const dispose = (): Promise<void> => closing ??= hangUpAndReap();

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
    async wait(options = {}) {
      const output = await terminal.readToExit(
        `wait for ${show(command)}`,
        options,
      );
      return { ...await status, output };
    },
    async interact(options = {}) {
      const follow = (size: Size): void => {
        if (!closing) resize(master, true, size);
      };
      await interact({ terminal, resize: follow, hangUp: dispose }, options);
      return await status;
    },
    resize: (size) => resize(master, !closing, size),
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
