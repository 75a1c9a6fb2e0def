import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync, readFileSync } from "node:fs";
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
        released[name].split(" "),
        name,
      );
    }
  });

  it("imports one way, and keeps the runtime behind its seam", () => {
    const offenders = (files, pattern) =>
      files.filter((file) => pattern.test(code(file)));
    const [src, ffi] = [sources("src"), sources("ffi")];
    assertEquals(
      offenders([...src, ...ffi], /from "[^.]|shims\/|import\(/),
      [],
    );
    assertEquals(offenders(ffi, /src\//), []);
    assertEquals(
      offenders([
        ...src,
        ...ffi.filter((file) => !file.startsWith("ffi/runtime/")),
      ], /\bDeno\./),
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
