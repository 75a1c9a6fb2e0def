// @ts-nocheck: tests need no types
// Starts the scenarios of tests/programs/troubleshooting.ts, and compares their messages with the
// page that quotes them.

import { assert } from "@std/assert";
import { trustedProgram } from "./environment.ts";
import { read } from "./samples.ts";
import { Session } from "./session.ts";

const PAGE = read("docs/troubleshooting.md");

export const scenario = (...args) => trustedProgram("troubleshooting", ...args);
export const start = (...args) => new Session(scenario(...args));

export function assertQuoted(message) {
  assert(PAGE.includes(`\n${message}\n`), `The page lacks: ${message}`);
}

/** Waits for the next line that starts with `label`, and returns the rest of it. */
export async function said(session, label) {
  return (await session.expect(new RegExp(`${label} (.*?)\r`)))[1];
}
