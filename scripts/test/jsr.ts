// The JSR package, and the tests as they run against its joined files.

import { cpSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { readJson } from "../../npm/layout.mjs";
import { ROOT, run } from "../shell.ts";
import { once } from "./once.ts";

/** Builds the package, and returns its folder. */
export function buildJsr(): Promise<string> {
  return once("jsr", async () => {
    await run(["node", "scripts/build_jsr.mjs"]);
    return `${ROOT}/dist/jsr`;
  });
}

/** Returns a folder with the tests, in which the package's name leads to the joined files. */
export async function prepareJoinedSuite(): Promise<string> {
  const folder = `${ROOT}/.cache/suite-jsr`;
  const recursive = { recursive: true };
  rmSync(folder, { ...recursive, force: true });
  // Without the source beside them, no test can reach that by mistake.
  cpSync(`${await buildJsr()}/js`, `${folder}/js`, recursive);
  for (const part of ["tests", "examples"]) {
    cpSync(`${ROOT}/${part}`, `${folder}/${part}`, recursive);
  }
  symlinkSync(`${ROOT}/node_modules`, `${folder}/node_modules`);
  const { exports } = readJson("dist/jsr/deno.json");
  const config = { ...readJson("deno.json"), exports, exclude: [] };
  writeFileSync(`${folder}/deno.json`, JSON.stringify(config));
  const { devDependencies } = readJson("package.json");
  const manifest = { type: "module", devDependencies };
  writeFileSync(`${folder}/package.json`, JSON.stringify(manifest));
  return folder;
}
