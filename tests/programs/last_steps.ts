// @ts-nocheck: tests need no types
// How a program of tests/support/guarded.ts may end.

import { linger } from "./common.ts";

export const LAST_STEPS = {
  signal: linger,
  return() {},
  throw: () =>
    void setTimeout(() => {
      throw new Error(["visible", "failure"].join(" "));
    }, 1),
  memory() {
    for (const kept = [];;) {
      kept.push(new Array(100_000).fill(kept.length + 0.5));
    }
  },
};
