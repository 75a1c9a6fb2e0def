// Child processes through posix_spawn, which never forks the JS runtime.

import { environment } from "../runtime/mod.ts";
import { signalSet } from "./signals.ts";
import { failure } from "./errors.ts";
import {
  bytesAt,
  cString,
  lazySymbols,
  libc,
  requireAddresses,
  retry,
  stringAt,
} from "./libc.ts";
import { C, platform } from "../os/platform.ts";

const ON_ONE = { parameters: ["buffer"], result: "i32" } as const;
const WITH_NUMBER = { parameters: ["buffer", "i32"], result: "i32" } as const;
const WITH_BYTES = { parameters: ["buffer", "buffer"], result: "i32" } as const;

const symbols = lazySymbols({
  posix_spawn: {
    parameters: ["buffer", "buffer", "buffer", "buffer", "buffer", "buffer"],
    result: "i32",
  },
  posix_spawnattr_init: ON_ONE,
  posix_spawnattr_destroy: ON_ONE,
  posix_spawnattr_setflags: WITH_NUMBER,
  posix_spawnattr_setsigdefault: WITH_BYTES,
  posix_spawnattr_setsigmask: WITH_BYTES,
  posix_spawn_file_actions_init: ON_ONE,
  posix_spawn_file_actions_destroy: ON_ONE,
  posix_spawn_file_actions_addclose: WITH_NUMBER,
  posix_spawn_file_actions_adddup2: {
    parameters: ["buffer", "i32", "i32"],
    result: "i32",
  },
  posix_spawn_file_actions_addopen: {
    parameters: ["buffer", "i32", "buffer", "i32", "i32"],
    result: "i32",
  },
  posix_spawn_file_actions_addchdir_np: { ...WITH_BYTES, optional: true },
  posix_spawn_file_actions_addclosefrom_np: { ...WITH_NUMBER, optional: true },
  getdtablesize: { parameters: [], result: "i32" },
  strdup: { parameters: ["buffer"], result: "u64" },
  free: { parameters: ["u64"], result: "void" },
});

const LARGEST_SPAWN_STRUCT = 336;
const WNOHANG = 1;

/** How far to look for open descriptors where libc cannot close them all. */
const DESCRIPTOR_SCAN_LIMIT = 8192;

export interface Command {
  path: string;
  argv: string[];
  env: Map<string, string>;
  cwd?: string;
  /** The child's name for itself, if that is not the first of `argv`. */
  argv0?: string;
  /** For {@linkcode spawnLeader}. */
  redirections?: Redirections;
}

/** The descriptors that a child gets in place of its terminal. */
export interface Redirections {
  stdin?: number;
  stdout?: number;
}

/** This process's environment. */
export function inheritedEnvironment(): Map<string, string> {
  const variables = new Map<string, string>();
  const own = environment();
  if (own) {
    for (const [name, value] of Object.entries(own)) {
      if (value !== undefined) variables.set(name, value);
    }
    return variables;
  }
  const pointerAt = (address: bigint): bigint =>
    new BigUint64Array(bytesAt(address, 8).buffer)[0];
  const [environ] = requireAddresses(["environ"]);
  for (let slot = pointerAt(environ); slot; slot += 8n) {
    const address = pointerAt(slot);
    if (!address) break;
    const entry = stringAt(address);
    const split = entry.indexOf("=");
    if (split > 0) variables.set(entry.slice(0, split), entry.slice(split + 1));
  }
  return variables;
}

export const SHELL = "/bin/sh";

/** The command for a helper's `script`. It gets no variable but PATH. */
export function helperCommand(script: string, args: string[]): Command {
  const path = ["/bin", "/usr/bin", inheritedEnvironment().get("PATH")]
    .filter(Boolean).join(":");
  return {
    path: SHELL,
    argv: ["sh", "-c", script, "sh", ...args],
    env: new Map([["PATH", path]]),
  };
}

/** Whether a command's `cwd` can be honoured. glibc has had the means since 2.29. */
export function canChangeFolder(): boolean {
  return symbols().posix_spawn_file_actions_addchdir_np !== null;
}

type Must = (result: number) => void;

function closeTheRest(actions: Uint8Array, must: Must): void {
  const c = symbols();
  if (C.POSIX_SPAWN_CLOEXEC_DEFAULT) return;
  if (c.posix_spawn_file_actions_addclosefrom_np) {
    return must(c.posix_spawn_file_actions_addclosefrom_np(actions, 3));
  }
  const limit = Math.min(c.getdtablesize(), DESCRIPTOR_SCAN_LIMIT);
  for (let fd = 3; fd < limit; fd++) {
    if (libc().fcntl(fd, C.F_GETFD, 0n) === 0) {
      must(c.posix_spawn_file_actions_addclose(actions, fd));
    }
  }
}

/**
 * Starts a child with default signal dispositions, an empty mask and no
 * descriptors but the standard three, which `connect` provides.
 */
