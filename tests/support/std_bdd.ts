// @ts-nocheck: tests need no types
// The part of @std/testing/bdd that the tests use, for where JSR is out of reach.
// Suites only prefix names, so that every runner counts the same tests.

import { test } from "node:test";

const suites = [];

export function describe(name, body) {
  suites.push(name);
  body();
  suites.pop();
}

export function it(name, body) {
  test([...suites, name].join(": "), { timeout: 180_000 }, () => body());
}

it.skip = (name, body) =>
  test([...suites, name].join(": "), { skip: true }, body);
