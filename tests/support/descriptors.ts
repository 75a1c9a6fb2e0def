// @ts-nocheck: tests need no types
// Finds the descriptors that a test with an asynchronous wait has left open.

import { assertEquals } from "@std/assert";
import { libc, openDescriptors } from "./libc.ts";
import { until } from "./session.ts";

const openTerminals = () =>
  openDescriptors().filter((fd) => libc.isatty(fd) === 1);

/**
 * Notes what is open now, and returns a check that nothing has been added since.
 *
 * Terminals must match at once. Other descriptors have until the deadline: if the runtime's pool is
 * slow, a wait ends before its poll does, and the pipe that wakes the poll stays open till then. For
 * the same reason, such a pipe of the previous test may disappear.
 */
export function noteDescriptors() {
  const [before, terminalsBefore] = [openDescriptors(), openTerminals()];
  const added = () => openDescriptors().filter((fd) => !before.includes(fd));
  return async function assertNoLeak() {
    assertEquals(openTerminals(), terminalsBefore);
    await until(
      () => added().length === 0,
      () => `the descriptors ${added()} to be closed`,
    );
  };
}
