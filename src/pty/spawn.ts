import {
  close,
  closingOnError,
  setNonblocking,
} from "../../ffi/descriptors.ts";
import { assertPosix, checked, failure } from "../../ffi/errors.ts";
import { libc } from "../../ffi/libc.ts";
import { platform } from "../../ffi/platform.ts";
import type { Exit } from "../../ffi/processes.ts";
import { checkChoice, checkData, checkObject, show } from "../check.ts";
import { Duplex } from "../io/duplex.ts";
import type { Size } from "../posix/window.ts";
import { adopt, isRunning, type Parent } from "./children.ts";
import { resolveCommand, type SpawnPtyOptions } from "./command.ts";
import { expect, type ExpectOptions } from "./expect.ts";
import { openPair, resize } from "./open.ts";
import { start } from "./start.ts";

/** How a child ended. */
export interface PtyStatus {
  /** Whether it exited with code 0. */
  success: boolean;
  /** Its exit code, or 128 plus the number of the signal that killed it. */
  code: number;
  /** That signal's name, such as `"SIGINT"`, or `null`. */
  signal: string | null;
}

/** A child on a pseudo-terminal. Its descriptor stays open until it is closed. */
export interface PtyProcess extends AsyncDisposable {
  /** The child's process id, which is also its session and group. */
  readonly pid: number;
  /** The master's descriptor, for reading settings with `./posix`. Leave I/O to the streams. */
  readonly master: number;
  /** What the terminal shows. It ends after the child and any others on it. */
  readonly readable: ReadableStream<Uint8Array>;
  /** What is typed, as bytes or text. To send end of file, type Ctrl-D. */
  readonly writable: WritableStream<Uint8Array | string>;
  /** Resolves when the child has ended. Its output may still be unread. */
  readonly status: Promise<PtyStatus>;
  /** Types `data`, text as UTF-8. Resolves once the terminal has taken it all. */
  write(data: string | Uint8Array): Promise<void>;
  /**
   * Waits for `pattern` in the output, and gives the text up to the match's end.
   * The rest stays for the next call or for `readable`. Only the last mebibyte
   * before the newest chunk is kept. It rejects if the time is up or the child ends.
   */
  expect(pattern: string | RegExp, options?: ExpectOptions): Promise<string>;
  /** Sets the window size, which sends SIGWINCH. */
  resize(size: Size): void;
  /** Sends a signal, SIGTERM by default. Does nothing once the child has ended. */
  kill(signal?: string): void;
  /**
   * Hangs up, kills the child's group if it is still there a second later, and
   * reaps it. The same as disposing, and safe to repeat.
   */
  close(): Promise<void>;
}

const GRACE_MILLISECONDS = 1000;

function statusOf({ code, signal }: Exit): PtyStatus {
  if (signal === 0) return { success: code === 0, code, signal: null };
  const name = Object.keys(platform.signals).find((name) =>
    platform.signals[name] === signal
  );
  return { success: false, code: 128 + signal, signal: name ?? `SIG${signal}` };
}

/**
 * Runs `command` as the leader of a new session whose controlling terminal is a
 * new pseudo-terminal: the job of C's `forkpty`. It needs no `--allow-run`,
 * because `--allow-ffi` is full trust. It throws on FreeBSD.
 *
 * @example
 * ```ts
 * import { spawnPty } from "@ttykit/termios/pty";
 *
 * await using child = spawnPty("ls", { args: ["-l"] });
 * console.log(await new Response(child.readable).text());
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
  ]);
  const action = `spawn ${show(command)}`;
  assertPosix(action, "posix_spawn");
  const resolved = resolveCommand(command, options, action);
  const { master, slave, path } = openPair(options, { iutf8: true });

  let onExit!: (exit: Exit | "lost") => void;
  const status = new Promise<PtyStatus>((resolve, reject) => {
    onExit = (exit) => {
      // Held until now, so that the output does not end while the child runs.
      close(slave);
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
    onBlocked: () => duplex.incoming.readBeyondLimit(),
  };
  const pid = closingOnError([slave, master], () => {
    setNonblocking(master);
    return adopt(() => start(resolved, path, action), parent);
  });
  const duplex = new Duplex(master, "pty", `the terminal of ${show(command)}`);

  let hasExited = false;
  ended.then(() => {
    hasExited = true;
    duplex.incoming.wake();
  });

  let closing: Promise<void> | undefined;
  const hangUpAndReap = async (): Promise<void> => {
    await duplex.close();
    close(master);
    const timer = setTimeout(() => {
      if (isRunning(pid, parent)) libc().kill(-pid, platform.signals.SIGKILL);
    }, GRACE_MILLISECONDS);
    await ended;
    clearTimeout(timer);
  };
  const dispose = (): Promise<void> => closing ??= hangUpAndReap();

  return {
    pid,
    master,
    readable: duplex.incoming.readable,
    writable: duplex.writable,
    status,
    write: async (data) => await duplex.write(checkData("data", data)),
    expect: (pattern, options = {}) =>
      expect(duplex.incoming, () => hasExited, pattern, options),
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
  };
}
