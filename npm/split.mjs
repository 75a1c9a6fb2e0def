// Joins the modules into a few files with esbuild, for the npm package and the JSR package.

import { build } from "esbuild";
import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * @typedef {object} Entry
 * @property {string} stem Its module, without the extension.
 * @property {string} [out] The name of its joined file.
 * @property {boolean} [isWithoutReaders] Whether it must not load the file with the readers.
 */

/** The module that ./portable loads on demand. */
const NATIVE_BACKEND = "src/portable/native";
const PORTABLE = "src/portable/mod";
const MAIN = "mod";
/** These reach all that ./portable shares with only some of the other entry points. */
const READERS = [
  ...["keys/decoder", "keys/encoder", "settings/size"],
  ...["reader/capabilities", "reader/password", "reader/streams"],
].map((name) => `src/${name}`);

/**
 * esbuild makes one file for each set of entry points that share some code, and each file takes
 * time to load. So this has the entry points reach the same code. Most of it then lands in one file
 * with the readers, and one with the native calls, which ./portable does not load.
 *
 * @param {(stem: string) => string} pathOf
 * @param {Entry[]} entries
 * @returns {import("esbuild").Plugin}
 */
function shareCode(pathOf, entries) {
  const importers = [...entries, { stem: NATIVE_BACKEND }];
  return {
    name: "share code",
    setup(bundler) {
      bundler.onLoad({ filter: /(mod|native)\.[jt]s$/ }, ({ path }) => {
        const entry = importers.find(({ stem }) => pathOf(stem) === path);
        if (!entry) return undefined;
        const imports = [
          ...entry.isWithoutReaders ? [] : READERS,
          ...entry.stem === PORTABLE ? [] : [MAIN],
        ].map((stem) => `import ${JSON.stringify(pathOf(stem))};\n`);
        const contents = imports.join("") + readFileSync(path, "utf8");
        return { contents, loader: "default" };
      });
    },
  };
}

/**
 * Returns ES modules in which no source module occurs twice, so that the entry points share one
 * state.
 *
 * @param {string} folder An absolute path.
 * @param {"ts" | "js"} extension
 * @param {Entry[]} entries
 * @param {import("esbuild").BuildOptions} options
 */
export async function split(folder, extension, entries, options) {
  const pathOf = (stem) => join(folder, `${stem}.${extension}`);
  const { outputFiles } = await build({
    entryPoints: entries.map(({ stem, out }) => ({ in: pathOf(stem), out })),
    absWorkingDir: folder,
    bundle: true,
    splitting: true,
    format: "esm",
    plugins: [shareCode(pathOf, entries)],
    // The imports that the plugin adds are meant to have no effect.
    logOverride: { "ignored-bare-import": "silent" },
    write: false,
    ...options,
  });
  return outputFiles;
}
