// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ENTRY_POINTS, entryFields, readJson } from "../../npm/layout.mjs";
import { documentationOf } from "../support/documentation.ts";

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

  it("exports exactly the types that have been released", () => {
    const values = readJson("tests/stored/exports.json");
    const types = readJson("tests/stored/types.json");
    for (const [name, path] of ENTRY_POINTS) {
      const released = `${values[name]} ${types[name]}`.match(/\S+/g) ?? [];
      const exported = documentationOf(path).symbols
        .filter(({ declarations }) =>
          declarations[0].declarationKind !== "private"
        )
        .map((symbol) => symbol.name);
      assertEquals(exported.sort(), released.sort(), name);
    }
  });
});
