import {
  type Attributes,
  copy,
  equal,
  inputSpeed,
} from "../../ffi/os/termios_struct.ts";
import { failure, TermiosError } from "../../ffi/libc/errors.ts";
import { C } from "../../ffi/os/platform.ts";
import { getAttributes, setAttributes } from "../../ffi/libc/termios_calls.ts";
import { show } from "../util/check.ts";
import { differences } from "./convert.ts";
import type { Edit } from "./fields.ts";

/** A UART divides its clock, and reports the nearest rate that it can make. */
const SPEED_TOLERANCE = 0.02;

export interface Change {
  from: Attributes;
  to: Attributes;
  when: number;
  action: string;
}

/** Whether a driver that was asked for the rate `wanted` has come near enough. */
export function isNear(wanted: number, actual: number): boolean {
  return Math.abs(wanted - actual) <= wanted * SPEED_TOLERANCE;
}

/** The settings of `wanted` that the driver did not take, by name. */
export function dropped(
  wanted: Attributes,
  actual: Attributes,
): [string, unknown][] {
  const settle = (ours: number, theirs: number): number =>
    isNear(ours, theirs) ? theirs : ours;
  return differences({
    ...wanted,
    ispeed: settle(inputSpeed(wanted), inputSpeed(actual)),
    ospeed: settle(wanted.ospeed, actual.ospeed),
  }, actual);
}

/** `aliases` are the caller's own words for settings, to name beside them. */
export function refusal(
  fd: number,
  action: string,
  settings: [string, unknown][],
  aliases: Partial<Record<string, string>> = {},
): TermiosError {
  const named = settings.map(([name, value]) =>
    `${name}: ${show(value)}${aliases[name] ? ` for ${aliases[name]}` : ""}`
  );
  return failure(action, {
    syscall: "tcsetattr",
    fd,
    code: "EINVAL",
    reason: `the driver refused ${named.join(", ")}`,
  });
}

/** Debian's and Fedora's libc report some dropped settings as EINVAL. */
export function mayBePartial(error: unknown): error is TermiosError {
  return error instanceof TermiosError && error.code === "EINVAL";
}

/**
 * Sets attributes and reads them back, since tcsetattr succeeds if any part of a
 * request does. If the driver dropped some, rolls back and names them.
 */
export function setVerified(fd: number, change: Change): Attributes {
  const { from, to, when, action } = change;
  let error: TermiosError | undefined;
  try {
    setAttributes(fd, when, to, action);
  } catch (thrown) {
    if (!mayBePartial(thrown)) throw thrown;
    error = thrown;
  }
  const actual = getAttributes(fd, action);
  if (!error && equal(to, actual)) return actual;
  const refused = dropped(to, actual);
  if (!error && refused.length === 0) return actual;
  if (!equal(from, actual)) setAttributes(fd, C.TCSANOW, from, action);
  throw refused.length > 0 ? refusal(fd, action, refused) : error;
}

/** Applies `edit` to a newly opened terminal. */
export function setUp(
  fd: number,
  edit: Edit,
  action: string,
): void {
  const from = getAttributes(fd, action);
  const to = copy(from);
  edit(to);
  setVerified(fd, { from, to, when: C.TCSANOW, action });
}
