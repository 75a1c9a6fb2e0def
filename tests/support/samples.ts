// @ts-nocheck: tests need no types
// The code samples in the manual and in the source's doc comments.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./environment.ts";

export const read = (file) => readFileSync(join(ROOT, file), "utf8");

function filesIn(folder, ending) {
  return readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`)
    .sort();
}

export const PAGES = [
  "README.md",
  "SECURITY.md",
  "CONTRIBUTING.md",
  ...filesIn("docs", ".md"),
];

export const SOURCES = [
  "mod.ts",
  ...filesIn("src", ".ts"),
  ...filesIn("ffi", ".ts"),
];

const FENCED_CODE = /^```(ts|js)\b(.*)\n([^]*?)^```$/gm;
const COMMENT_MARGIN = /^ *\*(?: |$)/gm;

/**
 * Returns the samples in `file`. Each has its `code`, its `language`, the `place` where it starts,
 * and the `marks` that follow the language, such as "no-run".
 */
export function samplesIn(file) {
  const isPage = file.endsWith(".md");
  const text = isPage ? read(file) : read(file).replace(COMMENT_MARGIN, "");
  return [...text.matchAll(FENCED_CODE)].map((match) => {
    const [, language, marks, code] = match;
    const line = text.slice(0, match.index).split("\n").length;
    const place = `${file}:${line}`;
    return { place, language, marks: marks.match(/\S+/g) ?? [], code };
  });
}
