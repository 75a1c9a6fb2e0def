// @ts-nocheck: tests need no types
// The part of @std/testing/bdd that the tests use, for where JSR is out of reach.
// Suites only prefix names, so that every runner counts the same tests.

// The node:test of older Buns does not load.
const { test } = await import(globalThis.Bun ? "bun:test" : "node:test");
const TIMEOUT = 180_000;

const suites = [];

export function describe(name, body) {
  suites.push(name);
  body();
  suites.pop();
}

export function it(name, body) {
  const title = [...suites, name].join(": ");
  if (globalThis.Bun) test(title, () => body(), TIMEOUT);
  else test(title, { timeout: TIMEOUT }, () => body());
}

it.skip = (name, body) => test.skip([...suites, name].join(": "), body);
