// Finding koffi, at the first call and not before.

import type { Call } from "../ffi/runtime/contract.ts";
import { isBun, realProcess } from "./process.ts";

/** The part of koffi that is used. */
interface Koffi {
  load(path: string | null): {
    func(name: string, result: string, parameters: string[]): Call;
  };
  proto(result: string, parameters: string[]): unknown;
  decode(address: bigint, type: unknown): Call & { async: Call };
  view(address: bigint, length: number): ArrayBuffer;
  errno(): number;
}

// The npm package is CommonJS.
declare const require: ((name: "koffi") => Koffi) & {
  resolve(name: "koffi"): string;
};
declare const module: { require?: unknown };

const USED: (keyof Koffi)[] = ["load", "proto", "decode", "view", "errno"];

let loaded: Koffi | undefined;
let moduleUrl: string | undefined;

/** In an ES module bundle `require` fails, and koffi is looked for from `url`. */
export function findKoffiFrom(url: string | undefined): void {
  moduleUrl ??= url;
}

/** Whether the runtime is linked against glibc, and not against musl. */
function isOnGlibc(): boolean {
  const process = realProcess();
  // Bun would take as long to load node:fs as this is meant to save.
  if (isBun()) {
    return !process.release.sourceUrl?.includes("musl");
  }
  const { openSync, readSync, closeSync } = process.getBuiltinModule("node:fs");
  const [file, start] = [openSync(process.execPath, "r"), Buffer.alloc(2048)];
  try {
    readSync(file, start);
  } finally {
    closeSync(file);
  }
  return !start.includes("/ld-musl-");
}

function requireFromBundle(url: string): typeof require {
  return realProcess().getBuiltinModule("node:module").createRequire(url);
}

/** Returns the path of koffi's main file, or `undefined` if it cannot be looked for safely. */
function resolveKoffi(): string | undefined {
  // A bundler's `module` has no `require`.
  const isBundled = typeof module !== "object" || !module.require;
  if (!isBundled) return require.resolve("koffi");
  // An executable that Bun has compiled would search the working directory, and so would load
  // native code that anyone may have put there.
  if (isBun()) return undefined;
  return requireFromBundle(moduleUrl ?? realProcess().argv[1]).resolve("koffi");
}

/**
 * Loads an instance of koffi's native part that is the library's alone. One that the program
 * shared could no longer be configured, since koffi refuses that once it has loaded a library.
 * This also takes a third of the time that the whole package does.
 *
 * Where the file lies is koffi's own business, so any surprise returns `undefined`.
 */
function loadNativePart(): Koffi | undefined {
  const process = realProcess();
  const { platform, arch } = process;
  try {
    const system = platform === "linux" && !isOnGlibc() ? "musl" : platform;
    const modules = resolveKoffi()?.replace(/koffi[\\/]index\.cjs$/, "");
    if (modules === undefined) return undefined;
    const file =
      `${modules}@koromix/koffi-${platform}-${arch}/${system}_${arch}/koffi.node`;
    const addon = { exports: {} as Koffi & { version: string } };
    process.dlopen(addon, file);
    const isUsable = addon.exports.version.startsWith("3.") &&
      USED.every((name) => name in addon.exports);
    return isUsable ? addon.exports : undefined;
  } catch {
    return undefined;
  }
}

function load(): Koffi {
  try {
    return loadNativePart() ?? require("koffi");
  } catch (error) {
    if (!moduleUrl) throw error;
    return requireFromBundle(moduleUrl)("koffi");
  }
}

export function koffi(): Koffi {
  try {
    return loaded ??= load();
  } catch (cause) {
    const reason = (cause as Error).message.split("\n")[0].replace(/[.?]$/, "");
    const error = new Error(
      `Cannot load koffi, which calls libc on Node and Bun: ${reason}. Run "npm install koffi" on this platform with optional dependencies allowed, and keep it out of any bundle (--external:koffi)`,
      { cause },
    );
    throw Object.assign(error, { code: "ERR_NO_KOFFI" });
  }
}
