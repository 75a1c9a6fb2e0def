// @ts-nocheck: tests need no types
// The rule: with a mode, a program ends just as it does without the library, and
// the terminal is back before its parent sees the end.

import { assertEquals } from "@std/assert";
import { commandFor, itUnless, lacks } from "./environment.ts";
import { DETACHED, inShell, Session } from "./session.ts";

export const RULE =
  "with a mode, a program ends as it does without the library";
export const test = (reasons = {}) => itUnless({ ...lacks("cc"), ...reasons });

const SMALL_HEAP = {
  DENO_V8_FLAGS: "--max-old-space-size=32",
  NODE_OPTIONS: "--max-old-space-size=32",
};

/**
 * Sends each signal and then a line, which the program answers with "alive" once
 * every signal has had its effect. After the signal at index `fatal` no line is
 * sent, so the program must end without ever getting back to its event loop.
 */
async function observe(variant, scenario, signals, fatal) {
  const command = commandFor("tests/programs/differential", ["-A"]);
  await using session = new Session(
    inShell(DETACHED, [...command, variant, ...scenario]),
    { led: true, env: scenario[0] === "memory" ? SMALL_HEAP : {} },
  );
  await session.expect("waiting");
  let endedAtOnce;
  for (const [index, signal] of signals.entries()) {
    session.kill(signal);
    if (index === fatal) break;
    await session.type(index === signals.length - 1 ? "q\n" : "\n");
    const [since] = await session.expect(/^[^]*?(alive|_end [\d ]+.\\)/);
    if (since.endsWith("alive")) continue;
    if (!since.includes("ran ")) endedAtOnce = index;
    break;
  }
  const how = await session.ended();
  const ran = session.output.match(/ran [\w -]+|alive/g);
  return [{ how, ran, restored: session.wasRestoredAtEnd }, endedAtOnce];
}

/**
 * Runs tests/programs/differential both ways, and gives how it ended. Each of
 * `alike` is a scenario that must end the same way with a mode.
 */
export async function compare(scenario, signals = [], alike = []) {
  const [plain, fatal] = await observe("plain", scenario, signals);
  for (const one of [scenario, ...alike]) {
    const [withMode] = await observe("mode", one, signals, fatal);
    assertEquals(withMode, { ...plain, restored: true }, one.join(", "));
  }
  return plain;
}
