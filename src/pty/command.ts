import { failure } from "../../ffi/libc/errors.ts";
import { executeError, realPath } from "../../ffi/libc/files.ts";
import { platform } from "../../ffi/os/platform.ts";
import {
  type Command,
  inheritedEnvironment,
} from "../../ffi/libc/processes.ts";
import {
  checkBoolean,
  checkCString,
  checkObject,
  invalid,
  show,
} from "../util/check.ts";
import type { Emulator } from "./emulator.ts";
import type { PtyOptions } from "./open.ts";

/** Options for {@linkcode spawnPty}. */
export interface SpawnPtyOptions extends PtyOptions {
  /**
   * The arguments of the command. They are passed unchanged: no shell expands or splits them.
   *
   * @default {[]}
   */
  args?: readonly string[];
  /** The child's working directory. By default it is the working directory of this process. */
  cwd?: string;
  /**
   * Environment variables to add to those that the child inherits. The value `undefined` removes a
   * variable.
   *
   * If this process has no `TERM` variable, the child gets `TERM=xterm-256color`, unless `clearEnv`
   * is set.
   *
   * The child does not inherit the variables that describe this process's own terminal, such as
   * `COLUMNS`, `LINES`, `TMUX` and `STY`. With `cwd`, `PWD` names that directory.
   *
   * @default {{}}
   */
  env?: Record<string, string | undefined>;
  /**
   * Whether the child gets only the variables in `env`, and inherits none from this process.
   *
   * @default {false}
   */
  clearEnv?: boolean;
  /**
   * A function that receives every byte of the child's output once, as soon as the library reads
   * it. It does not consume the output: `expect`, `readable` and the other readers still receive
   * it.
   *
   * With this option, the library reads all output even if nothing consumes it, and keeps the last
   * 16 MiB for later calls. If the function throws, the library stops reading, and a call that
   * needs more output rejects with that error.
   */
  onOutput?: (bytes: Uint8Array) => void;
  /**
   * A `Terminal` of the package `@xterm/headless`, created with `allowProposedApi: true`. With it,
   * {@linkcode PtyProcess.screen} and {@linkcode PtyProcess.expectScreen} work.
   *
   * The emulator receives all of the child's output, and answers its queries in place of
   * `answerQueries`. The two keep the same size, which at first is the emulator's unless you pass
   * `size`. As with `onOutput`, the last 16 MiB of output stay available to the other calls. The
   * library does not dispose of the emulator.
   */
  emulator?: Emulator;
  /**
   * Text or bytes for the child to read from a pipe, as in `list | program`. The pty stays the
   * child's controlling terminal, so it can still read keys from `/dev/tty`.
   */
  stdin?: string | Uint8Array;
  /**
   * With `"piped"`, the child's stdout is a pipe, as in `program > file`. {@linkcode
   * PtyProcess.wait} then returns what it wrote there, as `stdout`.
   */
  stdout?: "piped";
  /**
   * The name that the child sees as its own, such as `"-bash"` for a login shell. By default it is
   * `command`. Where the child must be started through a shell, as on macOS, this option throws
   * `ENOTSUP`.
   */
  argv0?: string;
  /**
   * When this signal aborts, the child is closed as by {@linkcode PtyProcess.close}.
   */
  signal?: AbortSignal;
  /**
   * How many milliseconds {@linkcode PtyProcess.close} waits between its hang-up and `SIGKILL`.
   * With `Infinity` it never kills. It then waits for the child alone, and lets what the child has
   * started live on.
   *
   * @default {1000}
   */
  killAfter?: number;
}

const DEFAULT_PATH = "/usr/local/bin:/usr/bin:/bin";

/**
 * These describe the terminal of this process: its size, its device, its window, or a multiplexer's
 * pane. A child that had them would draw for the wrong size, or send its commands to that pane.
 */
const OF_OWN_TERMINAL =
  /^(COLUMNS|LINES|TERMCAP|(GPG_|SSH_)?TTY|TMUX(_PANE)?|STY|WINDOW(ID)?|ZELLIJ(_.*)?|(KITTY|ALACRITTY)_WINDOW_ID|WEZTERM_PANE|(ITERM|TERM)_SESSION_ID|WT_SESSION)$/;

function inheritedBy(cwd: string | undefined): Map<string, string> {
  const variables = inheritedEnvironment();
  for (const name of variables.keys()) {
    if (OF_OWN_TERMINAL.test(name)) variables.delete(name);
  }
  if (!variables.has("TERM")) variables.set("TERM", "xterm-256color");
  if (cwd !== undefined) variables.set("PWD", realPath(cwd) ?? cwd);
  return variables;
}

function environmentFor(
  { env = {}, clearEnv = false, cwd }: SpawnPtyOptions,
): Map<string, string> {
  checkObject("env", env);
  const variables = checkBoolean("clearEnv", clearEnv)
    ? new Map<string, string>()
    : inheritedBy(cwd);
  for (const [name, value] of Object.entries(env)) {
    if (!/^[^=\0]+$/.test(name)) {
      throw invalid(
        TypeError,
        "a name in env",
        name,
        'a name without "=" or NUL',
      );
    }
    if (value === undefined) variables.delete(name);
    else variables.set(name, checkCString(`env.${name}`, value));
  }
  return variables;
}

/** Searches as execvp would in the child: by its PATH, from its directory. */
function locate(
  command: string,
  path: string,
  cwd: string | undefined,
  action: string,
): string {
  const candidates = command.includes("/")
    ? [command]
    : path.split(":").map((folder) => `${folder || "."}/${command}`);
  const { EACCES, ENOENT } = platform.errno;
  let code = ENOENT;
  for (const candidate of candidates) {
    const seenFromHere = cwd === undefined || candidate.startsWith("/")
      ? candidate
      : `${cwd}/${candidate}`;
    const isFolder = executeError(`${seenFromHere}/.`) === 0;
    const error = isFolder ? EACCES : executeError(seenFromHere);
    if (error === 0) return candidate;
    if (error === EACCES || candidates.length === 1) code = error;
  }
  const reason = code === ENOENT ? "there is no such command" : undefined;
  throw failure(action, { syscall: "posix_spawn", code, reason });
}

export function resolveCommand(
  command: string,
  options: SpawnPtyOptions,
  action: string,
): Command {
  if (checkCString("command", command) === "") {
    throw invalid(TypeError, "command", command, "a name or a path");
  }
  const { args = [], cwd, argv0 } = options;
  if (argv0 !== undefined) checkCString("argv0", argv0);
  if (!Array.isArray(args)) {
    throw invalid(TypeError, "args", args, "an array of strings");
  }
  const argv = [
    command,
    ...Array.from(args, (arg, i) => checkCString(`args[${i}]`, arg)),
  ];
  if (cwd !== undefined) {
    const code = checkCString("cwd", cwd) === ""
      ? platform.errno.ENOENT
      : executeError(`${cwd}/.`);
    if (code !== 0) {
      throw failure(`${action} in ${show(cwd)}`, { syscall: "chdir", code });
    }
  }
  const env = environmentFor(options);
  const path = locate(command, env.get("PATH") ?? DEFAULT_PATH, cwd, action);
  return { path, argv, env, cwd, argv0 };
}
