// Checks the options that every reader has. src/input/options.ts describes them for users.

import {
  checkBoolean,
  checkChoice,
  checkMilliseconds,
  checkObject,
  checkSignal,
} from "../util/check.ts";
import { type Guard, GUARDS } from "../util/guard_option.ts";
import { ESCAPE_MILLISECONDS } from "./inbox.ts";
import type { Source } from "./source.ts";

/** The options, with their defaults filled in. */
export interface Checked {
  readonly signal: AbortSignal | undefined;
  readonly timeout: number;
  readonly escapeTimeout: number;
  readonly guard: Guard;
  readonly detail: boolean;
  readonly bytes: boolean;
}

/** The options as the caller gave them. */
export type Given = Partial<Checked>;

/** The options of the readers that return keys or events. */
export const EVENT_OPTIONS: readonly string[] = ["detail", "bytes"];

/** `others` names the further options that this reader accepts. */
export function checkReadOptions(
  source: Source,
  options: Given,
  others: readonly string[] = [],
): Checked {
  checkObject("options", options, [
    ...source.optionNames,
    ...["signal", "timeout", "escapeTimeout", "guard"],
    ...others,
  ]);
  const {
    signal,
    timeout = Infinity,
    escapeTimeout = ESCAPE_MILLISECONDS,
    guard = "hooks",
    detail = false,
    bytes = false,
  } = options;
  return {
    signal: checkSignal(signal),
    timeout: checkMilliseconds("timeout", timeout),
    escapeTimeout: checkMilliseconds("escapeTimeout", escapeTimeout),
    guard: checkChoice("guard", guard, GUARDS),
    detail: checkBoolean("detail", detail),
    bytes: checkBoolean("bytes", bytes),
  };
}
