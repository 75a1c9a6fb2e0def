// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { itUnless, program, runtime } from "../../support/environment.ts";
import { Session, sleep } from "../../support/session.ts";

const test = itUnless({
  "Deno cannot stop a read of its stdin": runtime === "deno",
});

describe("the runtime's stdin", () => {
  for (
    const [scenario, last] of [["abandoned", ""], ["pausedMeanwhile", ""], [
      "untouched",
      "non-blocking false",
    ]]
  ) {
    test(`takes no key when it is ${scenario}`, async () => {
      await using session = new Session(program("stdin", scenario));
      await session.expect("reading");
      for (const key of "abcde") {
        await session.type(key);
        await sleep(10);
      }
      await session.expect("got abcde");
      await session.expect(last);
      await session.endsRestored();
    });
  }

  for (const event of ["data", "readable"]) {
    test(`waits for a reader, and then goes on (${event})`, async () => {
      await using session = new Session(program("stdin", "consumed", event));
      await session.expect("Secret: ");
      await session.type("hidden\r");
      await session.expect("got hidden");
      await session.type("next\r");
      await session.expect("stdin got next");
    });
  }

  itUnless({ "needs Node's REPL": runtime !== "node" })(
    "leaves a password to readPassword in Node's REPL",
    async () => {
      await using session = new Session(program("stdin", "repl"));
      await session.expect("repl> ");
      await session.type(
        '(await readPassword("Sec" + "ret: ")).length * 111\r',
      );
      await session.expect("Secret: ");
      await session.type("hidden\r");
      await session.expect(/666[^]*repl> /);
      await session.type("6 * 7\r");
      await session.expect("42");
      assertEquals(session.output.includes("hidden"), false);
    },
  );
});
