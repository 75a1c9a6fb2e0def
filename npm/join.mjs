// Turns the ES modules that tsc or dnt has compiled into the shape of layout.mjs.

import { build, transform } from "esbuild";
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, posix, relative } from "node:path";
import { AUTO_STEM, ENTRY_POINTS, sideEffects } from "./layout.mjs";
import { split } from "./split.mjs";

/** Marks the file with the code that only one entry point reaches. */
const OWN = "own";

/**
 * Deno's code cache knows a long CommonJS file by its path and its length alone (denoland/deno#36413).
 * After an upgrade it would run the old code, so each file of code has a hash in its name.
 */
const HASHED = "[name]-[hash]";

/** The call that ./auto stands for. Its wrappers make it, once koffi can be found. */
const AUTO = {
  stem: AUTO_STEM,
  module: "./guard_terminal.js",
  call: "guardIfPossible",
};

/**
 * Node and Bun parse all that they load. So the main entry point loads the functions from these
 * folders at their first call, from these entry points. A first mode is then 10% sooner.
 */
const DEFERRED = {
  input: "src/input/mod",
  keys: "src/input/mod",
  auto: AUTO_STEM,
};
const WITHOUT_READERS = ["mod", AUTO_STEM, "src/posix/mod", "src/serial/mod"];

const LIBS = ["es2020", "esnext.disposable"]
  .map((lib) => `/// <reference lib="${lib}" />\n`).join("");

/** Lets an ES module tell where it is, for a bundle in which `require` cannot find koffi. */
const FINDER = "findKoffiFrom";

/** Stands for `require` in an ES module, where esbuild would put a stub that no bundler follows. */
const REQUIRE = "commonJsRequire";

/**
 * The names that a module exports.
 *
 * @param {string} folder
 * @param {string} stem
 */
async function exportsOf(folder, stem) {
  const { metafile } = await build({
    entryPoints: [`./${stem}.js`],
    absWorkingDir: folder,
    bundle: true,
    write: false,
    metafile: true,
    format: "esm",
    external: ["koffi"],
  });
  return Object.values(metafile.outputs)[0].exports;
}

/**
 * The files through which users reach an entry point's own chunk, by extension.
 *
 * @param {string} stem
 * @param {string} ownFile
 * @param {{ names: string[], types: string }} exported
 */
function wrappers(stem, ownFile, { names, types }) {
  const own = JSON.stringify(`./${basename(ownFile)}`);
  const call = stem === AUTO.stem ? `own.${AUTO.call}();\n` : "";
  // Each name is spelt out, since Node finds a CommonJS file's exports by reading it.
  return {
    "js": `Object.defineProperty(exports, "__esModule", { value: true });
const own = require(${own});
${call}${names.map((name) => `exports.${name} = own.${name};\n`).join("")}`,
    // Node would read all of an imported CommonJS file for its exports, and for a long one that
    // takes up to 20 ms.
    "short.js": `const own = require(${own});\nmodule.exports = own;\n`,
    "mjs": `import own from "./${basename(stem)}.short.js";
own.${FINDER}(import.meta.url);
${call}export const {\n${
      names.map((name) => `  ${name},\n`).join("")
    }} = own;\n`,
    "d.ts": LIBS + types,
    "d.mts": `export * from "./${basename(stem)}.js";\n`,
  };
}

/** @param {string} source The main entry point. */
function deferFunctions(source) {
  const reexport = /^export \{([\w\s,]+)\} from "\.\/src\/(\w+)\/.*";$/gm;
  return source.replace(reexport, (statement, names, folder) => {
    if (!DEFERRED[folder]) return statement;
    // The main entry point's code lands in a file of the folder "shared".
    const load = `${REQUIRE}("../${DEFERRED[folder]}.short.js")`;
    return names.match(/\w+/g).map((name) =>
      `let ${name}Loaded;
      export function ${name}(...values) {
        return (${name}Loaded ??= ${load}.${name})(...values);
      }`
    ).join("\n");
  });
}

/**
 * Has an entry point's module export what its wrappers need.
 *
 * @param {string} folder
 * @param {string} stem
 */
function prepareEntry(folder, stem) {
  const file = join(folder, `${stem}.js`);
  let source = readFileSync(file, "utf8");
  if (stem === "mod") source = deferFunctions(source);
  if (stem === AUTO.stem) source = `export * from "${AUTO.module}";`;
  const koffi = posix.relative(posix.dirname(stem), "shims/koffi.js");
  writeFileSync(file, `${source}\nexport { ${FINDER} } from "./${koffi}";\n`);
}

/** @param {string} module */
async function toCommonJs(module) {
  const { code } = await transform(module, {
    format: "cjs",
    target: "es2022",
    define: { [REQUIRE]: "require" },
    // `import()` could not share its state with `require` under every bundler and test runner.
    supported: { "dynamic-import": false },
    banner: '"use strict";',
    // Plain properties in place of esbuild's getters, which are slow. No export changes later.
    footer: "module.exports = { ...module.exports };",
    // Less to parse at every start. Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 120,
    legalComments: "inline",
  });
  return code;
}

/** @param {string} folder An absolute path. */
export async function joinModules(folder) {
  const files = new Map([[
    "package.json",
    `${JSON.stringify({ type: "commonjs", sideEffects: sideEffects(".") })}\n`,
  ]]);
  const stems = ENTRY_POINTS.map(([, path]) => path.slice(2, -3));
  const exported = new Map();
  for (const stem of stems) {
    exported.set(stem, {
      names: await exportsOf(folder, stem),
      types: readFileSync(join(folder, `${stem}.d.ts`), "utf8"),
    });
    prepareEntry(folder, stem);
  }
  const entries = stems.map((stem) => ({
    stem,
    out: `${stem}.${OWN}`,
    isWithoutReaders: WITHOUT_READERS.includes(stem),
  }));
  const modules = await split(folder, "js", entries, {
    outdir: folder,
    entryNames: `[dir]/${HASHED}`,
    chunkNames: `shared/${HASHED}`,
    platform: "node",
    define: { require: REQUIRE },
    legalComments: "inline",
  });
  for (const { path, text } of modules) {
    files.set(relative(folder, path), await toCommonJs(text));
  }
  for (const stem of stems) {
    const start = join(folder, `${stem}.${OWN}-`);
    const own = modules.find(({ path }) => path.startsWith(start));
    const texts = wrappers(stem, own.path, exported.get(stem));
    for (const [extension, text] of Object.entries(texts)) {
      files.set(`${stem}.${extension}`, text);
    }
  }

  for (
    const file of readdirSync(folder, { recursive: true, encoding: "utf8" })
  ) {
    if (file.endsWith(".js")) rmSync(join(folder, file));
  }
  for (const [file, text] of files) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
}
