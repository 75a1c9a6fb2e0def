// Deno's runtime adapter: the terminal and signals, with no permission.

import type {
  Feed,
  InputSink,
  Interception,
  OwnTerminal,
  SignalWatcher,
  StdinHold,
} from "./contract.ts";
import { loadedNodeProcess, nodeProcess } from "./exit_hooks.ts";
import { now, unrefTimer } from "./foreign.ts";
import { interceptWith, type SignalDriver } from "./interception.ts";
import { CONTROLLING_TERMINAL, type Files, PolledFeed } from "./polled_feed.ts";
import { isListenedFor, listen } from "./signal_hooks.ts";
import { StdinFeed, type StdinOwner } from "./stdin_feed.ts";
import { holdStdin } from "./streams.ts";
import { isBefore } from "./versions.ts";
import { wrap } from "./wrap.ts";

function isGranted(permission: Deno.PermissionDescriptor): boolean {
  const { state, partial } = Deno.permissions.querySync(permission);
  return state === "granted" && !partial;
}

export function mayLoadNativeCode(): boolean {
  return isGranted({ name: "ffi" });
}

export function permittedVariable(name: string): string | undefined | null {
  return isGranted({ name: "env", variable: name }) ? Deno.env.get(name) : null;
}

/**
 * Some versions want --allow-all for this file. They cannot ask for it here, since Deno asks only
 * if stdin and stderr are both terminals.
 */
function openIfAllowed(access: "read" | "write"): Deno.FsFile | undefined {
  const path = CONTROLLING_TERMINAL;
  // Older versions cannot open a file without blocking.
  if (Deno.build.os === "windows" || isBefore(Deno.version.deno, "2.5.6")) {
    return undefined;
  }
  if (!isGranted({ name: access, path })) return undefined;
  try {
    return Deno.openSync(path, { [access]: true });
  } catch {
    // The process has no controlling terminal, or needs more permissions.
    return undefined;
  }
}

function requireNodeProcess(): NonNullable<ReturnType<typeof nodeProcess>> {
  const process = nodeProcess();
  if (process) return process;
  throw new Error(
    "Cannot read the terminal without --allow-ffi: the program has frozen or deleted the globals that node:process needs",
  );
}

/** Runs `action`, which may fail only because `file` has hung up. */
function unlessHungUp<T>(
  file: { isTerminal(): boolean },
  action: () => T,
): T | undefined {
  try {
    return action();
  } catch (error) {
    if (file.isTerminal()) throw error;
    return undefined;
  }
}

/** Before this version, pausing `process.stdin` does not stop its read, and may lose a key. */
const CANCELS_READS = "2.7.6";

/** It reads only on request. A read that outlasts its reader keeps its bytes for the next. */
function uncancellableFeed(sink: InputSink): Feed {
  let isReading = false;
  let hold: StdinHold | undefined;
  const receive = (bytes: Uint8Array): void =>
    sink.receive(sink.withoutSignalKeys(bytes));
  return {
    setDemand(demand): void {
      const isHeld = hold !== undefined;
      if (isHeld === (demand === "exclusive")) return;
      hold?.close();
      hold = isHeld ? undefined : holdStdin({
        receive,
        isForSecret: false,
        endWaitingRead: () => false,
      });
      hold?.setWaiting(true);
    },
    async request(): Promise<void> {
      if (isReading || hold?.isStillReading()) return;
      isReading = true;
      const buffer = new Uint8Array(4096);
      // A hang-up shows as EIO.
      const count = await Deno.stdin.read(buffer).catch(() => null);
      isReading = false;
      if (count === null) sink.end();
      else receive(buffer.subarray(0, count));
    },
  };
}

