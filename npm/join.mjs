// Turns the ES modules that tsc or dnt has compiled into the shape of layout.mjs.

import { build } from "esbuild";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, relative, sep } from "node:path";
import { ENTRY_POINTS, sideEffects } from "./layout.mjs";

const JOINED = "joined.js";
/** Node scans a CommonJS file that is imported, which for a large one is slow. */
const BRIDGE = "bridge.js";

/** The one entry point that acts. Its wrappers make the call, so that the others do not. */
const AUTO = {
  stem: "./src/auto/mod",
  module: "./src/auto/guard_terminal",
  call: "guardIfPossible",
};

const LIBS = ["es2020", "esnext.disposable"]
  .map((lib) => `/// <reference lib="${lib}" />\n`).join("");

/** @param {string} folder An absolute path. */
export async function joinModules(folder) {
  const stems = ENTRY_POINTS.map(([, path]) => path.slice(0, -3));
  const contents = [
    ...stems.map((stem, i) =>
      `import * as m${i} from "${stem === AUTO.stem ? AUTO.module : stem}.js";`
    ),
    `export const entries = [${stems.map((_, i) => `m${i}`)}];`,
    'export { findKoffiFrom } from "./shims/koffi.js";',
  ].join("\n");
  const { outputFiles: [{ text }] } = await build({
    stdin: { contents, resolveDir: folder },
    bundle: true,
    write: false,
    format: "cjs",
    platform: "node",
    target: "es2022",
    absWorkingDir: folder,
    external: ["koffi"],
    // Less to parse at every start. Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 120,
    banner: { js: '"use strict";' },
  });
  for (
    const file of readdirSync(folder, { recursive: true, encoding: "utf8" })
  ) {
    if (file.endsWith(".js")) rmSync(join(folder, file));
  }
  writeFileSync(
    join(folder, "package.json"),
    `${JSON.stringify({ type: "commonjs", sideEffects: sideEffects(".") })}\n`,
  );
  writeFileSync(join(folder, JOINED), text);
  writeFileSync(
    join(folder, BRIDGE),
    `exports.joined = require("./${JOINED}");\n`,
  );

  const { entries } = createRequire(import.meta.url)(join(folder, JOINED));
  stems.forEach((path, i) => {
    const stem = join(folder, path);
    /** @param {string} file */
    const from = (file) =>
      JSON.stringify(
        relative(dirname(stem), join(folder, file)).replaceAll(sep, "/")
          .replace(/^(?!\.)/, "./"),
      );
    const names = path === AUTO.stem ? [] : Object.keys(entries[i]).sort();
    const call = path === AUTO.stem ? `.${AUTO.call}()` : "";
    // Each name is spelt out, since Node finds a CommonJS file's exports by reading it.
    const files = {
      "js": `Object.defineProperty(exports, "__esModule", { value: true });
const entry = require(${from(JOINED)}).entries[${i}]${call};
${names.map((name) => `exports.${name} = entry.${name};\n`).join("")}`,
      "mjs": `import { joined } from ${from(BRIDGE)};
joined.findKoffiFrom(import.meta.url);
${
        call
          ? ""
          : `export const {\n  ${names.join(",\n  ")},\n} = `
      }joined.entries[${i}]${call};\n`,
      "d.ts": LIBS + readFileSync(`${stem}.d.ts`, "utf8"),
      "d.mts": `export * from "./${basename(stem)}.js";\n`,
    };
    for (const [extension, source] of Object.entries(files)) {
      writeFileSync(`${stem}.${extension}`, source);
    }
  });
}
