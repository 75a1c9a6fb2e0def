// @ts-nocheck: tests need no types
// What `deno doc` says of an entry point.

import { DENO_FLAGS, ROOT } from "./environment.ts";
import { run } from "./tools.ts";

/** Returns the `module_doc` and the `symbols` of the file at `path`. */
export function documentationOf(path) {
  const command = [Deno.execPath(), "doc", "--json", ...DENO_FLAGS, path];
  return Object.values(JSON.parse(run(command, { cwd: ROOT })).nodes)[0];
}
