// Restores the terminals when the program ends or stops without leaving its
// scopes. What is hooked follows from the layers that are in place.

import { guardExit } from "../../ffi/runtime/exit_hooks.ts";
import { isWorker, unrefTimer } from "../../ffi/runtime/foreign.ts";
import { observe } from "../../ffi/runtime/signal_hooks.ts";
import type { Cleanup, Signal } from "../../ffi/runtime/contract.ts";
import { intercept } from "./signals.ts";
import { isBackground } from "../../ffi/tty.ts";
import type { Device } from "../modes/layer_stack.ts";

const FATAL_SIGNALS: Signal[] = [
  "SIGINT",
  "SIGTERM",
  "SIGHUP",
  "SIGQUIT",
  "SIGABRT",
];

/** bash sends no SIGCONT when it brings a running job to the foreground. */
const FOREGROUND_CHECK_MILLISECONDS = 100;

/** Every terminal that has a layer on it. */
export const devices: Device[] = [];

/** Called when the job has its terminal again after a stop. */
export const resumeListeners = new Set<() => void>();

function isGuarded(device: Device): boolean {
  return device.stack.some(({ layer }) => layer.guard !== "none");
}

/** One terminal's failure must neither skip the next nor mask how we end. */
function forEach(chosen: Device[], action: (device: Device) => void): void {
  for (const device of chosen) {
    try {
      action(device);
    } catch { /* Nobody is left to tell. */ }
  }
}

function cleanupOf(choose: (device: Device) => boolean): Cleanup {
  return {
    release: () =>
      forEach(devices.filter(choose), (device) => device.release()),
    retake(): void {
      forEach(devices.filter(choose), (device) => device.retake());
      updateGuard();
    },
  };
}

const guarded = cleanupOf(isGuarded);

/** For a stop or an end that the program asked for, whatever the guards. */
export const everyDevice: Cleanup = cleanupOf(() => true);

function onExit(): void {
  forEach(devices.filter(isGuarded), (device) => {
    if (!device.isPaused) device.release();
    // Emptied, so that an exit listener that runs later starts afresh.
    while (device.stack.length > 0) device.remove(device.stack[0]);
    devices.splice(devices.indexOf(device), 1);
    device.terminal.close();
  });
  updateGuard();
}

function onContinue(): void {
  forEach(
    devices.filter((device) => device.released || isGuarded(device)),
    (device) => device.retake(),
  );
  updateGuard();
  if (devices.some((device) => device.released || device.isPaused)) return;
  for (const listener of [...resumeListeners]) listener();
}

function watchForForeground(): () => void {
  const timer = setInterval(() => {
    if (
      devices.some(({ released, terminal }) =>
        released && !isBackground(terminal.fd)
      )
    ) onContinue();
  }, FOREGROUND_CHECK_MILLISECONDS);
  unrefTimer(timer);
  return () => clearInterval(timer);
}

function interceptFatal(): () => void {
  const undo = FATAL_SIGNALS.map((signal) => intercept(signal, guarded));
  return () => undo.forEach((stop) => stop());
}

/** Something that is installed for as long as it is wanted. */
class Hook {
  readonly #install: () => () => void;
  #uninstall: (() => void) | undefined;

  constructor(install: () => () => void) {
    this.#install = install;
  }

  /** Says whether it is wanted and had to be left uninstalled. */
  update(wanted: boolean, mayInstall: boolean): boolean {
    if (wanted) {
      if (mayInstall) this.#uninstall ??= this.#install();
      return !this.#uninstall;
    }
    const uninstall = this.#uninstall;
    this.#uninstall = undefined;
    uninstall?.();
    return false;
  }
}

const exitHook = new Hook(() => guardExit(onExit, guarded));
const fatalHook = new Hook(interceptFatal);
const stopHook = new Hook(() => intercept("SIGTSTP", guarded));
const continueHook = new Hook(() => observe("SIGCONT", onContinue));
const foregroundHook = new Hook(watchForForeground);

let armingQueued = false;

function arm(): void {
  armingQueued = false;
  retakeIfReset();
  updateGuard(true);
}

/** Makes up for a stop and `fg` that came while the thread was blocked. */
export function retakeIfReset(): void {
  forEach(
    devices.filter((device) => isGuarded(device) && device.wasReset),
    (device) => device.retake(),
  );
}

/**
 * Brings the hooks in line with the layers. A listener cannot run while the
 * thread blocks, and would make a synchronous program ignore Ctrl-C, so signals
 * are caught only once the program has `yielded`.
 */
export function updateGuard(yielded = false): void {
  let anyGuarded = false;
  let anyHeld = false;
  let anyUnwatched = false;
  let anyReleased = false;
  for (const device of devices) {
    anyReleased ||= device.released;
    if (!isGuarded(device)) continue;
    anyGuarded = true;
    // A pause often surrounds a blocking wait for a child, and has nothing to undo.
    if (device.isPaused) continue;
    anyHeld = true;
    anyUnwatched ||= !device.terminal.isWatched;
  }
  exitHook.update(anyGuarded, true);
  foregroundHook.update(anyReleased, true);
  if (isWorker) return;
  const listening = resumeListeners.size > 0;
  const fatalWaits = fatalHook.update(anyUnwatched, yielded);
  const stopWaits = stopHook.update(anyHeld, yielded);
  continueHook.update(anyHeld || listening, yielded || listening);
  if (armingQueued || !(fatalWaits || stopWaits)) return;
  armingQueued = true;
  queueMicrotask(arm);
}

/** Stops catching signals until the program next yields. */
export function disarmForBlocking(): void {
  fatalHook.update(false, false);
  stopHook.update(false, false);
  updateGuard();
}
