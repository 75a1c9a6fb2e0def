// @ts-nocheck: tests need no types
import { describe } from "@std/testing/bdd";
import { compare, RULE, test } from "../../support/differential.ts";
import { runtime } from "../../support/environment.ts";

const LISTENING = [
  ...["added", "removed", "once", "resending", "signal-exit"]
    .flatMap((what) => [`${what} before`, `${what} during`]),
  "added and removed during",
  "removed all during",
  "saved and put back during",
  "removed and added during",
  "another signal's during",
  "none, after a second",
  "Deno's before",
  "Deno's removed during",
];

describe(RULE, () => {
  for (const listening of LISTENING) {
    test({
      "Deno's own API": listening.startsWith("Deno") && runtime !== "deno",
    })(`with listeners: ${listening}`, async () => {
      await Promise.all([
        compare(["idle", listening, "SIGINT"], ["SIGINT", "SIGINT"]),
        compare(["busy", listening, "SIGTERM"], ["SIGTERM"]),
        compare(["idle", listening, "SIGUSR2"], ["SIGUSR2"]),
      ]);
    });
  }
});
