// @ts-nocheck: tests need no types
// Which signals the native guard catches, under each runtime's policy.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import {
  BUN_SIGNALS,
  DENO_SIGNALS,
  NODE_SIGNALS,
} from "../../ffi/runtime/signal_policy.ts";
import { isFatalHandler, mustCatch } from "../../src/guard/signal_rules.ts";

const POLICIES = { Deno: DENO_SIGNALS, Node: NODE_SIGNALS, Bun: BUN_SIGNALS };

/** Returns the runtimes under whose policy `test` holds. */
const where = (test) =>
  Object.keys(POLICIES).filter((name) => test(POLICIES[name])).join(" ");

const ALL = "Deno Node Bun";

describe("a handler that serves no listener is taken for fatal", () => {
  const USUAL = {
    runsOnce: false,
    isFlagReported: true,
    isSharedWithSigint: false,
    wasThereFirst: true,
    isSeenFromWorker: false,
  };
  const CASES = [
    ["SIGALRM", { runsOnce: true, wasThereFirst: false }, ALL],
    ["SIGTERM", {}, ALL],
    ["SIGTERM", { wasThereFirst: false }, ""],
    ["SIGTERM", { isSeenFromWorker: true }, "Deno"],
    ["SIGTERM", { isSeenFromWorker: true, isFlagReported: false }, ALL],
    ["SIGALRM", {}, ""],
    ["SIGALRM", { isSharedWithSigint: true }, "Deno"],
    ["SIGUSR2", {}, "Deno"],
  ];
  for (const [name, facts, runtimes] of CASES) {
    it(`for ${name} with ${JSON.stringify(facts)} on ${runtimes || "no runtime"}`, () => {
      const handler = { ...USUAL, ...facts };
      assertEquals(
        where((policy) => isFatalHandler(policy, name, handler)),
        runtimes,
      );
    });
  }
});

describe("the native guard catches", () => {
  // The signal, its handler, whether the program listens, and whether that handler is fatal.
  const CASES = [
    ["SIGHUP", "default", false, false, ALL],
    ["SIGHUP", "another guard", true, false, ALL],
    ["SIGTERM", "foreign", false, true, ALL],
    ["SIGALRM", "foreign", false, false, ""],
    ["SIGTERM", "foreign", true, true, "Deno"],
    ["SIGABRT", "foreign", true, false, ALL],
    ["SIGCONT", "foreign", true, false, ALL],
  ];
  for (const [name, handler, listens, isFatal, runtimes] of CASES) {
    const listener = listens ? "a listener" : "no listener";
    it(`${name} with the handler "${handler}" and ${listener} on ${runtimes || "no runtime"}`, () => {
      assertEquals(
        where((policy) =>
          mustCatch(policy, name, handler, listens, () => isFatal)
        ),
        runtimes,
      );
    });
  }

  it("every signal with the default action, and none that is ignored", () => {
    const names = fc.constantFrom("SIGINT", "SIGCONT", "SIGABRT", "SIGUSR1");
    fc.assert(
      fc.property(
        names,
        fc.boolean(),
        fc.boolean(),
        (name, listens, isFatal) => {
          const catching = (handler) =>
            where((policy) =>
              mustCatch(policy, name, handler, listens, () => isFatal)
            );
          assertEquals([catching("default"), catching("ignore")], [ALL, ""]);
        },
      ),
      { seed: 20261224 },
    );
  });
});
