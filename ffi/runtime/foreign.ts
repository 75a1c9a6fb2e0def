// Deno's runtime adapter: calling C, and the few facts about the host.

import type {
  Call,
  DescriptorWatch,
  ForeignFunction,
  Host,
} from "./contract.ts";
import { DENO_SIGNALS } from "./signal_policy.ts";
import { isBefore, whyTooOld } from "./versions.ts";
import { wrap } from "./wrap.ts";

const NOT_DENO =
  "Cannot use the JSR package outside Deno: for Node and Bun, run `npm install @ttykit/termios` instead";

export function describeHost(): Host {
  // JSR also offers the package to npm clients, which must at least be able to import it.
  const isDeno = "Deno" in globalThis;
  const { os, arch } = isDeno ? Deno.build : { os: "unknown", arch: "unknown" };
  // A node:worker_threads Worker has no WorkerGlobalScope to go by.
  const isWorker = !("Window" in globalThis);
  return {
    os,
    arch,
    refusal: isDeno ? whyTooOld("Deno", Deno.version.deno) : NOT_DENO,
    isWorker,
    hasSignals: os !== "windows",
    mayEndUnnoticed: isWorker,
    inspect: Symbol.for("Deno.customInspect"),
    signalPolicy: DENO_SIGNALS,
    restartsInPlace: true,
    restartsUnnoticed: false,
    watchesDescriptors: false,
  };
}

/** Deno's is libc's, and reading that needs no `--allow-env`. */
export function environment(): Record<string, string | undefined> | null {
  return null;
}

/** Deno keeps this object up to date, so it also shows that the permission has been revoked. */
let permission: Deno.PermissionStatus | undefined;

export function hasUsedNativeCode(): boolean {
  return permission !== undefined;
}

export function mayCallAddresses(): boolean {
  return permission?.state === "granted" && !permission.partial;
}

/**
 * With anything less than the whole permission, Deno resolves a library's name
 * against the working directory, and would load a "libc.so.6" planted there.
 */
function requireWholePermission(): void {
  if (mayCallAddresses()) return;
  permission = Deno.permissions.requestSync({ name: "ffi" });
  if (mayCallAddresses()) return;
  throw new Deno.errors.NotCapable(
    "Cannot call libc: run again with the --allow-ffi flag, without a list of paths",
  );
}

let isRevoking = false;

/** Deno tells of a change only afterwards. Its `revoke` calls `revokeSync`. */
export function beforeRevoking(prepare: () => void): void {
  wrap(Deno.Permissions.prototype, "revokeSync", (revoke, args) => {
    const { name } = Object(args[0]) as Deno.PermissionDescriptor;
    if (name === "ffi" && mayCallAddresses()) {
      isRevoking = true;
      prepare();
      isRevoking = false;
    }
    return revoke(...args);
  });
}

export function addressesIn(
  path: string,
  names: string[],
  keep: boolean,
): bigint[] {
  requireWholePermission();
  const statics: Record<string, { type: "pointer"; optional: true }> = {};
  for (const name of names) statics[name] = { type: "pointer", optional: true };
  const library = Deno.dlopen(path, statics);
  if (!keep) library.close();
  return names.map((name) => Deno.UnsafePointer.value(library.symbols[name]));
}

export function functionAt(address: bigint, declared: ForeignFunction): Call {
  const pointer = Deno.UnsafePointer.create(address) as never;
  const foreign = new Deno.UnsafeFnPointer(pointer, declared);
  return (foreign.call as Call).bind(foreign);
}

/** Whether a function that is bound the quicker way would harm this program. */
function mustNotCompile(): boolean {
  // It needs the library left open, which `deno test` would report as a leak.
  // That is the only command under which Deno.test is more than a placeholder.
  const isTested = Deno.test?.name === "test" && Deno.test.length > 0;
  // Such a Deno crashes if the program ends while V8 optimizes the call (denoland/deno#29101).
  return isTested || isBefore(Deno.version.deno, "2.3.2");
}

export function compiledFunction(
  path: string,
  name: string,
  declared: ForeignFunction,
): Call | undefined {
  if (mustNotCompile() && !isRevoking || !mayCallAddresses()) return undefined;
  const { parameters, result, nonblocking = false } = declared;
  return Deno.dlopen(path, { call: { name, parameters, result, nonblocking } })
    .symbols.call as Call;
}

export function view(address: bigint, length: number): ArrayBuffer {
  const pointer = Deno.UnsafePointer.create(address);
  if (!pointer) throw new TypeError("Cannot read memory: the address is null");
  return Deno.UnsafePointerView.getArrayBuffer(pointer, length);
}

export function errnoReader(address: bigint): () => number {
  const errno = new Int32Array(view(address, 4));
  return () => errno[0];
}

let realNow: (() => number) | undefined;

/** Fake timers replace either the global `performance` or its method `now`. */
export function now(): number {
  if (!realNow && performance instanceof Performance) {
    realNow = Performance.prototype.now.bind(performance);
  }
  return realNow ? realNow() : new PerformanceMark("").startTime;
}

export function unrefTimer(timer: unknown): void {
  Deno.unrefTimer(timer as number);
}

/**
 * These are taken now, since a test may later replace the globals with fakes. They are not read
 * yet: that loads Deno's timers, which takes a third as long as Deno's own start.
 */
const TIMER_PROPERTIES = {
  setTimeout: Object.getOwnPropertyDescriptor(
    globalThis,
    "setTimeout",
  ),
  clearTimeout: Object.getOwnPropertyDescriptor(
    globalThis,
    "clearTimeout",
  ),
};

function real<Name extends keyof typeof TIMER_PROPERTIES>(
  name: Name,
): typeof globalThis[Name] {
  const property = TIMER_PROPERTIES[name];
  return property?.get?.call(globalThis) ?? property?.value ?? globalThis[name];
}

export function afterDelay(
  milliseconds: number,
  action: () => void,
): () => void {
  const timer = real("setTimeout")(action, milliseconds);
  return () => real("clearTimeout")(timer);
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => afterDelay(0, resolve));
}

/**
 * Deno reads every descriptor on its pool. A thread could wake it through an UnsafeCallback, but
 * Deno frees that with no notice at an uncaught error, a Worker's end and a restart by `--watch`.
 */
export function watchDescriptor(
  _fd: number,
  _onBytes: () => void,
  _onError: (error: unknown) => void,
): DescriptorWatch {
  throw new Error("Cannot watch a descriptor: Deno's event loop has no way to");
}
