// @ts-nocheck: tests need no types
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../../npm/layout.mjs";

const sources = (folder) =>
  readdirSync(ROOT + folder, { recursive: true }).filter((file) =>
    file.endsWith(".ts")
  ).map((file) => `${folder}/${file}`);
const code = (file) =>
  readFileSync(ROOT + file, "utf8").replace(/\/\*[^]*?\*\/|\/\/.*/g, "");

describe("the source", () => {
  it("imports one way, with no circle between folders", () => {
    const imports = ["mod.ts", ...["src", "ffi", "shims"].flatMap(sources)]
      .flatMap((file) =>
        [...code(file).matchAll(/(?:from |import ?\(?)"([^"]+)"/g)]
          .map((
            [, path],
          ) => [file, path[0] === "." ? join(dirname(file), path) : path])
      );
    // Each may import itself and those after it.
    const ORDER = [
      "mod.ts",
      ...[
        "query",
        "serial",
        "pty",
        "auto",
        "input",
        "modes",
        "guard",
        "io",
        "keys",
        "posix",
      ]
        .map((name) => `src/${name}/`),
      "src/",
      "ffi/rescue/",
      "ffi/",
      "shims/",
      "ffi/runtime/",
    ];
    const rank = (file) =>
      ORDER.indexOf(
        ORDER.filter((prefix) => file.startsWith(prefix)).sort().at(-1),
      );
    const isSeam = (file) => /^(shims|ffi\/runtime)\//.test(file);
    assert(imports.length > 200);
    assertEquals(
      imports.filter(([from, to]) =>
        rank(to) < rank(from) ||
        isSeam(to) && !isSeam(from) && to !== "ffi/runtime/mod.ts"
      ),
      [],
    );
  });

  it("names a runtime only behind the seam", () => {
    assertEquals(
      ["src", "ffi"].flatMap(sources).filter((file) =>
        !file.startsWith("ffi/runtime/") &&
        /\b(Deno|Bun|process)\.\w|koffi\b/.test(code(file))
      ),
      [],
    );
  });

  it("asks in src/ for a capability, never for Windows", () => {
    assertEquals(
      sources("src").filter((file) =>
        /isWindows|"windows"|win32/.test(code(file))
      ),
      [],
    );
  });
});
