// Deno's runtime adapter: exits and uncaught errors.

import type { Cleanup } from "./contract.ts";
import { hasUsedNativeCode } from "./foreign.ts";
import type { NodeOutput } from "./output.ts";
import {
  releaseBeforePrinting,
  releaseBeforeTerminating,
} from "./own_endings.ts";
import { wrap } from "./wrap.ts";

interface NodeProcess extends NodeOutput {
  listenerCount(event: string): number;
  _getActiveHandles?(): { fd?: number }[];
  hasUncaughtExceptionCaptureCallback?(): boolean;
}

/**
 * Deno loads its Node layer on demand, which adds to `console` and to the globals. If the program
 * has frozen either before that, the attempt ends the process, even inside a `try`.
 */
function canUseNodeLayer(): boolean {
  const isLoaded = "Console" in console && "_stdout" in console;
  return isLoaded ||
    Object.isExtensible(console) && Object.isExtensible(globalThis);
}

/** Returns `undefined` if the program has deleted it, or made it impossible to load. */
export function nodeProcess(): NodeProcess | undefined {
  if (!canUseNodeLayer()) return undefined;
  return (globalThis as { process?: NodeProcess }).process;
}

/** {@linkcode nodeProcess}, unless that would load the Node layer, which is slow. */
export function loadedNodeProcess(): NodeProcess | undefined {
  // Loading `node:process` adds this to the console.
  return "_stdout" in console ? nodeProcess() : undefined;
}

let guarded: { end: () => void; cleanup: Cleanup } | undefined;
let uninstall: (() => void) | undefined;
let uninstallQueued = false;

const ERROR_EVENTS = ["error", "unhandledrejection"];
const seen = new WeakSet<Event>();
let dispatching: Event | undefined;

function handles(process: NodeProcess, event: Event): boolean {
  return process.listenerCount("uncaughtException") > 0 ||
    process.hasUncaughtExceptionCaptureCallback?.() === true ||
    event.type === "unhandledrejection" &&
      process.listenerCount("unhandledRejection") > 0;
}

/**
 * No event follows a fatal error, and a listener that throws ends the process on
 * the spot. So this runs first, assumes the worst, and takes the terminal back as
 * soon as the error turns out to be handled. That would wipe a full screen, so
 * then it waits to be called again once the error has been `dispatched`.
 */
function onError(event: Event, dispatched: boolean): void {
  if (!guarded || event.defaultPrevented || seen.has(event)) return;
  const { cleanup } = guarded;
  const process = nodeProcess();
  if (process && handles(process, event)) {
    seen.add(event);
    return releaseBeforePrinting(process, cleanup, false);
  }
  if (!dispatched && cleanup.isVisible()) return;
  // A program that is only followed may clean up in its own listener.
  if (dispatched) {
    seen.add(event);
    cleanup.release();
  } else {
    cleanup.releaseModes();
  }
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

/** For a Deno that does not dispatch through the global function. */
function onErrorEvent(event: Event): void {
  if (event !== dispatching) onError(event, true);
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
    if (!setRawHasRun && args[0] && hasUsedNativeCode()) {
      setRawHasRun = true;
      guarded?.cleanup.releaseModes();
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
  const unwrap = wrap(globalThis, "dispatchEvent", (dispatch, args) => {
    const [event] = args;
    if (!(event instanceof Event && ERROR_EVENTS.includes(event.type))) {
      return dispatch(...args);
    }
    onError(dispatching = event, false);
    const result = dispatch(...args);
    onError(event, true);
    return result;
  });
  for (const type of ERROR_EVENTS) addEventListener(type, onErrorEvent);
  const unshield = shieldSetRaw();
  const killers = Deno.build.os === "windows"
    ? [Deno, nodeProcess() ?? {}]
    : [];
  const undo = killers.map((owner) =>
    releaseBeforeTerminating(owner, Deno.pid, () => guarded?.cleanup)
  );
  return () => {
    undo.forEach((step) => step());
    removeEventListener("unload", onUnload);
    for (const type of ERROR_EVENTS) removeEventListener(type, onErrorEvent);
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

export function guardExit(end: () => void, cleanup: Cleanup): () => void {
  guarded = { end, cleanup };
  uninstall ??= install();
  return unguard;
}

/** Deno does not wait for its threads, but `--watch` keeps them after a restart. */
export function beforeJoiningThreads(interrupt: () => void): () => void {
  addEventListener("unload", interrupt);
  return () => removeEventListener("unload", interrupt);
}

/** A wait that starts during Deno's exit holds nothing up. */
export function isExiting(): boolean {
  return false;
}

export function exitCode(): number {
  return Deno.exitCode;
}
