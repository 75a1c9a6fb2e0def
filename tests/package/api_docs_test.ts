// @ts-nocheck: tests need no types
// The doc comments are the package's page on JSR, and what an editor shows.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ENTRY_POINTS } from "../../npm/layout.mjs";
import { documentationOf } from "../support/documentation.ts";

/** What a function without a `@throws` tag must say instead. */
const NEVER_THROWS = /never\s+(throws|rejects)/;

/** Where a function has overloads, callers do not see the signature of its body. */
function withoutImplementations(signatures) {
  const isOverloaded = ({ name }) =>
    signatures.filter((other) => other.name === name).length > 1;
  return signatures.filter((one) => !(one.hasBody && isOverloaded(one)));
}

/** Returns each signature that a caller can see: a function's, or those of a type's members. */
function signaturesOf({ name, declarations }) {
  const signatures = declarations.flatMap(({ kind, jsDoc, def }) => {
    if (kind === "function") return [{ ...def, name, jsDoc }];
    const members = [...def?.constructors ?? [], ...def?.methods ?? []];
    return members
      .filter((member) => !["getter", "setter"].includes(member.kind))
      .map((member) => ({
        ...member,
        ...member.functionDef,
        name: `${name}.${member.name}`,
      }));
  });
  return withoutImplementations(signatures).filter(({ jsDoc }) =>
    !jsDoc?.tags?.some(({ kind }) => ["ignore", "internal"].includes(kind))
  );
}

function nameOf(parameter) {
  return parameter.name ?? (parameter.left ?? parameter.arg).name;
}

function whatIsMissing({ name, jsDoc, params = [], returnType }) {
  const tags = (kind) =>
    (jsDoc?.tags ?? []).filter((tag) => tag.kind === kind && tag.doc);
  const hasResult = returnType && returnType.repr !== "void";
  const present = {
    "a summary": !!jsDoc?.doc,
    "@returns": !hasResult || tags("return").length > 0,
    "@throws": tags("throws").length > 0 || NEVER_THROWS.test(jsDoc?.doc),
    "@example": tags("example").some(({ doc }) => doc.includes("```ts")),
  };
  for (const parameter of params.map(nameOf)) {
    present[`@param ${parameter}`] = tags("param").some((tag) =>
      tag.name === parameter
    );
  }
  return Object.keys(present)
    .filter((part) => !present[part])
    .map((part) => `${name}: ${part}`);
}

describe("the API docs", () => {
  for (const [entryPoint, path] of ENTRY_POINTS) {
    it(`introduce ${entryPoint} with examples`, () => {
      const text = JSON.stringify(documentationOf(path).module_doc);
      const examples = text.match(/```ts/g) ?? [];
      assert(examples.length >= (entryPoint === "." ? 3 : 1), text);
    });

    if (entryPoint === "./auto") continue;
    it(`describe each function and method of ${entryPoint} in full`, () => {
      const signatures = documentationOf(path).symbols.flatMap(signaturesOf);
      assert(signatures.length > 0);
      assertEquals(signatures.flatMap(whatIsMissing).join("\n"), "");
    });
  }
});
