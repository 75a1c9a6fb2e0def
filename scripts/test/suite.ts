// The tests as Node and Bun run them: compiled, beside the installed package.

import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript";
import { ROOT, run, TOOLS } from "../shell.ts";
import { IMPORT_MAP, Unavailable } from "./job.ts";
import { once } from "./once.ts";

const ADAPTERS: Record<string, string> =
  JSON.parse(readFileSync(`${ROOT}/${IMPORT_MAP}`, "utf8"))
    .imports;

const PROMPT_PACKAGES = [
  "@inquirer/prompts",
  "@clack/prompts",
  "ora",
  "ink",
  "react",
  "ssh2",
];

/** Deno imports only what is declared. */
const DEPENDENCIES = Object.fromEntries(
  [
    "@ttykit/termios",
    "@xterm/headless",
    "fast-check",
    "signal-exit",
    ...PROMPT_PACKAGES,
  ].map((
    name,
  ) => [name, "*"]),
);

const INSTALLED = `${ROOT}/.cache/installed`;

/** Packs the package in the folder `source`, and gives the tarball's path. */
export function pack(source: string): Promise<string> {
  return once("tarball", async () => {
    rmSync(INSTALLED, { recursive: true, force: true });
    mkdirSync(INSTALLED, { recursive: true });
    const output = await run(
      ["npm", "pack", "--silent", "--pack-destination", INSTALLED],
      source,
    );
    return `${INSTALLED}/${output.trim().split("\n").at(-1)}`;
  });
}

/** Installs that tarball, and gives the node_modules. */
function install(source: string): Promise<string> {
  return once("installed", async () => {
    const tarball = await pack(source);
    writeFileSync(`${INSTALLED}/package.json`, "{}\n");
    const flags = ["--prefer-offline", "--no-audit", "--no-fund"];
    await run(["npm", "install", ...flags, tarball], INSTALLED);
    return `${INSTALLED}/node_modules`;
  });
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

/** Whether `using` is left as it is, or compiled down. */
export type Using = "native" | "compiled";

/** Gives the folder that holds them. */
export function prepareSuite(source: string, using: Using): Promise<string> {
  return once(using, async () => writeSuite(await install(source), using));
}

function writeSuite(modules: string, using: Using): string {
  const folder = `${ROOT}/.cache/suite-${using}`;
  rmSync(folder, { recursive: true, force: true });
  cpSync(modules, `${folder}/node_modules`, { recursive: true });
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
      if (!name.endsWith(".ts") || /^(unit|package)\//.test(name)) continue;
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

/** Links the packages that CI has for prompts into both suites. */
export function addPromptPackages(source: string): Promise<void> {
  return once("prompt packages", () => linkPromptPackages(source));
}

async function linkPromptPackages(source: string): Promise<void> {
  if (!existsSync(`${TOOLS}/ink`)) {
    throw new Unavailable("the packages of .ci are not installed");
  }
  for (const using of ["native", "compiled"] as const) {
    const modules = `${await prepareSuite(source, using)}/node_modules`;
    for (const name of PROMPT_PACKAGES) {
      mkdirSync(dirname(`${modules}/${name}`), { recursive: true });
      symlinkSync(`${TOOLS}/${name}`, `${modules}/${name}`);
    }
  }
}
