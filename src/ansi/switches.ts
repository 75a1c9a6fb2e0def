// A *switch* is something in the terminal emulator, such as the alternate screen
// or mouse reports, that one control sequence turns on and another turns off.

import type { Reopened } from "../../ffi/libc/tty.ts";
import type { Around } from "../terminal/followed.ts";

/**
 * Reads the reports that are still on their way from the terminal `key`. With
 * `alreadyRead`, the native routine has done the reading.
 */
type Collect = (
  key: string,
  io: Reopened,
  alreadyRead?: Uint8Array,
) => void;

export interface Switch {
  readonly on: string;
  readonly off: string;
  readonly kind: typeof NESTING[number];
  /** Set if it makes the terminal send what a shell would take for typing. */
  readonly collect?: Collect;
}

/**
 * Switches nest in this order, and to change one, those inside it go off first.
 * So kitty's flags, which belong to a screen, are popped where they were pushed,
 * and a reader's reports never disturb a mode's screen.
 */
const NESTING = ["screen", "custom", "cursor", "report"] as const;

export const NO_SWITCHES: readonly Switch[] = [];

function isSame(a: Switch, b: Switch | undefined): boolean {
  return a.on === b?.on && a.off === b.off;
}

/** Each of `wanted` once, outermost first. Those in `current` keep their order. */
export function arrange(
  wanted: readonly Switch[],
  current: readonly Switch[],
): readonly Switch[] {
  if (wanted.length === 0) return NO_SWITCHES;
  return [
    ...current.filter((one) => wanted.some((other) => isSame(one, other))),
    ...wanted,
  ]
    .filter((one, i, all) => all.findIndex((other) => isSame(one, other)) === i)
    .sort((a, b) => NESTING.indexOf(a.kind) - NESTING.indexOf(b.kind));
}

/** How many switches, from the outermost, can stay on between two arrangements. */
export function sharedCount(
  a: readonly Switch[],
  b: readonly Switch[],
): number {
  let count = 0;
  while (count < a.length && isSame(a[count], b[count])) count++;
  return count;
}

/** The text that turns on all but the first `skipped`. */
export function onText(switches: readonly Switch[], skipped = 0): string {
  let text = "";
  for (let i = skipped; i < switches.length; i++) text += switches[i].on;
  return text;
}

/** The text that turns off all but the first `skipped`. */
export function offText(switches: readonly Switch[], skipped = 0): string {
  let text = "";
  for (let i = switches.length; i-- > skipped;) text += switches[i].off;
  return text;
}

/** The text of the library's `own` switches, within that of a followed program's. */
export function surround([before, after]: Around, own: string): string {
  return before + own + after;
}

export function collectorOf(switches: readonly Switch[]): Collect | undefined {
  for (const { collect } of switches) if (collect) return collect;
  return undefined;
}
