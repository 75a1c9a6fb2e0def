// @ts-nocheck: tests need no types
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import {
  ENTRY_POINTS,
  entryFields,
  readJson,
  ROOT,
} from "../../npm/layout.mjs";
import { run } from "../support/judges.ts";

const sources = (folder) =>
  readdirSync(ROOT + folder, { recursive: true }).filter((file) =>
    file.endsWith(".ts")
  ).map((file) => `${folder}/${file}`);
const code = (file) =>
  readFileSync(ROOT + file, "utf8").replace(/\/\*[^]*?\*\/|\/\/.*/g, "");

describe("the package", () => {
  it("has the same name, version and entry points on JSR and npm", () => {
    const [deno, npm] = [readJson("deno.json"), readJson("package.json")];
    const expected = {
      name: deno.name,
      version: deno.version,
      license: deno.license,
      ...entryFields("./npm/dist"),
    };
    for (const field in expected) {
      assertEquals(npm[field], expected[field], field);
    }
    assertEquals(Object.keys(npm.dependencies), ["koffi"]);
  });

  it("exports exactly what has been released", async () => {
    const released = readJson("tests/stored/exports.json");
    for (const [name, path] of ENTRY_POINTS) {
      assertEquals(
        Object.keys(await import(`../../${path}`)),
        released[name].match(/\S+/g) ?? [],
        name,
      );
    }
  });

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

  it("demonstrates the key viewer where there is no terminal", () => {
    const detached = Deno.build.os === "linux" ? ["setsid", "-w"] : [];
    const output = run([
      ...detached,
      Deno.execPath(),
      "run",
      "--allow-ffi",
      `${ROOT}examples/start.ts`,
    ]);
    assertMatch(
      output,
      /Before:[^]* icanon [^]*During:[^]* -icanon [^]*key Ctrl\+ArrowRight[^]*paste "pasted"[^]*After:[^]* icanon [^]*Restored: true/,
    );
  });
});
