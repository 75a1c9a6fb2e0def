// @ts-nocheck: tests need no types
import { cpSync, readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { programOs, ROOT } from "./environment.ts";
import { scratch } from "./tools.ts";

export const noCopies = {
  "a copy would miss the stand-in": programOs !== process.platform,
};

/** A second copy of the library, to import from `url`. Dispose of it when done. */
export function copyOfLibrary() {
  const folder = scratch(join(ROOT, ".cache"));
  const entry = fileURLToPath(import.meta.resolve("@ttykit/termios"));
  const extension = entry.slice(-2);
  const parts = extension === "ts"
    ? ["mod.ts", "src", "ffi"]
    : readdirSync(dirname(entry));
  for (const part of parts) {
    cpSync(join(dirname(entry), part), join(folder.path, part), {
      recursive: true,
    });
  }
  const { href } = pathToFileURL(join(folder.path, `mod.${extension}`));
  const portable = fileURLToPath(
    import.meta.resolve("@ttykit/termios/portable"),
  );
  const portableCopy = join(folder.path, relative(dirname(entry), portable));
  return {
    ...folder,
    url: href,
    portableUrl: pathToFileURL(portableCopy).href,
  };
}
