import type { Cleanup } from "./contract.ts";
import { releaseIfListenerThrows, wrap } from "./wrap.ts";

interface NodeProcess {
  listenerCount(event: string): number;
  hasUncaughtExceptionCaptureCallback?(): boolean;
}

let guarded: { end: () => void; cleanup: Cleanup } | undefined;
let uninstall: (() => void) | undefined;
let uninstallQueued = false;

const ERROR_EVENTS = ["error", "unhandledrejection"];
const seen = new WeakSet<Event>();

function handles(process: NodeProcess, event: Event): boolean {
  return process.listenerCount("uncaughtException") > 0 ||
    process.hasUncaughtExceptionCaptureCallback?.() === true ||
    event.type === "unhandledrejection" &&
      process.listenerCount("unhandledRejection") > 0;
}

/**
 * No event follows a fatal error, and a listener that throws ends the process on
 * the spot. So this one runs first, assumes the worst, and takes the terminal
 * back as soon as the error turns out to be handled.
 */
function onError(event: Event): void {
  if (!guarded || event.defaultPrevented || seen.has(event)) return;
  seen.add(event);
  const { cleanup } = guarded;
  const { process } = globalThis as { process?: NodeProcess };
  if (process && handles(process, event)) {
    return releaseIfListenerThrows(process, cleanup);
  }
  cleanup.release();
  let released = true;
  const retake = (): void => {
    if (released) cleanup.retake();
    released = false;
  };
  wrap(event, "preventDefault", (preventDefault) => {
    preventDefault();
    retake();
  });
  queueMicrotask(retake);
}

function onUnload(): void {
  guarded?.end();
}

/**
 * The first `Deno.stdin.setRaw` ever called notes the settings it finds, and
 * Deno puts those back at exit, after all our hooks. They must be the user's.
 */
let setRawHasRun = false;

function shieldSetRaw(): () => void {
  return wrap(Deno.stdin, "setRaw", (setRaw, args) => {
    if (!setRawHasRun && args[0]) {
      setRawHasRun = true;
      guarded?.cleanup.release();
      try {
        setRaw(false);
      } finally {
        guarded?.cleanup.retake();
      }
    }
    return setRaw(...args);
  });
}

function install(): () => void {
  addEventListener("unload", onUnload);
  // Listeners run in the order they were added, so being first takes a wrapper.
  // They remain for a Deno that dispatches some other way.
  for (const type of ERROR_EVENTS) addEventListener(type, onError);
  const unwrap = wrap(globalThis, "dispatchEvent", (dispatch, args) => {
    const [event] = args;
    if (event instanceof Event && ERROR_EVENTS.includes(event.type)) {
      onError(event);
    }
    return dispatch(...args);
  });
  const unshield = shieldSetRaw();
  return () => {
    removeEventListener("unload", onUnload);
    for (const type of ERROR_EVENTS) removeEventListener(type, onError);
    unwrap();
    unshield();
  };
}

/** Deferred, so that a loop which enters and leaves modes installs only once. */
function unguard(): void {
  guarded = undefined;
  if (uninstallQueued) return;
  uninstallQueued = true;
  queueMicrotask(() => {
    uninstallQueued = false;
    if (guarded) return;
    uninstall?.();
    uninstall = undefined;
  });
}

/**
 * Calls `end` when the program exits, and `cleanup` before an uncaught error is
 * printed. One caller at a time. Returns the function that undoes this.
 */
export function guardExit(end: () => void, cleanup: Cleanup): () => void {
  guarded = { end, cleanup };
  uninstall ??= install();
  return unguard;
}

/**
 * Calls `interrupt` before the runtime waits for off-thread calls in order to
 * exit. Deno does not wait for them.
 */
export function beforeJoiningThreads(_interrupt: () => void): () => void {
  return () => {};
}
