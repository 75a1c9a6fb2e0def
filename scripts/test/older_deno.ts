// The older Denos that the library supports.
//
// Deno 2.2 can lose a program's first timer, and hang, if it has just had to transpile a hundred or
// more modules. Versions that share a cache discard each other's output, and so transpile at every
// start. So each version has a cache of its own, which is filled before any test runs.

import manifest from "../../deno.json" with { type: "json" };
import { ROOT, run, TOOLS } from "../shell.ts";

/** `name` is that of a package in .ci. */
export function denoIn(name: string): string {
  return `${TOOLS}/${name}/deno`;
}

/** Fills the cache, and returns the environment that selects it. */
export async function prepareOlderDeno(
  name: string,
): Promise<{ DENO_DIR: string }> {
  const cache = `${ROOT}/.cache/${name}`;
  await run([
    ...["env", `DENO_DIR=${cache}`, denoIn(name), "cache"],
    ...["--node-modules-dir=none", ...Object.values(manifest.exports)],
  ]);
  return { DENO_DIR: cache };
}
