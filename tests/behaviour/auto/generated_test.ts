// @ts-nocheck: tests need no types
// Runs generated programs with and without ./auto, and has an emulator compare the two.
// $TERMIOS_PROGRAMS and $TERMIOS_SEED choose more programs, or others.

import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import fc from "fast-check";
import process from "node:process";
import { itUnless, lacks, trustedProgram } from "../../support/environment.ts";
import {
  drawing,
  isGenerated,
  makeUnique,
  newScreen,
  readableRows,
  SIZE,
  text,
} from "../../support/generated_output.ts";
import { watchState } from "../../support/screen_state.ts";
import { inShell, Session } from "../../support/session.ts";

const COUNT = Number(process.env.TERMIOS_PROGRAMS ?? 12);
const SEED = Number(process.env.TERMIOS_SEED ?? 20261224);
const [ENTER, LEAVE] = ["\x1b[?1049h", "\x1b[?1049l"];

const SWITCHES =
  "?1049h ?1049l ?25l ?25h ?7l ?7h ?1000h ?1000l ?2004h ?1h >1u 5\0q".split(" ")
    .map((body) => `\x1b[${body.replace("\0", " ")}`);

const output = fc.array(
  fc.oneof({ weight: 7, arbitrary: drawing }, fc.constantFrom(...SWITCHES)),
  { minLength: 1, maxLength: 6 },
).map((pieces) => pieces.join(""));

const step = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.record({
      name: fc.constantFrom("stdout", "stderr"),
      value: output,
      cut: fc.nat(30),
    }),
  },
  {
    weight: 3,
    arbitrary: fc.record({
      name: fc.constantFrom("log", "error"),
      value: output,
    }),
  },
  fc.record({
    name: fc.constant("child"),
    value: fc.oneof(text, fc.constantFrom(LEAVE, "\x1b[2J", "\x1b[H")),
  }),
  fc.record({ name: fc.constant("raw"), value: fc.boolean() }),
  fc.constant({ name: "stop" }),
);

const program = fc.record({
  start: fc.constantFrom("", ENTER, `${ENTER}\x1b[H`, `${ENTER}\x1b[H`),
  steps: fc.array(step, { maxLength: 10, size: "max" }),
  ending: fc.constantFrom(
    ["look"],
    ["exit", 0],
    ["exit", 1],
    ["exit", 3],
    ["throw"],
    ["signal", "SIGTERM"],
    ["signal", "SIGHUP"],
  ),
});

/** Returns the steps for tests/programs/generated.ts. A write is cut in two at any byte. */
function scriptOf({ start, steps, ending }) {
  const unique = makeUnique();
  const all = [{ name: "stdout", value: start, cut: 5 }, ...steps];
  return [
    ...all.flatMap(({ name, value, cut }) => {
      if (typeof value === "string") value = unique(value);
      if (cut === undefined) return [[name, value], ["look"]];
      const bytes = [...new TextEncoder().encode(value)];
      return [[name, bytes.slice(0, cut)], [name, bytes.slice(cut)], ["look"]];
    }),
    ending,
  ];
}

/** Returns the generated characters that the user can read, or can scroll back to. */
function readable({ buffer }) {
  const rows = [buffer.normal, buffer.active].flatMap(readableRows);
  return new Set([...rows.join("")].filter(isGenerated));
}

async function run(guarding, script) {
  const command = trustedProgram("generated", guarding, JSON.stringify(script));
  await using session = new Session(inShell('exec "$@"', command), {
    led: "as a job",
    size: SIZE,
    answerQueries: true,
    env: { CI: undefined },
  });
  const status = await session.ended();

  using screen = newScreen();
  const readState = watchState(screen.terminal);
  const atFirst = readState();
  const looks = [];
  // deno-lint-ignore no-control-regex -- what the program writes to ask for a look
  const parts = session.output.split(/\x1b_(look|continued)\x1b\\/);
  for (let i = 0; i < parts.length; i += 2) {
    await screen.write(parts[i]);
    looks.push({
      name: parts[i + 1] ?? "end",
      shown: readable(screen.terminal),
    });
  }
  const state = { ...readState(), settings: session.isRestored };
  const isReasonShown = readableRows(screen.terminal.buffer.active).join("")
    .includes("visible failure");
  await screen.write("a prompt, which is as wide as the screen");
  return {
    status,
    looks,
    state,
    clean: { ...atFirst, settings: true },
    isReasonShown,
    besidePrompt: readable(screen.terminal),
  };
}

const without = (all, others) => [...all].filter((one) => !others.has(one));

const union = (looks) => new Set(looks.flatMap(({ shown }) => [...shown]));

/** Asserts that the guarded run shows no text that the plain one does not. */
function compareText(plain, guarded, [ending]) {
  const firstStop = plain.looks.findIndex(({ name }) => name === "continued");
  guarded.looks.forEach(({ name, shown }, i) => {
    let allowed = [plain.looks[i]];
    // The last words are chosen before the runtime prints the error, which may scroll them away.
    if (name === "end" && ending === "throw") allowed.push(plain.looks[i - 1]);
    // A stop with no redraw leaves the cursor elsewhere, so the program's own later output may
    // stay in view longer. Then the library must add nothing that was not in view already.
    if (firstStop >= 0 && i > firstStop) {
      if (name === "look") return;
      allowed = [...allowed, guarded.looks[i - 1]];
    }
    const extra = without(shown, union(allowed));
    assertEquals(extra.join(""), "", `shown only with ./auto, at look ${i}`);
  });
}

async function compare(generated) {
  const script = scriptOf(generated);
  const [plain, guarded] = await Promise.all(
    ["plain", "auto"].map((guarding) => run(guarding, script)),
  );
  assertEquals(guarded.status, plain.status);

  compareText(plain, guarded, generated.ending);
  if (plain.isReasonShown) {
    assertEquals(guarded.isReasonShown, true, "the reason");
  }
  const hasStopped = script.some(([name]) => name === "stop");
  // With wrapping on again, the runtime's error takes more rows, and may cover what lies below.
  const errorGrows = generated.ending[0] === "throw" &&
    !plain.state.wraparoundMode;
  const isLeftToItself = plain.state.screen === "normal" && !hasStopped &&
    !errorGrows;
  if (isLeftToItself) {
    const lost = without(plain.besidePrompt, guarded.besidePrompt);
    assertEquals(lost.join(""), "", "lost from the main screen");
  }

  // Only a child's output is not undone, and no child here switches anything on.
  assertEquals(guarded.state, guarded.clean);
}

describe("a generated program", () => {
  const BATCH = 4;
  for (let first = 0; first < COUNT; first += BATCH) {
    itUnless(lacks("cc"))(
      `ends alike, shows no more text and leaves a clean terminal with ./auto (${
        first + 1
      } to ${first + BATCH})`,
      () =>
        fc.assert(fc.asyncProperty(program, compare), {
          seed: SEED + first,
          numRuns: BATCH,
          unbiased: true,
        }),
    );
  }
});
