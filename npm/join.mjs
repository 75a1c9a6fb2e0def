// Turns the ES modules that tsc or dnt has compiled into the shape of layout.mjs.

import {
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { planChunks } from "./chunks.mjs";
import { AUTO_STEM, ENTRY_POINTS, sideEffects } from "./layout.mjs";
import { exportsOf, Linker, specifier } from "./link.mjs";

/** The extension of the file with the code that only one entry point reaches. */
const OWN = "own.js";

/** The call that ./auto stands for. Its wrappers make it, once koffi can be found. */
const AUTO = {
  stem: AUTO_STEM,
  module: "./guard_terminal.js",
  call: "guardIfPossible",
};

const LIBS = ["es2020", "esnext.disposable"]
  .map((lib) => `/// <reference lib="${lib}" />\n`).join("");

/** Lets an ES module tell where it is, for a bundle in which `require` cannot find koffi. */
const FINDER = "findKoffiFrom";

/**
 * The files through which users reach an entry point's own chunk, by extension.
 *
 * @param {string} stem
 * @param {string[]} names
 * @param {string} types
 */
function wrappers(stem, names, types) {
  const own = specifier(stem, `${stem}.${OWN}`);
  const call = stem === AUTO.stem ? `own.${AUTO.call}();\n` : "";
  // Each name is spelt out, since Node finds a CommonJS file's exports by reading it.
  return {
    "js": `Object.defineProperty(exports, "__esModule", { value: true });
const own = require(${own});
${call}${names.map((name) => `exports.${name} = own.${name};\n`).join("")}`,
    "mjs": `import own from ${own};
own.${FINDER}(import.meta.url);
${call}export const {\n${
      names.map((name) => `  ${name},\n`).join("")
    }} = own;\n`,
    "d.ts": LIBS + types,
    "d.mts": `export * from "./${basename(stem)}.js";\n`,
  };
}

/**
 * Has an entry point's module export what its wrappers need, each by name.
 *
 * @param {string} folder
 * @param {string} stem
 */
async function prepareEntry(folder, stem) {
  const file = join(folder, `${stem}.js`);
  let source = stem === AUTO.stem
    ? `export { ${AUTO.call} } from "${AUTO.module}";`
    : readFileSync(file, "utf8");
  for (
    const [statement, path] of source.matchAll(/^export \* from "(.*)";/gm)
  ) {
    const names = await exportsOf(folder, join(dirname(stem), path));
    source = source.replace(statement, `export { ${names} } from "${path}";`);
  }
  writeFileSync(
    file,
    `${source}\nexport { ${FINDER} } from ${
      specifier(stem, "shims/koffi.js")
    };\n`,
  );
}

/** @param {string} folder An absolute path. */
export async function joinModules(folder) {
  const files = new Map([[
    "package.json",
    `${JSON.stringify({ type: "commonjs", sideEffects: sideEffects(".") })}\n`,
  ]]);
  const stems = ENTRY_POINTS.map(([, path]) => path.slice(2, -3));
  const exported = await Promise.all(
    stems.map((stem) => exportsOf(folder, `${stem}.js`)),
  );
  for (const stem of stems) await prepareEntry(folder, stem);
  const chunks = await planChunks(
    folder,
    stems.map((
      stem,
      i,
    ) => [
      ENTRY_POINTS[i][0].slice(2) || "main",
      `${stem}.js`,
      `${stem}.${OWN}`,
    ]),
  );
  const linker = new Linker(folder, chunks);
  stems.forEach((stem, i) => {
    const call = stem === AUTO.stem ? [AUTO.call] : [];
    for (const name of [...exported[i], ...call, FINDER]) {
      linker.want(`${stem}.js`, name, name);
    }
    const types = readFileSync(join(folder, `${stem}.d.ts`), "utf8");
    for (
      const [extension, text] of Object.entries(
        wrappers(stem, exported[i], types),
      )
    ) {
      files.set(`${stem}.${extension}`, text);
    }
  });
  for (const chunk of chunks) files.set(chunk.file, await linker.link(chunk));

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
