// @ts-nocheck: tests need no types
// The part of @std/assert that the tests use, for where JSR is out of reach.

import strict from "node:assert/strict";

export function assert(value, message?) {
  strict.ok(value, message ?? "Expected a truthy value");
}

export function assertEquals(actual, expected, message?) {
  try {
    strict.deepEqual(actual, expected);
  } catch (error) {
    throw message ? new Error(`${message}: ${error.message}`) : error;
  }
}

export function assertNotEquals(actual, expected, message?) {
  strict.notDeepEqual(
    actual,
    expected,
    message ?? `Expected anything but ${expected}`,
  );
}

export function assertMatch(actual, pattern) {
  strict.match(actual, pattern);
}

export function assertStringIncludes(actual, part) {
  assert(
    actual.includes(part),
    `Expected ${JSON.stringify(part)} in ${JSON.stringify(actual)}`,
  );
}

function checked(error, kind, part) {
  assert(
    !kind || error instanceof kind,
    `Expected a ${kind?.name}, got ${error?.stack}`,
  );
  if (part) assertStringIncludes(error.message, part);
  return error;
}

export function assertThrows(action, kind?, part?) {
  try {
    action();
  } catch (error) {
    return checked(error, kind, part);
  }
  strict.fail(`Expected ${action} to throw`);
}

export function assertRejects(action, kind?, part?) {
  return action().then(
    () => strict.fail(`Expected ${action} to reject`),
    (error) => checked(error, kind, part),
  );
}
