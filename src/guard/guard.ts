// The guard restores the terminals when the program ends or stops without leaving its scopes.
// The native guard handles signals and the final exit. The JavaScript hooks here do what must
// come sooner, such as restoring before an error is printed.
//
// To *release* a terminal is to give the user's settings back and remember ours.
// To *retake* it is to put ours in place again.

import { keepLibc } from "../../ffi/libc/libc.ts";
import { GuardMemory, type Request } from "../../ffi/native/guard_memory.ts";
import { TerminalRecord } from "../../ffi/native/record.ts";
import { has, host } from "../../ffi/os/platform.ts";
import {
  beforeRevoking,
  type Cleanup,
  unrefTimer,
} from "../../ffi/runtime/mod.ts";
import { addExitHooks } from "../io/exit_hooks.ts";
import { checkRegularly } from "../io/regular_check.ts";
import { type Hook, setHook } from "../util/hook.ts";
import { followConsoleEvents } from "./console_events.ts";
import {
  nextResumeState,
  type ResumeEvent,
  type ResumeState,
} from "./resume_state.ts";
import { catchSignals, followListeners, observe } from "./signals.ts";

/** What the guard needs of a terminal. `Terminal` in src/terminal implements it. */
export interface GuardedTerminal {
  /** Whether any mode, reader or follower on it asked for a guard. */
  readonly isGuarded: boolean;
  /** Whether it has no mode or reader, and is only followed by `guardTerminal`. */
  readonly isOnlyFollowed: boolean;
  /** Whether the native guard has a record for it. */
  readonly hasRecord: boolean;
  /** How often the native guard has taken it again after releasing it. */
  readonly retakes: number;
  /** Whether the native guard has acted on it since the last {@linkcode sync}. */
  readonly isOutOfSync: boolean;
  /** Whether the user has it until a retake, as while the job is in the background. */
  readonly awaitsRetake: boolean;
  readonly isPaused: boolean;
  readonly isInBackground: boolean;
  /** Whether a mode has changed what the terminal shows. */
  readonly changesScreen: boolean;
  /** Whether a reader has reports on. The native guard then reads keys too as it releases. */
  readonly readsReports: boolean;
  /** Learns what the native guard has done to it. */
  sync(): void;
  release(): void;
  retake(): void;
  /** Stops the job if nobody has the terminal, and nobody would give it to us. */
  stopIfStranded(): void;
  /** Ends every mode and reader, and closes it unless it is followed. */
  end(): void;
}

/** A retake after a stop comes with a SIGCONT. Waiting this long for one avoids two redraws. */
const CONTINUE_MILLISECONDS = 50;

/** Every terminal that this copy of the library has open, oldest first. */
export const terminals: GuardedTerminal[] = [];

const resumeListeners = new Set<() => void>();
let memory: GuardMemory | undefined;
let hasTriedNativeGuard = false;
/** Whether the runtime may have replaced the native guard's handlers while nothing watched. */
let mayBeDisplaced = false;
let resumeState: ResumeState = "settled";

/** Returns the native guard's memory, once {@linkcode armGuard} has opened it. */
export function guardMemory(): GuardMemory | undefined {
  return memory;
}

/** Runs `action` while the native guard's handlers on other threads wait. */
export function locked<T>(action: () => T): T {
  return memory ? memory.locked(action) : action();
}

/**
 * Under the lock, syncs each terminal and calls `action` on it. Then it updates the hooks. One
 * terminal's failure does not skip the next: the first is thrown at the end.
 */
function syncThenEach(
  chosen: GuardedTerminal[],
  action: (terminal: GuardedTerminal) => void,
): void {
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
  updateHooks();
  if (errors.length > 0) throw errors[0];
}

/** The native guard acts on every thread's terminals, which a Worker's exit or error must not. */
function askNativeGuard(what: Request): void {
  if (!host.isWorker) memory?.request(what);
}

function noteResume(event: ResumeEvent): void {
  resumeState = nextResumeState(resumeState, event);
  // A timer is not set for nobody, and a later listener must not hear of this.
  if (resumeState === "due" && resumeListeners.size === 0) noteResume("told");
  setHook(dueHook, resumeState === "due");
}

function tellResumeListeners(): void {
  if (terminals.some((one) => one.awaitsRetake || one.isPaused)) return;
  for (const listener of [...resumeListeners]) listener();
}

function tellSoon(): () => void {
  const timer = setTimeout(() => {
    noteResume("told");
    tellResumeListeners();
  }, CONTINUE_MILLISECONDS);
  unrefTimer(timer);
  return () => clearTimeout(timer);
}

/**
 * Returns the actions that the runtime's hooks may take on the terminals that `isChosen`. The
 * native guard goes first in each, since it alone knows the order of several copies' modes.
 */
function cleanupOf(isChosen: (terminal: GuardedTerminal) => boolean): Cleanup {
  const isVisible = (): boolean => terminals.some((one) => one.changesScreen);
  return {
    isVisible,
    release(): void {
      askNativeGuard("RELEASE");
      syncThenEach(
        terminals.filter(isChosen).reverse(),
        (one) => one.release(),
      );
    },
    releaseModes(): void {
      askNativeGuard("RELEASE_MODES");
      const withModes = terminals
        .filter((one) => isChosen(one) && !one.isOnlyFollowed);
      syncThenEach(withModes.reverse(), (one) => one.release());
    },
    retake(): void {
      askNativeGuard("RETAKE");
      syncThenEach(terminals.filter(isChosen), (one) => {
        if (one.awaitsRetake) one.retake();
      });
      if (isVisible()) noteResume("screen blanked");
    },
  };
}

function guardedTerminals(): Cleanup {
  return cleanupOf(({ isGuarded }) => isGuarded);
}

