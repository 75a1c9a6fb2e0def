// Joins the modules into a few files with esbuild, for the npm package and the JSR package.

import { build } from "esbuild";
import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The module that ./portable loads on demand. */
const NATIVE_BACKEND = "src/portable/native";
const PORTABLE = "src/portable/mod";
const MAIN = "mod";

/**
 * esbuild makes one file for each set of entry points that share some code, and each file takes
 * time to load. So this has every other entry point reach ./portable and the main one. Nearly all
 * of the code then lands in two files, and ./portable loads only one of them.
 *
 * @param {string} folder
 * @param {string[]} stems
 * @param {"ts" | "js"} extension
 * @returns {import("esbuild").Plugin}
 */
function shareCode(folder, stems, extension) {
  const pathOf = (stem) => join(folder, `${stem}.${extension}`);
  const sharers = [...stems, NATIVE_BACKEND]
    .filter((stem) => stem !== PORTABLE).map(pathOf);
  const imports = [PORTABLE, MAIN]
    .map((stem) => `import ${JSON.stringify(pathOf(stem))};\n`).join("");
  return {
    name: "share code",
    setup(bundler) {
      bundler.onLoad(
        { filter: /(mod|native)\.[jt]s$/ },
        ({ path }) =>
          sharers.includes(path)
            ? {
              contents: imports + readFileSync(path, "utf8"),
              loader: extension,
            }
            : undefined,
      );
    },
  };
}

/**
 * Returns ES modules in which no source module occurs twice, so that the entry points share one
 * state.
 *
 * @param {string} folder An absolute path.
 * @param {"ts" | "js"} extension
 * @param {{ stem: string, out: string }[]} entries
 * @param {import("esbuild").BuildOptions} options
 */
export async function split(folder, extension, entries, options) {
  const { outputFiles } = await build({
    entryPoints: entries.map(({ stem, out }) => ({
      in: `./${stem}.${extension}`,
      out,
    })),
    absWorkingDir: folder,
    bundle: true,
    splitting: true,
    format: "esm",
    plugins: [shareCode(folder, entries.map(({ stem }) => stem), extension)],
    // The imports that the plugin adds are meant to have no effect.
    logOverride: { "ignored-bare-import": "silent" },
    write: false,
    ...options,
  });
  return outputFiles;
}
