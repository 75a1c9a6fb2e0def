// Finding koffi, at the first call and not before.

import type { Call } from "../ffi/runtime/contract.ts";
import { realProcess } from "./process.ts";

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
declare const require: (name: "koffi") => Koffi;

let loaded: Koffi | undefined;
let moduleUrl: string | undefined;

/** In an ES module bundle `require` fails, and koffi is looked for from `url`. */
export function findKoffiFrom(url: string | undefined): void {
  moduleUrl ??= url;
}

function load(): Koffi {
  try {
    return require("koffi");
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
    const reason = (cause as Error).message.split("\n")[0];
    const error = new Error(
      `Cannot load koffi, which calls libc on Node and Bun: ${reason}. Run "npm install koffi" with optional dependencies allowed, and keep it out of any bundle (--external:koffi)`,
      { cause },
    );
    throw Object.assign(error, { code: "ERR_NO_KOFFI" });
  }
}
