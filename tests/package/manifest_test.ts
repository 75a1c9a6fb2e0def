// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ENTRY_POINTS, entryFields, readJson } from "../../npm/layout.mjs";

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
});
