import {
  type Attributes,
  copy,
  equal,
  inputSpeed,
} from "../../ffi/termios_struct.ts";
import { failure, TermiosError } from "../../ffi/errors.ts";
import { C } from "../../ffi/platform.ts";
import { getAttributes, setAttributes } from "../../ffi/termios_calls.ts";
import { show } from "../check.ts";
import { differences } from "./convert.ts";
import type { Edit } from "./fields.ts";

/** A UART divides its clock, and reports the nearest rate that it can make. */
const SPEED_TOLERANCE = 0.02;

function settle(wanted: number, actual: number): number {
  return Math.abs(wanted - actual) <= wanted * SPEED_TOLERANCE
    ? actual
    : wanted;
}

export interface Change {
  from: Attributes;
  to: Attributes;
  when: number;
  action: string;
  /** The caller's own words for settings, to name beside them in an error. */
  aliases?: Partial<Record<string, string>>;
}

/**
 * Sets attributes and reads them back, since tcsetattr succeeds if any part of a
 * request does. If the driver dropped some, rolls back and names them.
 */
export function setVerified(fd: number, change: Change): Attributes {
  const { from, to, when, action, aliases } = change;
  let refusal: TermiosError | undefined;
  try {
    setAttributes(fd, when, to, action);
  } catch (error) {
    // Debian's and Fedora's libc report some dropped settings as EINVAL.
    if (!(error instanceof TermiosError) || error.code !== "EINVAL") {
      throw error;
    }
    refusal = error;
  }
  const actual = getAttributes(fd, action);
  if (!refusal && equal(to, actual)) return actual;

  const ispeed = settle(inputSpeed(to), inputSpeed(actual));
  const dropped = differences({
    ...to,
    ispeed,
    ospeed: settle(to.ospeed, actual.ospeed),
  }, actual);
  if (!refusal && dropped.length === 0) return actual;
  if (!equal(from, actual)) setAttributes(fd, C.TCSANOW, from, action);
  if (dropped.length === 0) throw refusal;
  const named = dropped.map(([name, value]) =>
    `${name}: ${show(value)}${aliases?.[name] ? ` for ${aliases[name]}` : ""}`
  );
  throw failure(action, {
    syscall: "tcsetattr",
    fd,
    code: "EINVAL",
    reason: `the driver refused ${named.join(", ")}`,
  });
}

/** Applies `edit` to a newly opened terminal, and gives what it had before. */
export function setUp(
  fd: number,
  edit: Edit,
  action: string,
  aliases?: Change["aliases"],
): Attributes {
  const from = getAttributes(fd, action);
  const to = copy(from);
  edit(to);
  setVerified(fd, { from, to, when: C.TCSANOW, action, aliases });
  return from;
}
