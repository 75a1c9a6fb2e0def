// Builds the release package into npm/release with dnt.

import { build, emptyDir } from "@deno/dnt";
import { joinModules } from "../npm/join.mjs";
import {
  ADAPTER_SWAP,
  ENTRY_POINTS,
  entryFields,
  isAboutDeno,
  readJson,
  ROOT,
} from "../npm/layout.mjs";
import { writeManual } from "../npm/manual.mjs";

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
  mappings: ADAPTER_SWAP,
  shims: {},
  filterDiagnostic: (diagnostic) => !isAboutDeno(diagnostic),
  scriptModule: false,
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

// What users get is CommonJS, so the folder takes dnt's name for that.
Deno.renameSync(`${outDir}/esm`, `${outDir}/script`);
await joinModules(Deno.realPathSync(`${outDir}/script`));
Deno.writeTextFileSync(
  `${outDir}/package.json`,
  JSON.stringify(
    { ...manifest, type: "module", ...entryFields("./script") },
    null,
    2,
  ) + "\n",
);
writeManual(outDir);
