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
declare const module: { require?(path: string): Koffi & { version: string } };

const USED: (keyof Koffi)[] = ["load", "proto", "decode", "view", "errno"];

let loaded: Koffi | undefined;
let moduleUrl: string | undefined;

/** In an ES module bundle `require` fails, and koffi is looked for from `url`. */
export function findKoffiFrom(url: string | undefined): void {
  moduleUrl ??= url;
}

/** Whether the runtime is surely linked against glibc, by the loader that it names. */
function isOnGlibc(): boolean {
  const process = realProcess();
  // Bun would take as long to load node:fs as this is meant to save.
  if (isBun()) {
    return /linux-\w+(-baseline)?\.zip$/.test(process.release.sourceUrl ?? "");
  }
  const { openSync, readSync, closeSync } = process.getBuiltinModule("node:fs");
  const [file, start] = [openSync(process.execPath, "r"), Buffer.alloc(2048)];
  try {
    readSync(file, start);
  } finally {
    closeSync(file);
  }
  return start.includes("/ld-linux-");
}

/**
 * koffi's native part has all that is used here, and loads in a third of the time that the
 * whole package takes. Its place is koffi's own business, so any surprise gives `undefined`.
 */
function loadNativePart(): Koffi | undefined {
  const { platform, arch } = realProcess();
  try {
    // A bundler's `module` has no `require`.
    if (!module.require || platform === "linux" && !isOnGlibc()) {
      return undefined;
    }
    const path =
      `@koromix/koffi-${platform}-${arch}/${platform}_${arch}/koffi.node`;
    const index = require.resolve("koffi");
    const native = module.require(
      index.replace(/koffi[\\/]index\.cjs$/, "") + path,
    );
    return native.version.startsWith("3.") &&
        USED.every((name) => name in native)
      ? native
      : undefined;
  } catch {
    return undefined;
  }
}

function load(): Koffi {
  try {
    return loadNativePart() ?? require("koffi");
  } catch (error) {
    if (!moduleUrl) throw error;
    const { createRequire } = realProcess().getBuiltinModule("node:module");
    return createRequire(moduleUrl)("koffi");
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
