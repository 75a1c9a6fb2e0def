// Ways in which a runtime ends the process, or prints its last error, with no hook before that.

import type { Cleanup } from "./contract.ts";
import { all, wrap } from "./wrap.ts";

/** On Windows, other signals only throw. */
const TERMINATES_ON_WINDOWS = /^(SIG(INT|QUIT|KILL|TERM)|2|3|9|15)$/;

/**
 * Releases the terminals before `owner.abort`, `owner.execve`, and an `owner.kill` that `isFatal`
 * to this process. Where this is needed, none of them reaches the native guard. The signal-exit
 * package ends a process by such a kill.
 */
export function releaseBeforeOwnKill(
  owner: object,
  isFatal: (pid: number, signal: string) => boolean,
  cleanup: () => Pick<Cleanup, "release" | "retake"> | undefined,
): () => void {
  return all(
    ["kill", "abort", "execve"].map((name) =>
      wrap(owner, name, (end, args) => {
        const [pid, signal = "SIGTERM"] = args;
        const isOwn = name !== "kill" || isFatal(Number(pid), String(signal));
        if (!isOwn) return end(...args);
        cleanup()?.release();
        try {
          return end(...args);
        } finally {
          cleanup()?.retake();
        }
      })
    ),
  );
}

/** {@linkcode releaseBeforeOwnKill} for Windows, where pid 0 is this process too. */
export function releaseBeforeTerminating(
  owner: object,
  ownPid: number,
  cleanup: () => Cleanup | undefined,
): () => void {
  const isFatal = (pid: number, signal: string): boolean =>
    [ownPid, 0].includes(pid) && TERMINATES_ON_WINDOWS.test(signal);
  return releaseBeforeOwnKill(owner, isFatal, cleanup);
}

let isEmitWrapped = false;

/**
 * Call it when an uncaught error is about to be dispatched through `process`. For the rest of
 * this turn, it releases the terminals just before the runtime prints an error:
 *
 * - An "uncaughtException" listener that throws ends the process with no further event.
 * - If the error `isFatal`, Node prints it after the "exit" listeners, which may clean up first.
 */
export function releaseBeforePrinting(
  process: object,
  cleanup: Cleanup,
  isFatal: boolean,
): void {
  if (isEmitWrapped) return;
  isEmitWrapped = true;
  const unwrap = wrap(process, "emit", (emit, args) => {
    // Not a catch and a throw, which would change where the error seems to be from.
    let threw = true;
    try {
      const result = emit(...args);
      threw = false;
      return result;
    } finally {
      if (threw || isFatal && args[0] === "exit") cleanup.release();
      if (threw) setTimeout(cleanup.retake, 0);
    }
  }, { callsListeners: true });
  queueMicrotask(() => {
    isEmitWrapped = false;
    unwrap();
  });
}