/** For a stop or an end that the program asked for. It includes terminals with `guard: "none"`. */
export function everyTerminal(): Cleanup {
  return cleanupOf(() => true);
}

function onExit(): void {
  askNativeGuard("RELEASE_MODES");
  // The modes are ended, so that one in a later exit listener starts afresh.
  syncThenEach(
    terminals.filter(({ isGuarded }) => isGuarded),
    (one) => one.end(),
  );
}

function onContinue(): void {
  // The native guard goes first: it has saved the settings that were live when it released.
  if (terminals.some((one) => one.awaitsRetake && one.hasRecord)) {
    askNativeGuard("RETAKE");
  }
  syncThenEach([...terminals], (one) => {
    // Without a record nothing saw the stop, and the shell may have changed the settings.
    if (one.awaitsRetake || one.isGuarded && !one.hasRecord) one.retake();
  });
  if (resumeState !== "away") noteResume("told");
  tellResumeListeners();
}

/** bash sends no SIGCONT when it brings a running job to the foreground. */
function watchForForeground(): () => void {
  return checkRegularly(() => {
    const released = terminals.filter((one) => one.awaitsRetake);
    if (released.some((one) => !one.isInBackground)) {
      return everyTerminal().retake();
    }
    for (const one of released) if (!one.isOnlyFollowed) one.stopIfStranded();
  });
}

/** Where there are no signals, the native guard has no way to ask for a redraw. */
function watchForRetakes(): () => void {
  const count = (): number =>
    terminals.reduce((sum, { retakes }) => sum + retakes, 0);
  let seen = count();
  return checkRegularly(() => {
    const before = seen;
    seen = count();
    if (seen > before) onContinue();
  });
}

const exitHook: Hook = {
  install: () => addExitHooks(onExit, guardedTerminals()),
};
const signalHook: Hook = {
  install(): () => void {
    if (!has("signals")) return followConsoleEvents(memory!);
    if (mayBeDisplaced) locked(() => catchSignals(memory!));
    mayBeDisplaced = true;
    return followListeners(guardedTerminals());
  },
};
const continueHook: Hook = { install: () => observe("SIGCONT", onContinue) };
const dueHook: Hook = { install: tellSoon };
const foregroundHook: Hook = { install: watchForForeground };
const redrawHook: Hook = {
  install(): () => void {
    if (!has("signals")) return watchForRetakes();
    memory!.askForRedraws(true);
    return () => memory!.askForRedraws(false);
  },
};

/** Marks the globals of a program that has armed the guard. A restarted program has new ones. */
const HAS_RUN = Symbol.for("@ttykit/termios.guard");

/** Installs the native guard where it can run. Call it before a guarded change to a terminal. */
export function armGuard(): void {
  if (!hasTriedNativeGuard) {
    memory = GuardMemory.open(catchSignals);
    hasTriedNativeGuard = true;
    beforeRevoking(keepLibc);
    if (memory && host.restartsInPlace && !(HAS_RUN in globalThis)) {
      Reflect.defineProperty(globalThis, HAS_RUN, { value: true });
      TerminalRecord.clearAbandoned(memory);
    }
  }
  if (memory) setHook(signalHook, true);
}

let isRemovalQueued = false;

/** It runs in a microtask, so that a loop of modes installs the hooks only once. */
function removeHooksIfIdle(): void {
  isRemovalQueued = false;
  if (terminals.some(({ isGuarded }) => isGuarded)) return;
  setHook(exitHook, false);
  setHook(signalHook, false);
}

/**
 * Installs the hooks that the terminals need now, and removes the others. The listener for SIGCONT
 * and the timer that looks for the foreground can change how a program ends, as
 * `SignalPolicy.hooksHideStalledAwait` says. So they are there only while they are needed.
 */
export function updateHooks(): void {
  let isAnyGuarded = false;
  let isAnyReleased = false;
  let needsTimer = false;
  let needsListener = resumeListeners.size > 0;
  for (const terminal of terminals) {
    if (terminal.awaitsRetake) {
      isAnyReleased = true;
      if (terminal.isInBackground) noteResume("in background");
      // One that is only followed can do without the timer, since its next write retakes it.
      needsTimer ||= !terminal.isOnlyFollowed ||
        !host.signalPolicy.hooksHideStalledAwait;
    }
    if (terminal.isGuarded) {
      isAnyGuarded = true;
      needsListener ||= !terminal.hasRecord || terminal.readsReports;
    }
  }
  // Whatever has retaken the terminal after `fg` comes by here.
  if (!isAnyReleased) noteResume("all retaken");
  if (isAnyGuarded) setHook(exitHook, true);
  setHook(foregroundHook, needsTimer);
  setHook(continueHook, needsListener && !host.isWorker);
  if (memory) setHook(redrawHook, resumeListeners.size > 0);
  if (isAnyGuarded || isRemovalQueued) return;
  isRemovalQueued = true;
  queueMicrotask(removeHooksIfIdle);
}

/** Learns what the native guard did to `terminal` while no JavaScript ran. It takes the lock. */
export function catchUp(terminal: GuardedTerminal): void {
  if (terminal.isOutOfSync) syncThenEach([terminal], () => {});
}

/** Releases `terminal` if another job has taken it unnoticed. It takes the lock. */
export function releaseIfInBackground(terminal: GuardedTerminal): void {
  if (terminal.isInBackground) syncThenEach([terminal], (one) => one.release());
}

/** Calls `listener` when the job has its terminal again, until the result is called. */
export function addResumeListener(listener: () => void): () => void {
  // The same function may be added twice, and each must be removed by itself.
  const own = (): void => listener();
  resumeListeners.add(own);
  updateHooks();
  return () => {
    resumeListeners.delete(own);
    updateHooks();
  };
}
