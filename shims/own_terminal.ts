// The runtime adapter for Node and Bun: the terminal and signals, with no native code.

import type {
  Interception,
  OwnTerminal,
  SignalWatcher,
} from "../ffi/runtime/contract.ts";
import {
  interceptWith,
  type SignalDriver,
} from "../ffi/runtime/interception.ts";
import {
  CONTROLLING_TERMINAL,
  PolledFeed,
} from "../ffi/runtime/polled_feed.ts";
import { StdinFeed } from "../ffi/runtime/stdin_feed.ts";
import { dropsHandlerAtEachRemoval, hideListener } from "./old_bun_signals.ts";
import { addOwnListener } from "./own_listeners.ts";
import { now, realProcess, unrefTimer } from "./process.ts";
import { isListenedFor } from "./signal_hooks.ts";

/** Whether it works is found by trying, which never prompts. */
export function mayLoadNativeCode(): boolean {
  return true;
}

export function permittedVariable(name: string): string | undefined {
  return globalThis.process.env[name];
}

function isTerminal(fd: number): boolean {
  return realProcess().getBuiltinModule("node:tty").isatty(fd);
}

function openIfAllowed(flags: "r" | "w"): number | undefined {
  const process = realProcess();
  if (process.platform === "win32") return undefined;
  try {
    return process.getBuiltinModule("node:fs")
      .openSync(CONTROLLING_TERMINAL, flags);
  } catch {
    // The process has no controlling terminal, or no permission to open it.
    return undefined;
  }
}

interface Opened<Stream> {
  readonly fd: number;
  readonly stream: Stream;
}

type Output = NodeJS.WriteStream & { _refreshSize?(): void };

function findOutput(): Opened<Output> | undefined {
  const process = realProcess();
  if (isTerminal(1)) return { fd: 1, stream: process.stdout };
  if (isTerminal(2)) return { fd: 2, stream: process.stderr };
  const fd = openIfAllowed("w");
  if (fd === undefined) return undefined;
  const { WriteStream } = process.getBuiltinModule("node:tty");
  return { fd, stream: new WriteStream(fd) };
}

function findInput(): Opened<NodeJS.ReadStream> | undefined {
  const process = realProcess();
  if (isTerminal(0)) return { fd: 0, stream: process.stdin };
  const fd = openIfAllowed("r");
  if (fd === undefined) return undefined;
  // This stream only changes the settings. It is never read.
  const { ReadStream } = process.getBuiltinModule("node:tty");
  return { fd, stream: new ReadStream(fd) };
}

/** Runs `action`, which may fail only because the terminal has hung up. */
function unlessHungUp(fd: number, action: () => void): void {
  try {
    if (isTerminal(fd)) action();
  } catch (error) {
    if (isTerminal(fd)) throw error;
  }
}

export function findOwnTerminal(): OwnTerminal | undefined {
  const input = findInput();
  const output = input && findOutput();
  if (!input || !output) return undefined;
  // The library's own calls must not go through its later wrappers.
  const setRawMode = input.stream.setRawMode.bind(input.stream);
  return {
    hasCbreak: false,
    isRaw: () => input.stream.isRaw === true,
    setMode: (mode) => unlessHungUp(input.fd, () => setRawMode(mode === "raw")),
    openFeed(sink) {
      if (input.fd === 0) return new StdinFeed(realProcess(), sink);
      const files = realProcess().getBuiltinModule("node:fs");
      return new PolledFeed(files, sink, unrefTimer);
    },
    write(bytes): void {
      // A failure comes here first, and is then emitted. With no listener it would be fatal.
      const afterWrite = (error?: Error | null): void => {
        if (error) output.stream.once("error", () => {});
      };
      unlessHungUp(output.fd, () => output.stream.write(bytes, afterWrite));
    },
    size() {
      if (!isTerminal(output.fd)) return undefined;
      output.stream._refreshSize?.();
      const { rows = 0, columns = 0 } = output.stream;
      return { rows, columns };
    },
  };
}

export function interceptSignals(watcher: SignalWatcher): Interception {
  const process = realProcess();
  const isWindows = process.platform === "win32";
  const JOB = 0;
  const driver: SignalDriver = {
    signals: isWindows
      ? ["SIGINT", "SIGBREAK"]
      : ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGTSTP"],
    pid: process.pid,
    listen: (signal, listener) => addOwnListener(signal, listener, "first"),
    hide: dropsHandlerAtEachRemoval() ? hideListener : undefined,
    isListenedFor,
    killers: () => [process],
    takeDefault(signal, target): void {
      // On Windows any signal that can be sent just terminates the process.
      if (isWindows) process.kill(process.pid, "SIGINT");
      else process.kill(target === "job" ? JOB : process.pid, signal);
    },
    sendToListeners(signal): boolean {
      if (isWindows) (process as NodeJS.EventEmitter).emit(signal, signal);
      else process.kill(JOB, signal);
      return true;
    },
  };
  return interceptWith(driver, watcher, now);
}
