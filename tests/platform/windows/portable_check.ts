// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { itUnless } from "../../support/environment.ts";
import * as J from "./judge.ts";
import { typed } from "./records.ts";

const start = (...args) =>
  new J.Program("tests/platform/windows/portable_program.ts", args, {
    onConsole: true,
  });

for (const kind of ["native", "runtime"]) {
  const it = itUnless({
    "Wine lacks a function that Bun's raw stdin calls": J.runtime === "bun" &&
      kind === "runtime",
  });

  describe(`on a Windows console, a portable terminal of the kind ${kind}`, () => {
    it("reads a key, and is restored", async () => {
      await using program = start(kind, "key");
      assertEquals(await program.said("kind"), kind);
      J.strike(typed("a"));
      assertEquals(await program.said("key"), "a");
      await program.endsRestored();
    });

    it("reads a password, and does not show it", async () => {
      await using program = start(kind, "password");
      await program.until(() => J.screen().includes("Secret:"));
      J.strike(typed("hunter\r"));
      assertEquals(await program.said("password"), "hunter");
      assertEquals(J.screen().includes("hunter"), false);
      await program.endsRestored();
    });

    it("is restored after an uncaught error", async () => {
      await using program = start(kind, "throws");
      await program.endsRestored(1);
    });
  });
}
