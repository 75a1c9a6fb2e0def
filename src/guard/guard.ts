// The guard restores the terminals when the program ends or stops without leaving
// its scopes. Signals and the final exit are the native routine's. JavaScript
// hooks do what must come sooner, such as restoring before an error is printed.
//
// To *release* a terminal is to give the user's settings back and remember ours.
// To *retake* it is to put ours in place again.

import { has, host } from "../../ffi/os/platform.ts";
import { Block, type Request } from "../../ffi/native/guard_memory.ts";
import { TerminalRecord } from "../../ffi/native/record.ts";
import { type Cleanup, guardExit, unrefTimer } from "../../ffi/runtime/mod.ts";
import { keepLooking } from "../io/waiting.ts";
import { catchSignals, followListeners, observe } from "./signals.ts";

/** A terminal that the library has changed, as the guard sees it. */
export interface Held {
  /** Whether any of the changes asked for a guard. */
  readonly isGuarded: boolean;
  /** Whether it has no mode or reader, and is only followed by `guardTerminal`. */
  readonly isPassive: boolean;
  /** Whether the routine looks after it. */
  readonly hasRecord: boolean;
  /** Whether the routine has released or retaken it since {@linkcode sync}. */
  readonly isStale: boolean;
  readonly released: boolean;
  readonly isPaused: boolean;
  readonly isInBackground: boolean;
  /** Whether a mode has changed what the terminal shows. */
  readonly changesScreen: boolean;
  /** Whether the routine may read keys from it, which a reader must then be given. */
  readonly maySpill: boolean;
  sync(): void;
  release(): void;
  retake(): void;
  /** Drops every mode and reader, and closes it unless it is followed. */
  end(): void;
}

/** A retake after a stop comes with a SIGCONT. Waiting this long for one avoids two redraws. */
const CONTINUE_MILLISECONDS = 50;

/** Every terminal that this copy of the library has changed, oldest first. */
export const held: Held[] = [];

const resumeListeners = new Set<() => void>();
let block: Block | undefined;
let hasTriedBlock = false;
/** Whether the runtime may have replaced the routine's handlers unseen. */
let mayBeDisplaced = false;
let continues = 0;

/** Runs `action` with the routine's handlers held back. */
export function locked<T>(action: () => T): T {
  return block ? block.locked(action) : action();
}

/** One terminal's failure must not skip the next. The first is thrown at the end. */
function forEach(chosen: Held[], action: (terminal: Held) => void): void {
  const errors: unknown[] = [];
  locked(() => {
    for (const terminal of chosen) {
      try {
        terminal.sync();
        action(terminal);
      } catch (error) {
        errors.push(error);
      }
    }
  });
  updateGuard();
  if (errors.length > 0) throw errors[0];
}

/** The routine acts on every thread's terminals, which a Worker's exit or error must not. */
function askRoutine(what: Request): void {
  if (!host.isWorker) block?.request(what);
}

function tellListeners(): void {
  if (held.some(({ released, isPaused }) => released || isPaused)) return;
  for (const listener of [...resumeListeners]) listener();
}

/** A screen that was left and entered again is blank, even if nothing stopped. */
function askForRedraw(): void {
  const seen = continues;
  unrefTimer(setTimeout(() => {
    if (continues === seen) tellListeners();
  }, CONTINUE_MILLISECONDS));
}

function cleanupOf(choose: (terminal: Held) => boolean): Cleanup {
  const isVisible = (): boolean => held.some((one) => one.changesScreen);
  return {
    isVisible,
    release(): void {
      askRoutine("RELEASE");
      forEach(held.filter(choose).reverse(), (terminal) => terminal.release());
    },
    releaseModes(): void {
      askRoutine("RELEASE_MODES");
      const chosen = held.filter((one) => choose(one) && !one.isPassive);
      forEach(chosen.reverse(), (terminal) => terminal.release());
    },
    retake(): void {
      askRoutine("RETAKE");
      forEach(held.filter(choose), (one) => one.released && one.retake());
      if (resumeListeners.size > 0 && isVisible()) askForRedraw();
    },
  };
}

const guardedTerminals = cleanupOf(({ isGuarded }) => isGuarded);

