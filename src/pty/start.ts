// Starting a child whose controlling terminal is a given pty.

import { close, pipe } from "../../ffi/libc/descriptors.ts";
import { failure, TermiosError } from "../../ffi/libc/errors.ts";
import { readText } from "../../ffi/libc/files.ts";
import { platform } from "../../ffi/os/platform.ts";
import { isReady } from "../../ffi/libc/poll.ts";
import {
  canChangeFolder,
  checkStartable,
  type Command,
  type Redirections,
  SHELL,
  spawnLeader,
} from "../../ffi/libc/processes.ts";

/**
 * Does what posix_spawn cannot on some systems: change folder, and open the terminal
 * after setsid. Closing fd 3 says that this is done. Everything variable is a
 * parameter, so the shell reads none of it as code.
 */
function shellStep({ stdin, stdout }: Redirections = {}): string {
  const streams = (stdin === undefined ? " <&2" : "") +
    (stdout === undefined ? " >&2" : "");
  return `[ -z "$1" ] || cd -P "$1" && exec 2<>"$0"${streams} 3>&- && shift && exec "$@"`;
}

/** The variables that a shell adds by itself. */
const ADDED = ["PWD", "OLDPWD", "SHLVL", "_"];

/** Those that a shell or the loader changes, drops or acts on. */
const ALTERED =
  /^(PWD|OLDPWD|SHLVL|_|IFS|PS\d|OPT(IND|ERR|ARG)|PPID|E?UID|LINENO|RANDOM|SECONDS|SHELLOPTS|POSIXLY_CORRECT|(BASH|DYLD_).*|\d.*|.*\W.*)$/s;

const STEP_MILLISECONDS = 10_000;

/** `env` puts those variables right. Others stay out of the arguments, which ps shows. */
function throughShell(
  { path, argv, env, cwd, redirections }: Command,
  terminal: string,
): Command {
  const altered = [...env].filter(([name]) => ALTERED.test(name));
  const folder = canChangeFolder() ? "" : cwd?.replace(/^(?!\/)/, "./") ?? "";
  return {
    path: "/bin/sh",
    argv: [
      ...["sh", "-c", shellStep(redirections), terminal, folder],
      ...["/usr/bin/env", ...ADDED.flatMap((name) => ["-u", name]), "--"],
      ...altered.map((pair) => pair.join("=")),
      // env would take such a path for one more variable.
      ...path.includes("=") ? ["/usr/bin/nice", "-n", "0"] : [],
      ...[path, ...argv.slice(1)],
    ],
    env: new Map([...env].filter(([name]) => !ALTERED.test(name))),
    cwd: canChangeFolder() ? cwd : undefined,
    redirections,
  };
}

function startAsItIs(
  command: Command,
  terminal: string,
  action: string,
): number {
  const { controllingTerminal, os } = platform;
  if (controllingTerminal === "unavailable") {
    throw failure(action, {
      syscall: "posix_spawn",
      code: "ENOTSUP",
      reason: `posix_spawn on ${os} cannot give a child a controlling terminal`,
    });
  }
  if (controllingTerminal === "reopen") checkStartable(command, action);
  else if (command.cwd === undefined || canChangeFolder()) {
    return spawnLeader(command, terminal, action);
  }
  if (command.argv0 !== undefined) {
    throw failure(action, {
      syscall: "posix_spawn",
      code: "ENOTSUP",
      reason:
        "here the child starts through a shell, which cannot pass argv0 on",
    });
  }
  const { reader, writer } = pipe(action);
  try {
    let pid: number;
    try {
      pid = spawnLeader(
        throughShell(command, terminal),
        terminal,
        action,
        writer,
      );
    } finally {
      close(writer);
    }
    isReady(reader, false, STEP_MILLISECONDS);
    return pid;
  } finally {
    close(reader);
  }
}

/** As a shell does, this takes a file with a NUL in its first line for another system's program. */
function isScript({ path, cwd }: Command): boolean {
  const isRelative = cwd !== undefined && !path.startsWith("/");
  const text = readText(isRelative ? `${cwd}/${path}` : path);
  return text !== undefined && !/^[^\n]*\0/.test(text);
}

/**
 * Returns the child's id, once a Ctrl-C on `terminal` would reach it. As with execvp, a script that
 * has no `#!` line is run by the shell.
 */
export function start(
  command: Command,
  terminal: string,
  action: string,
): number {
  try {
    return startAsItIs(command, terminal, action);
  } catch (error) {
    const hasNoFormat = error instanceof TermiosError &&
      error.code === "ENOEXEC";
    if (!hasNoFormat || !isScript(command)) throw error;
  }
  const argv = ["sh", "--", command.path, ...command.argv.slice(1)];
  return startAsItIs(
    { ...command, path: SHELL, argv, argv0: undefined },
    terminal,
    action,
  );
}