function spawn(
  { path, argv, env, cwd, argv0 = argv[0] }: Command,
  action: string,
  flags: number,
  connect: (actions: Uint8Array, must: Must) => void,
): number {
  const c = symbols();
  const must: Must = (code) => {
    const reason = code === platform.errno.ENOENT
      ? `${path} or its interpreter is missing`
      : undefined;
    if (code !== 0) {
      throw failure(action, { syscall: "posix_spawn", code, reason });
    }
  };
  const copies: bigint[] = [];
  const vector = (strings: string[]): Uint8Array => {
    const addresses = new BigUint64Array(strings.length + 1);
    strings.forEach((text, i) => {
      copies.push(addresses[i] = c.strdup(cString(text)));
      if (!addresses[i]) must(platform.errno.ENOMEM);
    });
    return new Uint8Array(addresses.buffer);
  };
  const attributes = new Uint8Array(LARGEST_SPAWN_STRUCT);
  const actions = new Uint8Array(LARGEST_SPAWN_STRUCT);
  must(c.posix_spawnattr_init(attributes));
  must(c.posix_spawn_file_actions_init(actions));
  try {
    const { SIGKILL, SIGSTOP } = platform.signals;
    const catchable = Array.from(
      { length: platform.lastSignal },
      (_, i) => i + 1,
    )
      .filter((number) => number !== SIGKILL && number !== SIGSTOP);
    must(c.posix_spawnattr_setsigdefault(attributes, signalSet(catchable)));
    must(c.posix_spawnattr_setsigmask(attributes, signalSet([])));
    flags |= C.POSIX_SPAWN_SETSIGDEF | C.POSIX_SPAWN_SETSIGMASK |
      (C.POSIX_SPAWN_CLOEXEC_DEFAULT ?? 0);
    must(c.posix_spawnattr_setflags(attributes, flags));
    connect(actions, must);
    closeTheRest(actions, must);
    if (cwd !== undefined) {
      must(c.posix_spawn_file_actions_addchdir_np!(actions, cString(cwd)));
    }
    const pid = new Uint8Array(4);
    const envp = vector([...env].map(([name, value]) => `${name}=${value}`));
    must(
      c.posix_spawn(
        pid,
        cString(path),
        actions,
        attributes,
        vector([argv0, ...argv.slice(1)]),
        envp,
      ),
    );
    return new Int32Array(pid.buffer)[0];
  } finally {
    for (const address of copies) c.free(address);
    c.posix_spawn_file_actions_destroy(actions);
    c.posix_spawnattr_destroy(attributes);
  }
}

/** Starts a child in a process group of its own, on these three descriptors. */
export function spawnApart(
  command: Command,
  stdio: number[],
  action: string,
): number {
  return spawn(command, action, C.POSIX_SPAWN_SETPGROUP, (actions, must) => {
    stdio.forEach((fd, i) =>
      must(symbols().posix_spawn_file_actions_adddup2(actions, fd, i))
    );
  });
}

/**
 * Starts the leader of a new session with `terminal` open on its standard streams,
 * and `extra` as fd 3. On Linux that is then its controlling terminal.
 */
export function spawnLeader(
  command: Command,
  terminal: string,
  action: string,
  extra?: number,
): number {
  const c = symbols();
  return spawn(command, action, C.POSIX_SPAWN_SETSID ?? 0, (actions, must) => {
    // This goes first, since `extra` could be one of the three.
    if (extra !== undefined) {
      must(c.posix_spawn_file_actions_adddup2(actions, extra, 3));
    }
    const path = cString(terminal);
    const { stdin = 2, stdout = 2 } = command.redirections ?? {};
    must(c.posix_spawn_file_actions_addopen(actions, 2, path, C.O_RDWR, 0));
    must(c.posix_spawn_file_actions_adddup2(actions, stdin, 0));
    must(c.posix_spawn_file_actions_adddup2(actions, stdout, 1));
  });
}

/** Throws whatever starting `command` would, and runs none of it. For macOS. */
export function checkStartable(command: Command, action: string): void {
  const pid = spawn(command, action, C.POSIX_SPAWN_START_SUSPENDED!, () => {});
  libc().kill(pid, platform.signals.SIGKILL);
  reap(pid, { block: true });
}

/** How a child ended: `signal` is 0 unless one killed it. */
export interface Exit {
  code: number;
  signal: number;
}

/**
 * Collects a child that has ended. Gives `"running"` unless told to `block`, and
 * `"lost"` if something else collected it.
 */
export function reap(
  pid: number,
  { block = false } = {},
): Exit | "running" | "lost" {
  const status = new Uint8Array(4);
  const result = retry(() => libc().waitpid(pid, status, block ? 0 : WNOHANG));
  if (result <= 0) return result === 0 ? "running" : "lost";
  return { code: status[1], signal: status[0] & 0x7f };
}
