// A *switch* is something in the terminal emulator, such as the alternate screen
// or mouse reports, that one control sequence turns on and another turns off.

import type { Reopened } from "../../ffi/libc/tty.ts";

/** Text to send before and after that of the library's own switches. */
export type Around = readonly [before: string, after: string];

/**
 * Reads the reports that are still on their way from the terminal `key`, and keeps the keys among
 * them for the next reader. With `alreadyRead`, the native guard has done the reading.
 */
export type ReadLastReports = (
  key: string,
  io: Reopened,
  alreadyRead?: Uint8Array,
) => void;

export interface Switch {
  readonly on: string;
  readonly off: string;
  readonly kind: typeof NESTING[number];
  /** Whether it makes the terminal send what nobody typed, or what no shell can read. */
  readonly isNoisy?: boolean;
  /** The descriptor's Source sets this on a noisy switch. */
  readonly readLastReports?: ReadLastReports;
}

/**
 * Switches nest in this order, and to change one, those inside it go off first.
 * So kitty's flags, which belong to a screen, are popped where they were pushed,
 * and a reader's reports never disturb a mode's screen.
 *
 * - `"screen"`: only the alternate screen.
 * - `"custom"`: only the user's own `sequences`. These count toward a limit in size.
 * - `"setting"`: any other setting of a mode that does not wipe the screen when it is switched.
 * - `"report"`: what a reader asks the terminal to send.
 */
const NESTING = ["screen", "custom", "setting", "report"] as const;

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

/** Returns the way to read the last reports, if any of `switches` turns reports on. */
export function reportReaderOf(
  switches: readonly Switch[],
): ReadLastReports | undefined {
  for (const { readLastReports } of switches) {
    if (readLastReports) return readLastReports;
  }
  return undefined;
}

/** The native guard keeps the texts in memory of a fixed size. */
const MOST_CUSTOM_BYTES = 4096;

interface HasSwitches {
  readonly switches?: readonly Switch[];
}

/** Throws unless the custom sequences of `added` fit beside those of `layers`. */
export function checkRoom(
  layers: readonly HasSwitches[],
  added: HasSwitches,
): void {
  if (!added.switches?.some(({ kind }) => kind === "custom")) return;
  const custom = [...layers, added]
    .flatMap(({ switches = [] }) => switches)
    .filter(({ kind }) => kind === "custom");
  const distinct = arrange(custom, NO_SWITCHES);
  const texts = { enter: onText(distinct), leave: offText(distinct) };
  for (const [name, text] of Object.entries(texts)) {
    const size = new TextEncoder().encode(text).length;
    if (size <= MOST_CUSTOM_BYTES) continue;
    throw new RangeError(
      `Cannot use ${size} bytes of sequences.${name} on one terminal: expected at most ${MOST_CUSTOM_BYTES}`,
    );
  }
}
