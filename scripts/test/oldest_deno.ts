// The oldest Deno that the library supports.
//
// Deno 2.2 can lose a program's first timer, and hang, if it has just had to transpile a hundred or
// more modules. Versions that share a cache discard each other's output, and so transpile at every
// start. So this version has a cache of its own, which is filled before any test runs.

import manifest from "../../deno.json" with { type: "json" };
import { ROOT, run, TOOLS } from "../shell.ts";

export const OLDEST_DENO: string = `${TOOLS}/deno-oldest/deno`;

const CACHE = `${ROOT}/.cache/deno-oldest`;

/** Fills the cache, and returns the environment that selects it. */
export async function prepareOldestDeno(): Promise<{ DENO_DIR: string }> {
  await run([
    ...["env", `DENO_DIR=${CACHE}`, OLDEST_DENO, "cache"],
    ...["--node-modules-dir=none", ...Object.values(manifest.exports)],
  ]);
  return { DENO_DIR: CACHE };
}
