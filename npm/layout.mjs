// The shape of the npm package, for both the dnt build and the tsc build.
//
// The code is in a few CommonJS files, which split.mjs makes. Each entry point is a
// thin wrapper around those, so `import` and `require` share one state.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** @param {string} name */
export function readJson(name) {
  return JSON.parse(readFileSync(join(ROOT, name), "utf8"));
}

/** @type {[name: string, path: string][]} */
export const ENTRY_POINTS = Object.entries(readJson("deno.json").exports);

/** What the README links to, which is shipped so that those links work. */
export const MANUAL = ["SECURITY.md", "CONTRIBUTING.md", "docs", "examples"];

/** Deno's runtime adapter, and the one that the npm builds put in its place. */
export const ADAPTER_SWAP = { "./ffi/runtime/mod.ts": "./shims/mod.ts" };

/** The files of Deno's runtime adapter, as source or compiled. */
export const DENO_ADAPTER =
  /ffi\/runtime\/(foreign|exit_hooks|own_terminal|signal_hooks|streams)\.[jt]s$/;

/** The one entry point that acts. */
export const AUTO_STEM = "src/auto/mod";

/**
 * Whether a compiler error is about the `Deno` global, which only Deno's runtime
 * adapter uses and `deno check` covers.
 *
 * @param {{ file?: { fileName: string } }} diagnostic
 */
export function isAboutDeno({ file }) {
  return DENO_ADAPTER.test(file?.fileName ?? "");
}

/**
 * The files that a bundler must keep even if nothing is imported from them.
 *
 * @param {string} folder
 */
export function sideEffects(folder) {
  return ["js", "mjs"].map((extension) =>
    `${folder}/${AUTO_STEM}.${extension}`
  );
}

/**
 * The fields of package.json that point at the code.
 *
 * @param {string} folder Where it is compiled to, such as "./script".
 */
export function entryFields(folder) {
  const stems = ENTRY_POINTS.map((
    [name, path],
  ) => [name, folder + path.slice(1, -3)]);
  const exports = stems.map(([name, stem]) => [name, {
    import: { types: `${stem}.d.mts`, default: `${stem}.mjs` },
    require: { types: `${stem}.d.ts`, default: `${stem}.js` },
  }]);
  const subpaths = stems.slice(1).map((
    [name, stem],
  ) => [name.slice(2), [`${stem}.d.ts`]]);
  return {
    main: `${stems[0][1]}.js`,
    types: `${stems[0][1]}.d.ts`,
    exports: {
      ...Object.fromEntries(exports),
      "./package.json": "./package.json",
    },
    typesVersions: { "*": Object.fromEntries(subpaths) },
    files: [folder.slice(2), ...MANUAL],
    sideEffects: sideEffects(folder),
  };
}
