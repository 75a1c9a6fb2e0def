// The text that both published packages carry.

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MANUAL, ROOT } from "./layout.mjs";

const ONLY_FOR_CLONES =
  /<!-- Left out of the published packages: from here -->[^]*?<!-- to here -->\s*/g;

/** The README without its instructions for installing from a clone. */
export function publishedReadme() {
  const readme = readFileSync(join(ROOT, "README.md"), "utf8");
  return readme.replace(ONLY_FOR_CLONES, "");
}

/** @param {string} folder The package's root. */
export function writeManual(folder) {
  for (const path of ["LICENSE", ...MANUAL]) {
    cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  }
  writeFileSync(join(folder, "README.md"), publishedReadme());
}
