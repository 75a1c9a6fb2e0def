import { failure } from "../../ffi/libc/errors.ts";
import { executeError } from "../../ffi/libc/files.ts";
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
import type { PtyOptions } from "./open.ts";

/** What {@linkcode spawnPty} takes. */
export interface SpawnPtyOptions extends PtyOptions {
  /** The arguments, passed as they are. No shell reads them. */
  args?: readonly string[];
  /** The child's working directory. Defaults to ours. */
  cwd?: string;
  /** Variables to add to ours, or with `undefined` to remove. TERM has a default. */
  env?: Record<string, string | undefined>;
  /** Start from an empty environment instead of ours. */
  clearEnv?: boolean;
  /** Answer the child's questions about the terminal, the cursor and the colours. */
  answerQueries?: boolean;
  /**
   * Is given every byte of the child's output once, as it is read, whoever consumes it. If it
   * throws, reading fails with that error.
   */
  onOutput?: (bytes: Uint8Array) => void;
}

const DEFAULT_PATH = "/usr/local/bin:/usr/bin:/bin";

function environmentFor(
  { env = {}, clearEnv = false }: SpawnPtyOptions,
): Map<string, string> {
  checkObject("env", env);
  const variables = checkBoolean("clearEnv", clearEnv)
    ? new Map<string, string>()
    : inheritedEnvironment();
  if (!clearEnv && !variables.has("TERM")) {
    variables.set("TERM", "xterm-256color");
  }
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
  const { args = [], cwd } = options;
  if (!Array.isArray(args)) {
    throw invalid(TypeError, "args", args, "an array of strings");
  }
  const argv = [
    command,
    ...Array.from(args, (arg, i) => checkCString(`args[${i}]`, arg)),
  ];
  const env = environmentFor(options);
  if (cwd !== undefined) {
    const code = checkCString("cwd", cwd) === ""
      ? platform.errno.ENOENT
      : executeError(`${cwd}/.`);
    if (code !== 0) {
      throw failure(`${action} in ${show(cwd)}`, { syscall: "chdir", code });
    }
  }
  return {
    path: locate(command, env.get("PATH") ?? DEFAULT_PATH, cwd, action),
    argv,
    env,
    cwd,
  };
}
