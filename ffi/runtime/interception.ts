// Hears signals in JavaScript listeners, where there is no native guard. A listener takes a
// signal's default action away, so this has to take that action itself.

import type { Cleanup, Interception, SignalWatcher } from "./contract.ts";
import { releaseBeforeOwnKill } from "./own_endings.ts";
import { all } from "./wrap.ts";

/** How one runtime listens for signals and sends them. */
export interface SignalDriver {
  /** The signals that it can both hear and act on. */
  readonly signals: readonly string[];
  readonly pid: number;
  /** Listens ahead of the program's listeners, if the runtime allows that. */
  listen(signal: string, listener: () => void): () => void;
  /**
   * Keeps `listener` from being counted, until the result is called. A runtime has this if a signal
   * would take its default action between the removal of a listener and its return.
   */
  hide?(signal: string, listener: () => void): () => void;
  isListenedFor(signal: string): boolean;
  /** Whether a listener of the program's has just heard `signal`, and has removed itself. */
  wasHeardOnce?(signal: string): boolean;
  /** The objects that have a method `kill`. */
  killers(): object[];
  /** Blocks while a signal that was sent by one of those takes effect. */
  awaitEffect?(): void;
  /** Ends or stops the process as `signal` does, which has no listener now. */
  takeDefault(signal: string, target: "process" | "job"): void;
  /** Returns false if the program's listeners cannot be reached. */
  sendToListeners(signal: string): boolean;
}

/**
 * A release that takes this long was stopped by the kernel, because the shell already had the
 * terminal. That happens when a wrapper stops first. The job has been continued since.
 */
const WAS_STOPPED_MILLISECONDS = 250;

export function interceptWith(
  driver: SignalDriver,
  watcher: SignalWatcher,
  now: () => number,
): Interception {
  const listening = new Map<string, () => void>();
  let isWanted = false;

  const stopListening = (signal: string): void => {
    listening.get(signal)?.();
    listening.delete(signal);
  };
  const update = (): void => {
    for (const signal of driver.signals) {
      if (!isWanted) stopListening(signal);
      else if (!listening.has(signal)) {
        const listener = (): void => onSignal(signal, listener);
        listening.set(signal, driver.listen(signal, listener));
      }
    }
  };
  const takeDefault = (signal: string, target: "process" | "job"): void => {
    const startedAt = now();
    watcher.release();
    const hasStopped = signal === "SIGTSTP" && target === "process" &&
      now() - startedAt > WAS_STOPPED_MILLISECONDS;
    if (!hasStopped) driver.takeDefault(signal, target);
    watcher.retake();
  };

  /** A listener such as signal-exit's sends the signal again if it finds no other listener. */
  const releaseIfSentAgain = (signal: string): () => void => {
    const isFatal = (pid: number, sent: string): boolean =>
      [driver.pid, 0].includes(pid) &&
      [signal, "SIGSTOP", "SIGKILL"].includes(sent) &&
      !driver.isListenedFor(sent);
    const cleanup: Pick<Cleanup, "release" | "retake"> = {
      release: () => watcher.release(),
      retake(): void {
        driver.awaitEffect?.();
        watcher.retake();
      },
    };
    return all(
      driver.killers().map((owner) =>
        releaseBeforeOwnKill(owner, isFatal, () => cleanup)
      ),
    );
  };

  function onSignal(signal: string, listener: () => void): void {
    if (driver.wasHeardOnce?.(signal)) return watcher.noteHandled(signal);
    // Ours stays away until the other listeners have run, so that they cannot count it.
    if (driver.hide) queueMicrotask(driver.hide(signal, listener));
    else stopListening(signal);
    queueMicrotask(update);
    if (!driver.isListenedFor(signal)) {
      stopListening(signal);
      return takeDefault(signal, "process");
    }
    const unwrap = releaseIfSentAgain(signal);
    queueMicrotask(() => {
      unwrap();
      watcher.noteHandled(signal);
    });
  }

  return {
    setListening(isListening): void {
      if (isListening === isWanted) return;
      isWanted = isListening;
      update();
    },
    sendForKey(signal): boolean {
      if (!driver.signals.includes(signal)) return false;
      stopListening(signal);
      const isListenedFor = driver.isListenedFor(signal);
      if (!isListenedFor) takeDefault(signal, "job");
      update();
      return !isListenedFor || driver.sendToListeners(signal);
    },
  };
}
