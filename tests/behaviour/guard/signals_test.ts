// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { constants } from "node:os";
import { compare, RULE, test } from "../../support/differential.ts";
import { isOldBun, programOs, runtime } from "../../support/environment.ts";

const HARMLESS =
  /CHLD|CONT|STOP|TSTP|TTIN|TTOU|URG|WINCH|INFO|IOT|POLL|UNUSED|KILL/;
const ENGINES = {
  deno: /SEGV|BUS|PROF|USR1/,
  node: /SEGV|BUS|PROF|USR1/,
  bun: /SEGV|BUS|PROF|PWR|SYS/,
};
const SIGNALS = [
  ...Object.keys(constants.signals).filter((name) =>
    !HARMLESS.test(name) && !ENGINES[runtime].test(name) &&
    (programOs === "linux" || !/STKFLT|PWR|IO/.test(name))
  ),
  ...programOs === "linux" ? [35, 64] : [],
];

describe(RULE, () => {
  for (const signal of SIGNALS) {
    test()(`on signal ${signal}, idle and busy`, async () => {
      await compare(["idle"], [signal], { alike: [["busy"]] });
    });
  }

  for (const activity of ["read", "child", "polling"]) {
    test()(`on a signal during ${activity}`, async () => {
      for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
        assertEquals((await compare([activity], [signal])).how, signal);
      }
    });
  }

  test({ "this Bun waits for ever by itself": isOldBun })(
    "on a top-level await that never settles",
    async () => {
      assertEquals((await compare(["stall"])).ran, null);
    },
  );

  test()("when it signals itself", async () => {
    for (const signal of ["SIGINT", "SIGUSR2"]) {
      assertEquals((await compare(["ownKill", "none", signal])).how, signal);
    }
  });
});
