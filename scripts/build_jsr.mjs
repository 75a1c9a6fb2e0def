// Writes the JSR package to dist/jsr, where `deno publish` then works.
//
// Deno spends about 0.3 ms on each module that it loads, whatever its size. So the package's
// exports are the source joined into a few JavaScript files. Each entry file names its TypeScript
// source, which is published beside it and gives the types and the docs.

import { transformSync } from "esbuild";
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { ENTRY_POINTS, readJson, ROOT } from "../npm/layout.mjs";
import { writeManual } from "../npm/manual.mjs";
import { split } from "../npm/split.mjs";

const OUTPUT = join(ROOT, "dist/jsr");
/** The folder of the joined files, within the package. */
const JOINED = "js";
const COPIED = ["mod.ts", "src", "ffi"];

/** The modules whose functions run at a program's first mode, by the start of their path. */
const ON_FIRST_MODE = [
  "ffi/libc/",
  "ffi/native/",
  "ffi/os/",
  "ffi/runtime/",
  "src/ansi/screen_options.ts",
  "src/ansi/switches.ts",
  "src/guard/",
  "src/io/exit_hooks.ts",
  "src/modes/",
  "src/settings/convert.ts",
  "src/settings/verified.ts",
  "src/terminal/",
  "src/util/",
];

/** esbuild starts each module with this comment. */
const MODULE_START = /(?=^\/\/ \S+\.ts$)/m;
/** In esbuild's output, only a top-level function starts and ends in the first column. */
const TOP_LEVEL_FUNCTION =
  /^(?:async )?function\*? ([\w$]+)\(.*\{\n(?: .*\n|\n)*?\}\n/gm;

/**
 * Deno's code cache holds only the functions that V8 compiles as a module loads, and V8 does that
 * for a function in parentheses. Such a function is not hoisted, so it moves to the module's top.
 * Without this, a first mode starts about 7% later.
 *
 * @param {string} module One module's part of a joined file.
 */
function compileEagerly(module) {
  if (!ON_FIRST_MODE.some((path) => module.startsWith(`// ${path}`))) {
    return module;
  }
  const functions = [...module.matchAll(TOP_LEVEL_FUNCTION)]
    .map(([text, name]) =>
      `var ${name} = (${text.replace(name + "(", "(").trimEnd()});\n`
    );
  const [comment, ...lines] = module.replace(TOP_LEVEL_FUNCTION, "").split(
    "\n",
  );
  return `${comment}\n${functions.join("")}${lines.join("\n")}`;
}

/** Each entry point, with the name of its joined file. */
const entries = ENTRY_POINTS.map(([name, source]) => {
  const stem = name === "." ? "mod" : basename(name);
  return { name, source, stem };
});

const outputFiles = await split(
  ROOT,
  "ts",
  entries.map(({ source, stem }) => ({ stem: source.slice(2, -3), out: stem })),
  { outdir: join(OUTPUT, JOINED), chunkNames: "[name]-[hash]" },
);

rmSync(OUTPUT, { recursive: true, force: true });
mkdirSync(join(OUTPUT, JOINED), { recursive: true });
for (const path of COPIED) {
  cpSync(join(ROOT, path), join(OUTPUT, path), { recursive: true });
}
writeManual(OUTPUT);
for (const { path, text } of outputFiles) {
  const entry = entries.find(({ stem }) => stem === basename(path, ".js"));
  const types = entry ? `// @ts-self-types=".${entry.source}"\n` : "";
  const code = text.split(MODULE_START).map(compileEagerly).join("");
  // Deno hashes and copies each file at every start, so white space costs time. Names stay.
  const compact = transformSync(code, {
    minifyWhitespace: true,
    lineLimit: 120,
    legalComments: "inline",
  });
  writeFileSync(path, types + compact.code);
}

const { name, version, license, imports } = readJson("deno.json");

// The package has no import map, so an example must name any other package in full.
for (const file of readdirSync(join(ROOT, "examples"))) {
  const example = readFileSync(join(ROOT, "examples", file), "utf8").replace(
    /(?<=^(?:import .*|\}) from ")[^"]+/gm,
    (specifier) => imports[specifier] ?? specifier,
  );
  writeFileSync(join(OUTPUT, "examples", file), example);
}

const manifest = {
  name,
  version,
  license,
  exports: Object.fromEntries(
    entries.map(({ name, stem }) => [name, `./${JOINED}/${stem}.js`]),
  ),
  // `deno publish` leaves out what git ignores, which is this whole folder.
  publish: { exclude: ["!."] },
};
writeFileSync(
  join(OUTPUT, "deno.json"),
  `${JSON.stringify(manifest, null, 2)}\n`,
);
