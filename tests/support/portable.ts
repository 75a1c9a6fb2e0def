// @ts-nocheck: tests need no types
// Starts tests/programs/portable.ts on each kind of terminal.

import { commandFor, isDenoBefore } from "./environment.ts";
import { RAW } from "./reading.ts";
import { Session } from "./session.ts";

export const KINDS = ["native", "runtime", "stream"];

/** On Deno, only the kind "native" gets a permission, and nothing forbids a prompt. */
export function portable(kind, args, flags = []) {
  const permissions = kind === "native" ? ["--allow-ffi", ...flags] : flags;
  return [
    ...commandFor("tests/programs/portable", permissions)
      .filter((word) => word !== "--no-prompt"),
    kind,
    ...args,
  ];
}

const AS_OVER_SSH = { settings: { ...RAW.settings, ixon: false } };

export function start(kind, ...args) {
  return new Session(
    portable(kind, args),
    kind === "stream" ? AS_OVER_SSH : {},
  );
}

export const keepsReading = {
  "Deno before 2.7.6 cannot stop a read of stdin": isDenoBefore("2.7.6"),
};
