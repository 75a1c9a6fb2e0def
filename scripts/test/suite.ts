// The tests as Node and Bun run them: compiled, beside the installed package.

import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript";
import { ROOT, run } from "../shell.ts";

const ADAPTERS: Record<string, string> =
  JSON.parse(readFileSync(`${ROOT}/tests/support/import_map.json`, "utf8"))
    .imports;

/** Deno imports only what is declared. All but the first are the checkout's. */
const DEPENDENCIES = Object.fromEntries(
  ["@ttykit/termios", "@xterm/headless", "fast-check", "signal-exit"].map((
    name,
  ) => [name, "*"]),
);

let installed: string | undefined;

/** Packs the package in `source` and installs it, once. Gives the node_modules. */
function install(source: string): string {
  if (installed) return installed;
  const folder = `${ROOT}/.cache/installed`;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/package.json`, "{}\n");
  const tarball = run(
    ["npm", "pack", "--silent", "--pack-destination", folder],
    source,
  ).trim().split("\n").at(-1);
  run([
    "npm",
    "install",
    "--prefer-offline",
    "--no-audit",
    "--no-fund",
    `./${tarball}`,
  ], folder);
  return installed = `${folder}/node_modules`;
}

function compile(file: string, target: ts.ScriptTarget): string {
  const source = readFileSync(join(ROOT, file), "utf8")
    .replace(
      /from "(@std\/[^"]+)"/g,
      (_, name) =>
        `from "./${
          relative(dirname(file), join("tests/support", ADAPTERS[name]))
        }"`,
    )
    .replace(/(from |import\()"(\.[^"]+)\.ts"/g, '$1"$2.js"');
  return ts.transpileModule(source, {
    compilerOptions: { target, module: ts.ModuleKind.ESNext },
  }).outputText;
}

/** Gives the folder that holds them. `using` is left as it is, or compiled down. */
export function prepareSuite(
  source: string,
  using: "native" | "compiled",
): string {
  const folder = `${ROOT}/.cache/suite-${using}`;
  rmSync(folder, { recursive: true, force: true });
  cpSync(install(source), `${folder}/node_modules`, { recursive: true });
  writeFileSync(
    `${folder}/package.json`,
    JSON.stringify({ type: "module", dependencies: DEPENDENCIES }),
  );
  // Otherwise Deno would take the checkout's, and with it the source.
  writeFileSync(`${folder}/deno.json`, "{}");
  for (const top of ["tests", "examples"]) {
    for (
      const name of readdirSync(join(ROOT, top), {
        recursive: true,
        encoding: "utf8",
      })
    ) {
      if (!name.endsWith(".ts") || name.startsWith("project/")) continue;
      const output = join(folder, top, name.replace(/ts$/, "js"));
      mkdirSync(dirname(output), { recursive: true });
      writeFileSync(
        output,
        compile(
          join(top, name),
          using === "native" ? ts.ScriptTarget.ESNext : ts.ScriptTarget.ES2022,
        ),
      );
    }
  }
  return folder;
}
