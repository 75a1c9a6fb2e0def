// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { whyTooOld } from "../../ffi/runtime/versions.ts";

const CASES = {
  Node: {
    "18.20.8": "20.16.0",
    "20.9.0": "20.16.0",
    "20.16.0": undefined,
    "21.7.3": "22.3.0",
    "22.2.0": "22.3.0",
    "22.3.0": undefined,
    "22.10.0": undefined,
    "100.0.0-nightly": undefined,
  },
  Bun: { "1.2.6": "1.2.23", "1.2.23": undefined, "1.10.0-canary.1": undefined },
  Deno: { "2.1.14": "2.2.0", "2.2.0+abc": undefined, "3.0.0-rc.1": undefined },
};

describe("the version to upgrade to", () => {
  for (const [runtime, cases] of Object.entries(CASES)) {
    it(`is the next that is supported, for ${runtime}`, () => {
      for (const [version, needed] of Object.entries(cases)) {
        const named = whyTooOld(runtime, version)?.match(/(\S+) or later/)[1];
        assertEquals([version, named], [version, needed]);
      }
    });
  }
});