/** For a stop or an end that the program asked for, whatever the guards. */
export const everyTerminal: Cleanup = cleanupOf(() => true);

function onExit(): void {
  askRoutine("RELEASE_MODES");
  // The layers are dropped, so that a mode in a later exit listener starts afresh.
  forEach(held.filter(({ isGuarded }) => isGuarded), (one) => one.end());
}

function onContinue(): void {
  continues++;
  // The routine goes first: it has saved the settings that were live when it released.
  if (held.some((one) => one.released && one.hasRecord)) askRoutine("RETAKE");
  forEach([...held], (one) => {
    if (one.released || one.isGuarded && !one.hasRecord) one.retake();
  });
  tellListeners();
}

/** bash sends no SIGCONT when it brings a running job to the foreground. */
function watchForForeground(): () => void {
  return keepLooking(() => {
    if (held.some((one) => one.released && !one.isInBackground)) onContinue();
  });
}

/** Gives the function that installs something, or uninstalls it, as wanted. */
function hook(install: () => () => void): (wanted: boolean) => void {
  let uninstall: (() => void) | undefined;
  return (wanted) => {
    if (wanted) return void (uninstall ??= install());
    const undo = uninstall;
    uninstall = undefined;
    undo?.();
  };
}

const exitHook = hook(() => guardExit(onExit, guardedTerminals));
const signalHook = hook(() => {
  if (mayBeDisplaced) locked(() => catchSignals(block!));
  mayBeDisplaced = true;
  return followListeners(guardedTerminals);
});
const continueHook = hook(() => observe("SIGCONT", onContinue));
const foregroundHook = hook(watchForForeground);
const announceHook = hook(() => {
  block!.announceRetakes(true);
  return () => block!.announceRetakes(false);
});

const HAS_RUN = Symbol.for("@ttykit/termios.guard");

/**
 * Readies the guard, before a terminal is changed. Gives the routine's block, or
 * `undefined` where the routine cannot run.
 */
export function armGuard(): Block | undefined {
  if (!hasTriedBlock) {
    block = Block.open(catchSignals);
    hasTriedBlock = true;
    if (block && host.restartsInPlace && !(HAS_RUN in globalThis)) {
      Reflect.defineProperty(globalThis, HAS_RUN, { value: true });
      TerminalRecord.clearAbandoned(block);
    }
  }
  if (block && has("signals")) signalHook(true);
  return block;
}

let isReviewQueued = false;

/** Removes the hooks. It runs in a microtask, so that a loop of modes sets them up once. */
function reviewHooks(): void {
  isReviewQueued = false;
  if (held.some(({ isGuarded }) => isGuarded)) return;
  exitHook(false);
  signalHook(false);
}

/** Brings the hooks in line with the terminals. */
export function updateGuard(): void {
  let anyGuarded = false;
  let anyReleased = false;
  // On Deno any signal listener or timer keeps an unsettled top-level await from being
  // reported. So the listener for SIGCONT and the timer that looks for the foreground are
  // there only when they are needed.
  let needsListener = resumeListeners.size > 0;
  for (const terminal of held) {
    // A terminal that is only followed can do without the timer: its next write retakes it.
    anyReleased ||= terminal.released &&
      !(terminal.isPassive && host.keepsHandlers);
    if (!terminal.isGuarded) continue;
    anyGuarded = true;
    needsListener ||= !terminal.hasRecord || terminal.maySpill;
  }
  if (anyGuarded) exitHook(true);
  foregroundHook(anyReleased);
  continueHook(needsListener && !host.isWorker);
  if (block) announceHook(resumeListeners.size > 0);
  if (anyGuarded || isReviewQueued) return;
  isReviewQueued = true;
  queueMicrotask(reviewHooks);
}

/** Catches up with what the routine did to `terminal` while no JavaScript ran. */
export function catchUp(terminal: Held): void {
  if (terminal.isStale) forEach([terminal], () => {});
}

/** Calls `listener` when the job has its terminal again, until the result is called. */
export function addResumeListener(listener: () => void): () => void {
  const own = (): void => listener();
  resumeListeners.add(own);
  updateGuard();
  return () => {
    resumeListeners.delete(own);
    updateGuard();
  };
}
