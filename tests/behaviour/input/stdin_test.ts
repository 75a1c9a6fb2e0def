// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  isDenoBefore,
  itUnless,
  program,
  runtime,
  trustedProgram,
} from "../../support/environment.ts";
import { RAW } from "../../support/reading.ts";
import { Session, sleep } from "../../support/session.ts";

describe("the runtime's stdin", () => {
  for (
    const [scenario, last] of [
      ["abandoned", ""],
      ["pausedMeanwhile", ""],
      ["untouched", "non-blocking false"],
      ["keysAfterChild", ""],
      ["keysBeforeListener", ""],
    ]
  ) {
    it(`takes no key when it is ${scenario}`, async () => {
      await using session = new Session(trustedProgram("stdin", scenario));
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
    it(`waits for a reader, and then goes on (${event})`, async () => {
      await using session = new Session(program("stdin", "consumed", event));
      await session.expect("Secret: ");
      await session.type("hidden\r");
      await session.expect("got hidden");
      await session.type("next\r");
      await session.expect("stdin got next");
    });
  }

  it("leaves a password to readPassword after a question of readline's", async () => {
    await using session = new Session(trustedProgram("stdin", "readline"));
    await session.expect("Name? ");
    await session.type("Ada\r");
    await session.expect("Secret: ");
    // Each key is a race with the runtime's own read.
    for (const key of "hidden\r") {
      await sleep(10);
      await session.type(key);
    }
    await session.expect(/got Ada 6[^]*Town\? /);
    await session.type("Bath\r");
    await session.expect("lives in Bath");
    await session.endsRestored();
    assertEquals(session.output.includes("hidden"), false);
  });

  for (const when of ["AfterChild", "BeforeReadline", "BeforeClose"]) {
    it(`neither shows nor takes a password: ${when}`, async () => {
      await using session = new Session(
        trustedProgram("stdin", `password${when}`),
      );
      await session.expect(/Secret: [^]*go/);
      for (const key of "hidden\r") {
        await sleep(10);
        await session.type(key);
      }
      await session.expect(/got 6[^]*Town\? /);
      await session.type("Bath\r");
      await session.expect("lives in Bath");
      await session.endsRestored();
      assertEquals(session.output.includes("hidden"), false);
    });
  }

  itUnless({
    "this Deno cannot take back a read that has begun": isDenoBefore("2.7.6"),
  })(
    "takes no key from readKeySync",
    async () => {
      await using session = new Session(program("stdin", "keysSync"), RAW);
      await session.expect("reading");
      for (const key of "abcde") {
        await sleep(10);
        await session.type(key);
      }
      await session.expect("got abcde");
    },
  );

  it("goes on after a loop of keys is aborted from its own body", async () => {
    await using session = new Session(trustedProgram("stdin", "abortedInLoop"));
    await session.expect("reading");
    await session.type("k");
    await session.expect(/AbortError[^]*Town\? /);
    await session.type("Bath\r");
    await session.expect("lives in Bath");
    await session.endsRestored();
  });

  itUnless({
    "needs a Deno that loads it on demand": runtime !== "deno" ||
      isDenoBefore("2.9"),
  })(
    "is looked for without loading Deno's Node layer",
    async () => {
      await using session = new Session(program("only_reader"));
      await session.expect("loaded: false, then true");
    },
  );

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
