// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import fc from "fast-check";
import process from "node:process";
import { itUnless, lacks, trustedProgram } from "../../support/environment.ts";
import { DETACHED, inShell, Session, sleep } from "../../support/session.ts";

const [FIRST, LAST] = (process.env.TERMIOS_STRESS_RUNS ?? "1-10").split("-")
  .map(Number);

const fatal = fc.constantFrom(
  "SIGINT",
  "SIGTERM",
  "SIGHUP",
  "SIGQUIT",
  "SIGUSR2",
);
const plans = fc.sample(
  fc.record({
    manner: fc.constantFrom("plain", "nested", "screen", "polling", "worker"),
    listener: fc.constantFrom("observed", "alone"),
    first: fc.array(fc.constantFrom("SIGTSTP", "SIGCONT"), { maxLength: 2 }),
    last: fc.array(fatal, { minLength: 1, maxLength: 2 }),
    milliseconds: fc.nat(12),
  }),
  { seed: 20261220, numRuns: LAST, unbiased: true },
).slice(FIRST - 1);

async function run({ manner, listener, first, last, milliseconds }) {
  const command = trustedProgram("churn", manner, listener);
  await using session = new Session(inShell(DETACHED, command), {
    led: "as a job",
  });
  await session.expect("ready");
  const ended = session.ended();
  for (const signal of first) {
    await sleep(milliseconds);
    session.kill(signal);
  }
  await sleep(milliseconds);
  session.kill(last[0]);
  // The first may have ended it already.
  if (last[1]) session.kill(last[1], { mayBeGone: true });
  const how = await ended;
  const lastOf = (pattern) => session.output.match(pattern)?.at(-1);
  return {
    end: last.includes(how) ? "as signalled" : how,
    isRestored: session.wasRestoredAtEnd,
    isOnMainScreen: lastOf(/\?1049[hl]/g) !== "?1049h",
    showsCursor: lastOf(/\?25[hl]/g) !== "?25l",
  };
}

async function check(plan) {
  assertEquals(await run(plan).catch(String), {
    end: "as signalled",
    isRestored: true,
    isOnMainScreen: true,
    showsCursor: true,
  }, JSON.stringify(plan));
}

describe("signals at random moments, while modes come and go,", () => {
  itUnless(lacks("cc"))(
    "end it restored when a stop keeps the runtime's own threads busy",
    async () => {
      for (let i = 0; i < (LAST - FIRST + 1) / 5; i++) {
        const first = ["SIGTSTP", "SIGTSTP"];
        const plan = { manner: "plain", listener: "observed", first };
        await check({ ...plan, last: ["SIGHUP"], milliseconds: i % 3 });
      }
    },
  );

  itUnless(lacks("cc"))(
    `always end the program restored (runs ${FIRST} to ${LAST})`,
    async () => {
      for (const plan of plans) await check(plan);
    },
  );
});
