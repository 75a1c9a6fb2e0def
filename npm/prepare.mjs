// Builds npm/dist with tsc, for installs from git and wherever JSR, and so dnt,
// is out of reach.

import {
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, posix, sep } from "node:path";
import process from "node:process";
import ts from "typescript";
import { joinModules } from "./join.mjs";
import { ADAPTER_SWAP, ENTRY_POINTS, isAboutDeno, ROOT } from "./layout.mjs";

const staged = join(ROOT, ".cache/npm-source");
const outDir = join(ROOT, "npm/dist");

/**
 * Copies a source file, with its imports pointed at the shims and at `.js`.
 *
 * @param {string} file
 */
function stage(file) {
  const source = readFileSync(join(ROOT, file), "utf8").replace(
    /(?<=from |import\()"(\.[^"]+)\.ts"/g,
    (_, path) => {
      const target = `./${posix.join(posix.dirname(file), path)}.ts`;
      return `"./${
        posix.relative(
          `/${posix.dirname(file)}`,
          `/${ADAPTER_SWAP[target] ?? target}`,
        )
          .slice(0, -3)
      }.js"`;
    },
  );
  mkdirSync(dirname(join(staged, file)), { recursive: true });
  writeFileSync(join(staged, file), source);
}

for (const folder of [staged, outDir]) {
  rmSync(folder, { recursive: true, force: true });
}
stage("mod.ts");
for (const folder of ["ffi", "shims", "src"]) {
  for (
    const file of readdirSync(join(ROOT, folder), {
      recursive: true,
      encoding: "utf8",
    })
  ) {
    if (file.endsWith(".ts")) stage(`${folder}/${file.replaceAll(sep, "/")}`);
  }
}

const program = ts.createProgram(
  ENTRY_POINTS.map(([, path]) => join(staged, path)),
  {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    lib: ["lib.es2022.d.ts", "lib.esnext.disposable.d.ts", "lib.dom.d.ts"],
    types: ["node"],
    typeRoots: [join(ROOT, "node_modules/@types")],
    strict: true,
    esModuleInterop: true,
    skipLibCheck: true,
    declaration: true,
    rootDir: staged,
    outDir,
  },
);
const diagnostics = [
  ...ts.getPreEmitDiagnostics(program),
  ...program.emit().diagnostics,
].filter((diagnostic) => !isAboutDeno(diagnostic));
if (diagnostics.length > 0) {
  console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  process.exit(1);
}
await joinModules(outDir);
