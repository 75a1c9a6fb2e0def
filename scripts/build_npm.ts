// Builds the release package into npm/release with dnt.

import { build, emptyDir } from "@deno/dnt";
import {
  addWrappers,
  ENTRY_POINTS,
  entryFields,
  isAboutDeno,
  readJson,
  ROOT,
  SEAM,
} from "../npm/layout.mjs";

const outDir = "./npm/release";
const { name, version, license } = readJson("deno.json");
const { description, keywords, engines, dependencies, devDependencies } =
  readJson("package.json");
const manifest = {
  name,
  version,
  description,
  keywords,
  license,
  engines,
  dependencies,
};

Deno.chdir(ROOT);
await emptyDir(outDir);
await build({
  entryPoints: ENTRY_POINTS.map(([name, path]) => ({ name, path })),
  outDir,
  mappings: SEAM,
  shims: {},
  filterDiagnostic: (diagnostic) => !isAboutDeno(diagnostic),
  esModule: false,
  scriptModule: "cjs",
  declaration: "inline",
  declarationMap: false,
  skipSourceOutput: true,
  // The suite drives real programs, and runs on the installed result instead.
  test: false,
  compilerOptions: { target: "ES2022", lib: ["ESNext", "DOM"] },
  package: {
    ...manifest,
    devDependencies: { "@types/node": devDependencies["@types/node"] },
  },
});

await addWrappers(`${outDir}/script`, (path) => import(`../${path}`));
Deno.writeTextFileSync(
  `${outDir}/package.json`,
  JSON.stringify(
    { ...manifest, type: "module", ...entryFields("./script") },
    null,
    2,
  ) + "\n",
);
for (const file of ["README.md", "LICENSE"]) {
  Deno.copyFileSync(file, `${outDir}/${file}`);
}
