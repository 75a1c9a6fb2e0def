import type { Host } from "../ffi/runtime/contract.ts";

declare const Bun: { isMainThread: boolean };

let real: NodeJS.Process | undefined;

/**
 * Node's own `process`. A sandbox such as Jest's has a copy, which hears of no
 * signal and no exit. Despite its name, runInThisContext runs in the main one.
 */
export function realProcess(): NodeJS.Process {
  const { process } = globalThis;
  return real ??= "bun" in process.versions
    ? process
    : process.getBuiltinModule("node:vm").runInThisContext(
      "globalThis.process",
    ) ?? process;
}

export function isBun(): boolean {
  return "bun" in realProcess().versions;
}

const DENO_NAMES: Partial<Record<string, string>> = {
  win32: "windows",
  x64: "x86_64",
  arm64: "aarch64",
};

export function describeHost(): Host {
  const process = realProcess();
  const { platform, arch } = process;
  return {
    os: DENO_NAMES[platform] ?? platform,
    arch: DENO_NAMES[arch] ?? arch,
    // Loading node:worker_threads takes milliseconds. Node marks what a Worker may not call.
    isWorker: isBun() ? !Bun.isMainThread : "disabled" in process.abort,
    inspect: Symbol.for("nodejs.util.inspect.custom"),
    keepsHandlers: false,
    restartsInPlace: false,
  };
}

/** In Bun, in Node's Workers and in a sandbox, changes to this never reach libc. */
export function environment(): Record<string, string | undefined> {
  return globalThis.process.env;
}

export function unrefTimer(timer: unknown): void {
  (timer as { unref(): void }).unref();
}

export type Listeners = Record<string, (...values: unknown[]) => void>;

/** Adds listeners to `process`, ahead of the program's. */
export function subscribe(listeners: Listeners): () => void {
  const events: NodeJS.EventEmitter = realProcess();
  for (const event in listeners) {
    events.prependListener(event, listeners[event]);
  }
  return () => {
    for (const event in listeners) events.off(event, listeners[event]);
  };
}