export function findOwnTerminal(): OwnTerminal | undefined {
  const isStdin = Deno.stdin.isTerminal();
  const input = isStdin ? Deno.stdin : openIfAllowed("read");
  if (!input) return undefined;
  const output = [Deno.stdout, Deno.stderr].find((one) => one.isTerminal()) ??
    openIfAllowed("write");
  if (!output) {
    if (!isStdin) input.close();
    return undefined;
  }
  // The library's own calls must not go through its later wrappers.
  const setRaw = input.setRaw.bind(input);
  return {
    hasCbreak: Deno.build.os !== "windows",
    isRaw(): boolean {
      const stdin = loadedNodeProcess()?.stdin as { isRaw?: boolean };
      return isStdin && stdin?.isRaw === true;
    },
    setMode(mode): void {
      const cbreak = mode === "cbreak";
      unlessHungUp(input, () => setRaw(mode !== "lines", { cbreak }));
    },
    openFeed(sink) {
      if (isStdin && isBefore(Deno.version.deno, CANCELS_READS)) {
        return uncancellableFeed(sink);
      }
      const process = requireNodeProcess();
      if (isStdin) return new StdinFeed(process as unknown as StdinOwner, sink);
      const files = process.getBuiltinModule("node:fs") as Files;
      return new PolledFeed(files, sink, unrefTimer);
    },
    write(bytes): void {
      unlessHungUp(output, () => {
        for (let at = 0; at < bytes.length;) {
          at += output.writeSync(bytes.subarray(at));
        }
      });
    },
    size: () => unlessHungUp(output, () => Deno.consoleSize()),
  };
}

const SIGNAL_NUMBERS: Record<string, number> = {
  SIGHUP: 1,
  SIGINT: 2,
  SIGQUIT: 3,
  SIGTERM: 15,
  SIGBREAK: 21,
};

/** Deno takes a signal's default action on another thread, within this time. */
const EFFECT_MILLISECONDS = 500;

function awaitEffect(): void {
  const nothing = new Int32Array(new SharedArrayBuffer(4));
  Atomics.wait(nothing, 0, 0, EFFECT_MILLISECONDS);
}

function maySignalItself(): boolean {
  if (Deno.build.os === "windows") return false;
  return !isBefore(Deno.version.deno, "2.9.0") || isGranted({ name: "run" });
}

function takeDefault(signal: string): void {
  // Deno would turn SIGTSTP into SIGSTOP, which also stops a job that no shell can continue.
  if (signal === "SIGTSTP") return Deno.kill(Deno.pid, "SIGTTIN");
  if (maySignalItself()) {
    Deno.kill(Deno.pid, signal as Deno.Signal);
    awaitEffect();
  }
  Deno.exit(128 + SIGNAL_NUMBERS[signal]);
}

/** The signals that have lost one of the program's listeners in this turn. */
const justRemoved = new Set<unknown>();

/** Deno calls listeners in the order in which they were added, so ours cannot be first. */
function listenAndWatchRemovals(signal: string, own: () => void): () => void {
  // Another copy of the library knows our listener by this mark.
  const mark = Symbol.for("@ttykit/termios.interception");
  const stop = listen(signal, Object.assign(own, { [mark]: true }));
  const unwrap = wrap(Deno, "removeSignalListener", (remove, args) => {
    if (args[0] === signal && !(mark in Object(args[1]))) {
      justRemoved.add(signal);
      queueMicrotask(() => justRemoved.delete(signal));
    }
    return remove(...args);
  });
  return () => {
    unwrap();
    stop();
  };
}

function signalsToHear(): string[] {
  if (Deno.build.os === "windows") return ["SIGINT", "SIGBREAK"];
  const fatal = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];
  return maySignalItself() ? [...fatal, "SIGTSTP"] : fatal;
}

export function interceptSignals(watcher: SignalWatcher): Interception {
  const driver: SignalDriver = {
    signals: signalsToHear(),
    pid: Deno.pid,
    listen: listenAndWatchRemovals,
    isListenedFor,
    wasHeardOnce: (signal) => justRemoved.has(signal),
    killers: () => [Deno, loadedNodeProcess() ?? {}],
    awaitEffect,
    takeDefault,
    sendToListeners(signal): boolean {
      if (!maySignalItself()) return false;
      Deno.kill(Deno.pid, signal as Deno.Signal);
      return true;
    },
  };
  return interceptWith(driver, watcher, now);
}
