import type { Host } from "../ffi/runtime/contract.ts";
import { BUN_SIGNALS, NODE_SIGNALS } from "../ffi/runtime/signal_policy.ts";
import { isBefore, whyTooOld } from "../ffi/runtime/versions.ts";

declare const Bun: { isMainThread: boolean };

let real: NodeJS.Process | undefined;

/**
 * Node's own `process`. A sandbox such as Jest's has a copy, which hears of no
 * signal and no exit. Despite its name, runInThisContext runs in the main one.
 * A Node that is too old has no `getBuiltinModule`, and must still get as far as being refused.
 */
export function realProcess(): NodeJS.Process {
  const { process } = globalThis;
  return real ??= "bun" in process.versions
    ? process
    : process.getBuiltinModule?.("node:vm").runInThisContext(
      "globalThis.process",
    ) ?? process;
}

export function isBun(): boolean {
  return "bun" in realProcess().versions;
}

export function isBunBefore(version: string): boolean {
  return isBun() && isBefore(realProcess().versions.bun!, version);
}

const DENO_NAMES: Partial<Record<string, string>> = {
  win32: "windows",
  x64: "x86_64",
  arm64: "aarch64",
};

export function describeHost(): Host {
  const process = realProcess();
  const { platform, arch, versions } = process;
  // Loading node:worker_threads takes milliseconds. Node marks what a Worker may not call.
  const isWorker = isBun() ? !Bun.isMainThread : "disabled" in process.abort;
  return {
    os: DENO_NAMES[platform] ?? platform,
    arch: DENO_NAMES[arch] ?? arch,
    refusal: isBun()
      ? whyTooOld("Bun", versions.bun!)
      : whyTooOld("Node", versions.node),
    isWorker,
    hasSignals: platform !== "win32",
    mayEndUnnoticed: isWorker && isBun(),
    inspect: Symbol.for("nodejs.util.inspect.custom"),
    signalPolicy: isBun() ? BUN_SIGNALS : NODE_SIGNALS,
    restartsInPlace: false,
    restartsUnnoticed: isBunBefore("1.4.0") &&
      process.execArgv.includes("--watch"),
    watchesDescriptors: true,
  };
}

/** In Bun, in Node's Workers and in a sandbox, changes to this never reach libc. */
export function environment(): Record<string, string | undefined> {
  return globalThis.process.env;
}

/** Fake timers replace `performance.now` and `process.hrtime`, and leave this alone. */
export function now(): number {
  return realProcess().uptime() * 1000;
}

export function unrefTimer(timer: unknown): void {
  (timer as { unref(): void }).unref();
}

export function afterDelay(
  milliseconds: number,
  action: () => void,
): () => void {
  // Not the global ones, which a test may have replaced with fakes.
  const timers = realProcess().getBuiltinModule("node:timers");
  const timer = timers.setTimeout(action, milliseconds);
  return () => timers.clearTimeout(timer);
}

let realSetImmediate: ((callback: () => void) => unknown) | undefined;

export function nextTurn(): Promise<void> {
  // Not the global one, which a test may have replaced with a fake.
  realSetImmediate ??=
    realProcess().getBuiltinModule("node:timers").setImmediate;
  return new Promise((resolve) => realSetImmediate!(resolve));
}

/** Whether the program catches uncaught exceptions. */
export function handlesErrors(): boolean {
  const process = realProcess();
  return process.listenerCount("uncaughtException") > 0 ||
    process.hasUncaughtExceptionCaptureCallback();
}
